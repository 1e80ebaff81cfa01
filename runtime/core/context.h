/* Saving and restoring registers, for `raise` and for switching stacks. The C
 * library's setjmp will not do: some check or unwind the stack, which fails on
 * stacks of our own, and some hide the saved pointers from the collector. */
#ifndef RT_CONTEXT_H
#define RT_CONTEXT_H

#include "value.h"

typedef struct {
  void *stack_pointer;
#if defined(__x86_64__) && !defined(_WIN32)
  uint64_t registers[7];
#elif defined(__powerpc64__)
  uint64_t registers[63];
#else
  uint64_t registers[31];
#endif
} rt_context;

/* Gives 0, and then 1 each time the context is resumed. WebAssembly can jump only
 * by an exception, which its compiler arranges for calls named setjmp. */
#ifdef __wasm__
int rt_context_save(rt_context *context) __asm__("setjmp") __attribute__((returns_twice));
#else
int rt_context_save(rt_context *context) __attribute__((returns_twice));
#endif
void rt_context_resume(const rt_context *context) __attribute__((noreturn));

/* Calls `entry`, which must not return, on the stack that ends at `top`. */
void rt_context_start(void *top, void (*entry)(void)) __attribute__((noreturn));

#endif
