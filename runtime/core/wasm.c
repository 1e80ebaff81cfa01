/* What the core needs from WebAssembly. The collector cannot see WebAssembly's
 * locals, so `tya build` makes every function copy them to its frame. */
#include "internal.h"

#ifdef __wasm__

#include <stdlib.h>

enum { WASM_PAGE_SHIFT = 16 };

/* Set by the linker. */
extern char __stack_low[], __stack_high[];

/* Engines back memory only once it is touched, so growing it is reserving. */
void *rt_os_reserve(size_t size) {
  size_t first = __builtin_wasm_memory_grow(0, size >> WASM_PAGE_SHIFT);
  return first == SIZE_MAX ? NULL : (void *)(first << WASM_PAGE_SHIFT);
}

bool rt_os_commit(void *start __attribute__((unused)), size_t size __attribute__((unused)),
                  bool is_huge __attribute__((unused))) {
  return true;
}

void *rt_os_stack(size_t size) {
  uintptr_t high = (uintptr_t)__stack_high;
  return size <= high - (uintptr_t)__stack_low ? (void *)(high - size) : NULL;
}

void rt_os_use_stack(char *low __attribute__((unused)), char *high __attribute__((unused))) {}

void rt_os_start(void) {}

const char *rt_os_getenv(const char *name) { return getenv(name); }

#endif
