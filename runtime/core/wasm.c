/* What the core needs from WebAssembly. The collector cannot see WebAssembly's
 * locals, so `tya build` makes every function copy them to its frame. */
#include "internal.h"

#ifdef __wasm__

#include <stdlib.h>

enum { WASM_PAGE_SHIFT = 16 };

/* Set by the linker. */
extern char __stack_low[], __stack_high[];

/* Memory grows only as it is needed, since engines count all of it as in use.
 * So nothing is really reserved, and malloc may take the next part. */
void *rt_os_reserve(size_t size __attribute__((unused))) { return rt_wasm_memory_end(); }

char *rt_wasm_memory_end(void) { return (char *)(__builtin_wasm_memory_size(0) << WASM_PAGE_SHIFT); }

bool rt_os_commit(void *start, size_t size, bool is_huge __attribute__((unused))) {
  size_t wanted = ((uintptr_t)start + size - 1) / (1 << WASM_PAGE_SHIFT) + 1, present = __builtin_wasm_memory_size(0);
  return wanted <= present || __builtin_wasm_memory_grow(0, wanted - present) != SIZE_MAX;
}

/* WebAssembly's memory cannot shrink. */
void rt_os_release(void *start __attribute__((unused)), size_t size __attribute__((unused))) {}

size_t rt_os_address_limit(void) { return SIZE_MAX; }

void *rt_os_stack(size_t size) {
  uintptr_t high = (uintptr_t)__stack_high;
  return size <= high - (uintptr_t)__stack_low ? (void *)(high - size) : NULL;
}

void rt_os_use_stack(char *low __attribute__((unused)), char *high __attribute__((unused))) {}

void rt_os_start(void) {}

const char *rt_os_getenv(const char *name) { return getenv(name); }

#endif
