#include "pawl.h"

#include <dirent.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

static JSValue done(JSContext *js, int result, const char *call, const char *subject) {
  return result < 0 ? fail_call(js, call, subject) : JS_UNDEFINED;
}

NATIVE(open_file) {
  static const Name MODES[] = {
      {O_RDONLY, "r"}, {O_RDWR, "r+"}, {O_WRONLY | O_CREAT | O_TRUNC, "w"}, {O_WRONLY | O_CREAT | O_APPEND, "a"},
  };
  TEXT(path, argv[0]);
  TEXT(flags, argv[1]);
  for (size_t index = 0; index < COUNT(MODES); index++) {
    if (strcmp(flags, MODES[index].name)) continue;
    int fd = open(path, MODES[index].number | O_CLOEXEC, JS_IsUndefined(argv[2]) ? 0666 : integer(js, argv[2]));
    return fd < 0 ? fail_call(js, "open", path) : JS_NewInt32(js, fd);
  }
  return JS_ThrowTypeError(js, "The flags %s are unknown.", flags);
}

NATIVE(read_file) {
  BYTES(into, argv[1]);
  ssize_t length = read(integer(js, argv[0]), into.start, into.length);
  return length < 0 ? fail_call(js, "read", NULL) : JS_NewInt32(js, length);
}

NATIVE(write_file) {
  BYTES(bytes, argv[1]);
  for (size_t written = 0; written < bytes.length;) {
    ssize_t length = write(integer(js, argv[0]), bytes.start + written, bytes.length - written);
    if (length < 0) return fail_call(js, "write", NULL);
    written += length;
  }
  return JS_UNDEFINED;
}

NATIVE(truncate_file) {
  int64_t size;
  if (JS_ToInt64(js, &size, argv[1])) return JS_EXCEPTION;
  return done(js, ftruncate(integer(js, argv[0]), size), "ftruncate", NULL);
}

NATIVE(sync_file) {
  return done(js, fsync(integer(js, argv[0])), "fsync", NULL);
}

NATIVE(close_file) {
  return done(js, close(integer(js, argv[0])), "close", NULL);
}

NATIVE(stat_file) {
  TEXT(path, argv[0]);
  struct stat facts;
  if (stat(path, &facts)) return fail_call(js, "stat", path);
  JSValue result = JS_NewObject(js);
  JS_SetPropertyStr(js, result, "size", JS_NewInt64(js, facts.st_size));
  JS_SetPropertyStr(js, result, "rdev", JS_NewInt64(js, facts.st_rdev));
  JS_SetPropertyStr(js, result, "isBlockDevice", JS_NewBool(js, S_ISBLK(facts.st_mode)));
  return result;
}

NATIVE(free_bytes) {
  TEXT(path, argv[0]);
  struct statvfs facts;
  if (statvfs(path, &facts)) return fail_call(js, "statfs", path);
  return JS_NewInt64(js, (int64_t)facts.f_bavail * facts.f_frsize);
}

NATIVE(rename_file) {
  TEXT(from, argv[0]);
  TEXT(to, argv[1]);
  return done(js, rename(from, to), "rename", from);
}

NATIVE(unlink_file) {
  TEXT(path, argv[0]);
  return done(js, unlink(path), "unlink", path);
}

NATIVE(make_folder) {
  TEXT(path, argv[0]);
  return done(js, mkdir(path, 0777), "mkdir", path);
}

NATIVE(remove_folder) {
  TEXT(path, argv[0]);
  return done(js, rmdir(path), "rmdir", path);
}

NATIVE(list_folder) {
  TEXT(path, argv[0]);
  DIR *folder = opendir(path);
  if (!folder) return fail_call(js, "scandir", path);
  JSValue names = JS_NewArray(js);
  for (struct dirent *entry; (entry = readdir(folder));)
    if (strcmp(entry->d_name, ".") && strcmp(entry->d_name, "..")) append(js, names, JS_NewString(js, entry->d_name));
  closedir(folder);
  return names;
}

const Native file_natives[] = {
    {"open", open_file},     {"read", read_file},     {"write", write_file},  {"truncate", truncate_file},
    {"sync", sync_file},     {"close", close_file},   {"stat", stat_file},    {"freeBytes", free_bytes},
    {"rename", rename_file}, {"unlink", unlink_file}, {"mkdir", make_folder}, {"rmdir", remove_folder},
    {"list", list_folder},   {0},
};
