/* The integer arithmetic that tau promises, and allocation that is checked. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static __attribute__((noreturn, cold, noinline)) void fail(const char *cause) {
  fprintf(stderr, "%s\n", cause);
  exit(101);
}

#define CHECKED(name)                                              \
  static inline int64_t name(int64_t a, int64_t b) {               \
    int64_t result;                                                \
    if (__builtin_##name##_overflow(a, b, &result)) fail("overflow"); \
    return result;                                                 \
  }

CHECKED(add)
CHECKED(sub)
CHECKED(mul)

static inline void *allocate(size_t size) {
  void *memory = malloc(size);
  if (!memory) fail("out of memory");
  return memory;
}
