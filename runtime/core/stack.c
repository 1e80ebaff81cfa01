/* The stacks that Tya code runs on. They are our own, so the call depth does not
 * depend on the system's limit. */
#include "internal.h"

#ifdef RT_ASAN
/* AddressSanitizer cannot clean up after a jump over more than 64 MiB. */
#define STACK_SIZE ((size_t)48 << 20)

void __sanitizer_start_switch_fiber(void **saved, const void *bottom, size_t size);
void __sanitizer_finish_switch_fiber(void *saved, const void **bottom, size_t *size);

/* Locals must be on the real stack, where the collector looks for them. */
const char *__asan_default_options(void) { return "detect_stack_use_after_return=0:detect_leaks=0"; }
#else
#define STACK_SIZE ((size_t)256 << 20)
#endif

/* Room for the C code that runs between two checks. */
#define STACK_MARGIN ((size_t)1 << 20)

rt_stack rt_current_stack, rt_parked_frames;
uintptr_t rt_stack_limit;

rt_stack rt_stack_new(void) {
  /* Under a limit on addresses, most of them are for the heap. */
  size_t size = STACK_SIZE;
  while (size > rt_os_address_limit() / 16 && size >= 8 * STACK_MARGIN) size /= 2;
  for (; size >= 4 * STACK_MARGIN; size /= 2) {
    char *low = rt_os_stack(size);
    if (low) return (rt_stack){low, low + size};
  }
  rt_fatal("TYA-E0900: out of memory: no room for a stack");
}

void rt_stack_leave_for(rt_stack target) {
  rt_current_stack = target;
  rt_stack_limit = (uintptr_t)target.low + STACK_MARGIN;
  rt_os_use_stack(target.low, target.high);
#ifdef RT_ASAN
  __sanitizer_start_switch_fiber(NULL, target.low, (size_t)(target.high - target.low));
#endif
}

void rt_stack_arrive(void) {
#ifdef RT_ASAN
  __sanitizer_finish_switch_fiber(NULL, NULL, NULL);
#endif
}

void rt_stack_overflow(rt_site site) {
  rt_here = site;
  rt_fail("stack overflow: calls or values are nested too deeply");
}
