// This process, and those that it starts.
#include "pawl.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <time.h>

#define MAX_WORDS 32
#define MAX_POLLED 8

static const Name SIGNALS[] = {
    NAMED(SIGABRT), NAMED(SIGALRM), NAMED(SIGBUS),  NAMED(SIGFPE),  NAMED(SIGHUP),  NAMED(SIGILL), NAMED(SIGINT),
    NAMED(SIGKILL), NAMED(SIGPIPE), NAMED(SIGQUIT), NAMED(SIGSEGV), NAMED(SIGTERM), {0},
};

NATIVE(now) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return JS_NewFloat64(js, time.tv_sec * 1e3 + time.tv_nsec / 1e6);
}

NATIVE(user_id) {
  return JS_NewInt64(js, getuid());
}

NATIVE(working_folder) {
  char path[PATH_MAX];
  return getcwd(path, sizeof path) ? JS_NewString(js, path) : fail_call(js, "getcwd", NULL);
}

NATIVE(is_terminal) {
  return JS_NewBool(js, isatty(integer(js, argv[0])));
}

NATIVE(exit_now) {
  _exit(integer(js, argv[0]));
}

static char *file_to_remove;

static void on_signal(int number) {
  if (file_to_remove) unlink(file_to_remove);
  _exit(0);
}

NATIVE(exit_on_signal) {
  TEXT(file, argv[0]);
  file_to_remove = strdup(file);
  signal(SIGTERM, on_signal);
  signal(SIGINT, on_signal);
  return JS_UNDEFINED;
}

// If the program can't be run, its errno goes to `report`, which otherwise closes without a word.
static _Noreturn void become(const char **words, int output, int errors, int report) {
  signal(SIGPIPE, SIG_DFL);
  int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
  if (setsid() >= 0 && dup2(nothing, 0) >= 0 && dup2(output, 1) >= 0 && dup2(errors, 2) >= 0 &&
      !setenv("LC_ALL", "C.UTF-8", 1))
    execvp(words[0], (char **)words);
  _exit(write(report, &errno, sizeof errno) < 0 ? 126 : 127);
}

static JSValue start(JSContext *js, const char **words) {
  enum { OUTPUT, ERRORS, REPORT, PIPES };
  int pipes[PIPES][2], made = 0;
  while (made < PIPES && !pipe2(pipes[made], O_CLOEXEC)) made++;
  pid_t pid = made == PIPES ? fork() : -1;
  if (pid == 0) become(words, pipes[OUTPUT][1], pipes[ERRORS][1], pipes[REPORT][1]);

  int failure = pid < 0 ? errno : 0;
  for (int index = 0; index < made; index++) close(pipes[index][1]);
  if (pid > 0 && read(pipes[REPORT][0], &failure, sizeof failure) > 0) waitpid(pid, NULL, 0);
  for (int index = failure ? 0 : REPORT; index < made; index++) close(pipes[index][0]);
  errno = failure;
  if (failure) return fail_call(js, "spawn", words[0]);

  JSValue child = JS_NewObject(js);
  JS_SetPropertyStr(js, child, "pid", JS_NewInt32(js, pid));
  JS_SetPropertyStr(js, child, "stdout", JS_NewInt32(js, pipes[OUTPUT][0]));
  JS_SetPropertyStr(js, child, "stderr", JS_NewInt32(js, pipes[ERRORS][0]));
  return child;
}

NATIVE(spawn) {
  const char *words[MAX_WORDS + 1] = {0};
  int count = length_of(js, argv[0]), held = 0;
  if (count < 1 || count > MAX_WORDS) return JS_ThrowRangeError(js, "A command has 1 to %d words.", MAX_WORDS);
  for (; held < count; held++) {
    JSValue word = JS_GetPropertyUint32(js, argv[0], held);
    words[held] = text_of(js, word);
    JS_FreeValue(js, word);
    if (!words[held]) break;
  }
  JSValue child = held == count ? start(js, words) : JS_EXCEPTION;
  while (held--) JS_FreeCString(js, words[held]);
  return child;
}

NATIVE(reap) {
  int status;
  pid_t pid = waitpid(integer(js, argv[0]), &status, WNOHANG);
  if (pid <= 0) return pid < 0 ? fail_call(js, "waitpid", NULL) : JS_UNDEFINED;
  JSValue ending = JS_NewObject(js);
  if (WIFEXITED(status)) JS_SetPropertyStr(js, ending, "code", JS_NewInt32(js, WEXITSTATUS(status)));
  else JS_SetPropertyStr(js, ending, "signal", JS_NewString(js, name_of(WTERMSIG(status), SIGNALS, "a signal")));
  return ending;
}

NATIVE(kill_group) {
  pid_t pid = integer(js, argv[0]);
  if (pid > 1) kill(-pid, SIGKILL);
  return JS_UNDEFINED;
}

NATIVE(poll_files) {
  struct pollfd files[MAX_POLLED];
  int count = length_of(js, argv[0]);
  if (count < 0 || count > MAX_POLLED) return JS_ThrowRangeError(js, "At most %d files can be polled.", MAX_POLLED);
  short events = integer(js, argv[1]) == WANTS_WRITE ? POLLOUT : POLLIN;
  for (int index = 0; index < count; index++)
    files[index] = (struct pollfd){integer(js, JS_GetPropertyUint32(js, argv[0], index)), events, 0};
  if (poll(files, count, integer(js, argv[2])) < 0 && errno != EINTR) return fail_call(js, "poll", NULL);

  JSValue ready = JS_NewArray(js);
  for (int index = 0; index < count; index++)
    if (files[index].revents) append(js, ready, JS_NewInt32(js, files[index].fd));
  return ready;
}

const Native process_natives[] = {
    {"now", now},         {"userId", user_id},       {"workingFolder", working_folder}, {"isTerminal", is_terminal},
    {"exit", exit_now},   {"spawn", spawn},          {"exitOnSignal", exit_on_signal},  {"reap", reap},
    {"poll", poll_files}, {"killGroup", kill_group}, {0},
};
