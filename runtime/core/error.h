/* Errors. `raise` jumps to the innermost handler, so only `try` pays for them.
 *
 *   rt_handler handler;
 *   if (RT_TRY(handler)) {
 *     ...
 *     rt_end_try(&handler);   before every way out
 *   } else {
 *     ... rt_caught ...       the handler is already gone
 *   }
 *
 * As with setjmp, a local that the first branch assigns must be volatile if it
 * is read after an error. */
#ifndef RT_ERROR_H
#define RT_ERROR_H

#include "class.h"
#include "context.h"

typedef struct {
  rt_class *class;
  rt_value message, kind, code, data, cause;
  const struct rt_trace *trace; /* where it was first raised */
} rt_error;

extern rt_class rt_error_class;

RT_INLINE bool rt_is_error(rt_value value) { return rt_is(value, &rt_error_class); }
RT_INLINE rt_error *rt_as_error(rt_value value) { return rt_as_object(value); }

typedef struct rt_handler {
  rt_context context;
  struct rt_handler *outer;
} rt_handler;

extern rt_handler *rt_handlers;
extern rt_value rt_caught;

#define RT_TRY(handler) \
  ((handler).outer = rt_handlers, rt_handlers = &(handler), rt_context_save(&(handler).context) == 0)

RT_INLINE void rt_end_try(rt_handler *handler) { rt_handlers = handler->outer; }

/* The place to blame for a failure. Functions with a site parameter store it on
 * their slow paths, and generated code stores it before calling a primitive. */
extern rt_site rt_here;

/* `error(message, options)`; options may be RT_MISSING. */
rt_value rt_make_error(rt_value message, rt_value options, rt_site site);

RT_NORETURN void rt_raise(rt_value error, rt_site site);
RT_NORETURN void rt_fail(const char *format, ...) __attribute__((format(__printf__, 1, 2)));
RT_NORETURN void rt_fail_as(const char *kind, const char *code, const char *format, ...)
    __attribute__((format(__printf__, 3, 4)));

/* Every function that calls Tya code checks the stack on entry. */
extern uintptr_t rt_stack_limit;
RT_NORETURN void rt_stack_overflow(rt_site site);

#define RT_CHECK_STACK(site) \
  if (RT_UNLIKELY((uintptr_t)__builtin_frame_address(0) < rt_stack_limit)) rt_stack_overflow(site)

/* Arguments of built-in methods and primitives. Each raises
 * "WHAT must be a string", and so on, for a value of another kind. */
const rt_string *rt_want_string(rt_value value, const char *what);
const char *rt_want_c_string(rt_value value, const char *what); /* also refuses NUL */
const rt_string *rt_want_bytes(rt_value value, const char *what);
const rt_string *rt_want_string_or_bytes(rt_value value, const char *what);
int64_t rt_want_int(rt_value value, const char *what);
double rt_want_number(rt_value value, const char *what);
rt_value rt_want_array(rt_value value, const char *what);
rt_value rt_want_dict(rt_value value, const char *what);
rt_value rt_want_callable(rt_value value, const char *what);

#endif
