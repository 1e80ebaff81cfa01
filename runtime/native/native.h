/* The layer between the runtime and the wrappers of native packages.
 *
 * A wrapper works on TyaValue structs, which each function of tya_runtime.h
 * unwraps, and whose result it wraps. Only those functions allocate, so pausing
 * the collector within each is enough to keep it away from the wrapper's C. */
#ifndef RT_NATIVE_H
#define RT_NATIVE_H

#include "include/tya_runtime.h"
#include "rt.h"

typedef TyaValue (*rt_wrapper)(TyaValue, TyaValue, TyaValue, TyaValue, TyaValue);

/* What the compiler's glue calls for a function of `[native.functions]`. */
rt_value rt_call_wrapper(rt_wrapper wrapper, size_t count, const rt_value *arguments);

/* Both may allocate. */
TyaValue rt_wrap(rt_value value);
rt_value rt_unwrap(TyaValue value);

/* One running call of a wrapper. */
typedef struct {
  TyaRaiseFrame *raise_frames;
  TyaGcRootFrame *root_frames;
  rt_value protected_values; /* an array, or nil */
  rt_value framed_values;    /* what the root frames held when Tya code last ran */
  rt_site site;
} rt_activation;

/* Tya code may call other wrappers and let other tasks run, so whoever comes back
 * from it to a wrapper sets this again. */
extern rt_activation *rt_active_wrapper;

/* Sends an error to the wrapper's own frame, or else to its caller. */
RT_NORETURN void rt_raise_in_wrapper(rt_value error);

/* Runs statements on behalf of a wrapper, with the collector paused. */
#define RT_FOR_WRAPPER(...) \
  do { \
    rt_activation *volatile caller = rt_active_wrapper; \
    rt_handler handler; \
    rt_here = caller->site; \
    rt_collector_pauses++; \
    if (RT_TRY(handler)) { \
      __VA_ARGS__; \
      rt_end_try(&handler); \
      rt_active_wrapper = caller; \
      rt_collector_pauses--; \
    } else { \
      rt_active_wrapper = caller; \
      rt_collector_pauses--; \
      rt_raise_in_wrapper(rt_caught); \
    } \
  } while (0)

/* The body of a function that gives the value of a runtime expression. */
#define RT_RETURN_WRAPPED(expression) \
  TyaValue result; \
  RT_FOR_WRAPPER(result = rt_wrap(expression)); \
  return result

#endif
