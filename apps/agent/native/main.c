// The small agent: QuickJS, the system calls that it lacks, and the agent's script, in one file.
#include "pawl.h"

#include <link.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>

#define STACK_BYTES (1024 * 1024)

// The source, and not bytecode, so that a cross build needs no QuickJS for the build machine.
__asm__(".pushsection .rodata\n"
        "script: .incbin \"agent.js\"\n"
        ".byte 0\n"
        ".popsection");
extern const char script[] __attribute__((visibility("hidden")));

static JSValue texts(JSContext *js, char **entries) {
  JSValue array = JS_NewArray(js);
  for (; *entries; entries++) append(js, array, JS_NewString(js, *entries));
  return array;
}

static JSValue natives(JSContext *js, char **argv) {
  const Native *tables[] = {file_natives, process_natives, socket_natives, crypto_natives};
  JSValue object = JS_NewObject(js);
  for (size_t index = 0; index < COUNT(tables); index++)
    for (const Native *one = tables[index]; one->name; one++)
      JS_SetPropertyStr(js, object, one->name, JS_NewCFunction(js, one->call, one->name, MAX_ARGUMENTS));
  JS_SetPropertyStr(js, object, "args", texts(js, argv));
  JS_SetPropertyStr(js, object, "environment", texts(js, environ));
  return object;
}

static int die(JSContext *js) {
  const char *message = JS_ToCString(js, JS_GetException(js));
  fprintf(stderr, "error: %s\n", message ? message : "out of memory");
  return 1;
}

// Parsing leaves a heap full of holes, so it gets a runtime of its own, and only the bytecode is taken over.
static JSValue compile(JSContext *js) {
  JSRuntime *runtime = JS_NewRuntime();
  JSContext *parser = runtime ? JS_NewContext(runtime) : NULL;
  if (!parser) exit(1);
  JS_SetStripInfo(runtime, JS_STRIP_DEBUG);
  JSValue parsed = JS_Eval(parser, script, strlen(script), "agent.js", JS_EVAL_FLAG_COMPILE_ONLY);
  size_t length;
  uint8_t *written = JS_IsException(parsed) ? NULL : JS_WriteObject(parser, &length, parsed, JS_WRITE_OBJ_BYTECODE);
  uint8_t *bytecode = written ? malloc(length) : NULL;
  if (!bytecode) exit(die(parser));
  memcpy(bytecode, written, length);
  js_free(parser, written);
  JS_FreeValue(parser, parsed);
  JS_FreeContext(parser);
  JS_FreeRuntime(runtime);

  JSValue program = JS_ReadObject(js, bytecode, length, JS_READ_OBJ_BYTECODE);
  free(bytecode);
  return program;
}

// Only whole pages, which are read from their file again if they are needed.
static void shed_pages(uintptr_t first, size_t length) {
  uintptr_t page = sysconf(_SC_PAGESIZE);
  uintptr_t start = (first + page - 1) / page * page, end = (first + length) / page * page;
  if (start < end) madvise((void *)start, end - start, MADV_DONTNEED);
}

// Linking reads a library's symbols and relocations once. One whose read-only pages were patched is left alone.
static int shed_library(struct dl_phdr_info *library, size_t size, void *unused) {
  const ElfW(Phdr) *parts = library->dlpi_phdr, *end = parts + library->dlpi_phnum;
  if (!library->dlpi_name || !strstr(library->dlpi_name, "/lib") || !strstr(library->dlpi_name, ".so")) return 0;
  for (const ElfW(Phdr) *part = parts; part < end; part++) {
    if (part->p_type != PT_DYNAMIC) continue;
    for (const ElfW(Dyn) *entry = (void *)(library->dlpi_addr + part->p_vaddr); entry->d_tag != DT_NULL; entry++)
      if (entry->d_tag == DT_TEXTREL || (entry->d_tag == DT_FLAGS && entry->d_un.d_val & DF_TEXTREL)) return 0;
  }
  for (const ElfW(Phdr) *part = parts; part < end; part++)
    if (part->p_type == PT_LOAD && !(part->p_flags & PF_W)) shed_pages(library->dlpi_addr + part->p_vaddr, part->p_filesz);
  return 0;
}

// Gives back the pages of the source, the libraries and the heap that starting up took.
static void shed_memory(JSRuntime *runtime) {
  shed_pages((uintptr_t)script, strlen(script));
  dl_iterate_phdr(shed_library, NULL);
  JS_RunGC(runtime);
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

int main(int argc, char **argv) {
  // Otherwise a file could get the number of a closed stderr, and the log would be written into it.
  for (int fd = 0; fd <= 2; fd++)
    if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) return 1;
  signal(SIGPIPE, SIG_IGN);
#ifdef __GLIBC__
  // Large buffers go back to the system when they are freed, and leave no holes in the heap.
  mallopt(M_MMAP_THRESHOLD, 96 * 1024);
  mallopt(M_TOP_PAD, 0);
#endif

  JSRuntime *runtime = JS_NewRuntime();
  JSContext *js = runtime ? JS_NewContext(runtime) : NULL;
  if (!js) return 1;
  JS_SetMaxStackSize(runtime, STACK_BYTES);
  JS_SetStripInfo(runtime, JS_STRIP_DEBUG);
  prepare_crypto(runtime);

  JSValue global = JS_GetGlobalObject(js);
  JS_SetPropertyStr(js, global, "native", natives(js, argv));
  JSValue program = compile(js);
  if (JS_IsException(program) || JS_IsException(JS_EvalFunction(js, program))) return die(js);

  shed_memory(runtime);

  // Every wait blocks, so the agent has ended when no promise is left to settle.
  JSContext *failed;
  for (int ran; (ran = JS_ExecutePendingJob(runtime, &failed));)
    if (ran < 0) return die(js);
  return 0;
}
