/* What the core needs from Windows. */
#include "internal.h"

#ifdef _WIN32

#include "core/win32.h"

#include <corecrt_startup.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>

void *rt_os_reserve(size_t size) { return VirtualAlloc(NULL, size, MEM_RESERVE, PAGE_NOACCESS); }

bool rt_os_commit(void *start, size_t size, bool is_huge __attribute__((unused))) { return size == 0 || VirtualAlloc(start, size, MEM_COMMIT, PAGE_READWRITE); }

/* Unlocking pages that are not locked takes them out of the working set. */
void rt_os_release(void *start, size_t size) {
  if (VirtualAlloc(start, size, MEM_RESET, PAGE_READWRITE)) VirtualUnlock(start, size);
}

size_t rt_os_address_limit(void) { return SIZE_MAX; }

/* Committed pages take no memory until they are touched. */
void *rt_os_stack(size_t size) { return VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE); }

/* Windows ends a process whose libraries raise an exception, even one that they
 * handle themselves, on a stack that the thread's block does not describe. */
void rt_os_use_stack(char *low, char *high) {
  enum { DEALLOCATION_STACK_OFFSET = 0x1478 };
  NT_TIB *thread = (NT_TIB *)NtCurrentTeb();
  thread->StackBase = high;
  thread->StackLimit = low;
  memcpy((char *)thread + DEALLOCATION_STACK_OFFSET, &low, sizeof low);
}

/* `main` gets its arguments in the code page, which loses characters. */
static void read_arguments(void) {
  if (_configure_wide_argv(_crt_argv_unexpanded_arguments) != 0) return;
  rt_argc = __argc;
  rt_argv = rt_alloc(((size_t)rt_argc + 1) * sizeof *rt_argv);
  rt_add_roots(&rt_argv, sizeof rt_argv);
  for (int index = 0; index < rt_argc; index++) rt_argv[index] = rt_win_narrow(__wargv[index]);
}

static UINT former_code_page;

static void restore_code_page(void) { SetConsoleOutputCP(former_code_page); }

static void prepare_output(FILE *stream) {
  _setmode(_fileno(stream), _O_BINARY);
  HANDLE console = (HANDLE)_get_osfhandle(_fileno(stream));
  DWORD mode;
  if (!GetConsoleMode(console, &mode)) return;
  SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  if (GetConsoleOutputCP() == CP_UTF8) return;
  former_code_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  atexit(restore_code_page);
}

void rt_os_start(void) {
  read_arguments();
  prepare_output(stdout);
  prepare_output(stderr);
  setvbuf(stderr, NULL, _IONBF, 0);
}

const char *rt_os_getenv(const char *name) {
  const wchar_t *variable = rt_win_widen(name);
  DWORD size = GetEnvironmentVariableW(variable, NULL, 0);
  if (size == 0) return NULL;
  wchar_t *value = rt_alloc_raw(size * sizeof *value);
  *value = L'\0';
  GetEnvironmentVariableW(variable, value, size);
  return rt_win_narrow(value);
}

#endif
