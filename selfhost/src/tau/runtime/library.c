/* What a library has in place of program.c. It runs on its caller's stack. */
#ifndef TAU_LIBRARY
#define TAU_LIBRARY
#endif
#include "core.c"

#include <stdio.h>
#include <stdlib.h>

/* How much of it one call may use before it panics. */
#ifndef TAU_STACK_BYTES
#ifdef _WIN32
#define TAU_STACK_BYTES (512 << 10)
#else
#define TAU_STACK_BYTES (4 << 20)
#endif
#endif

enum { TAU_PANIC_STATUS = 101 };

static void (*tau_panic_handler)(const char *cause, const char *site);

TAU_API void tau_panic(const char *cause, const char *site) {
  if (tau_panic_handler) tau_panic_handler(cause, site);
  fprintf(stderr, "%s: panic: %s\n", site, cause);
  exit(TAU_PANIC_STATUS);
}

TAU_INLINE void tau_enter_library(void) {
  uintptr_t position = tau_stack_position();
  tau_stack_limit = position > (uintptr_t)(TAU_STACK_BYTES) ? position - (uintptr_t)(TAU_STACK_BYTES) : 0;
}
