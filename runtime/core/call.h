/* Calls whose callee is only known at run time. `keywords` is a dictionary, or
 * nil when there are none. */
#ifndef RT_CALL_H
#define RT_CALL_H

#include "class.h"

typedef struct {
  rt_class *class;
  rt_code code;
  const rt_function *function;
  rt_value captures[];
} rt_closure;

/* A class for each arity, so one comparison proves that a call fits. */
extern rt_class rt_closure_classes[RT_MAX_DIRECT + 2];

RT_INLINE rt_value *rt_captures(rt_value closure) { return ((rt_closure *)rt_as_object(closure))->captures; }

rt_value rt_closure_of(const rt_function *function, size_t count, const rt_value *captures);
bool rt_is_callable(rt_value value);

/* `callee(...)`, for a function, a class or an object with `call`. */
rt_value rt_call(rt_value callee, rt_site site, size_t count, const rt_value *arguments, rt_value keywords);
rt_value rt_call0(rt_value callee, rt_site site);
rt_value rt_call1(rt_value callee, rt_site site, rt_value a);
rt_value rt_call2(rt_value callee, rt_site site, rt_value a, rt_value b);
rt_value rt_call3(rt_value callee, rt_site site, rt_value a, rt_value b, rt_value c);

/* `receiver.name(...)`. The selector says how many positional arguments follow. */
rt_value rt_send(rt_value receiver, rt_selector selector, rt_site site, const rt_value *arguments, rt_value keywords);
rt_value rt_send0(rt_value receiver, rt_selector selector, rt_site site);
rt_value rt_send1(rt_value receiver, rt_selector selector, rt_site site, rt_value a);
rt_value rt_send2(rt_value receiver, rt_selector selector, rt_site site, rt_value a, rt_value b);
rt_value rt_send3(rt_value receiver, rt_selector selector, rt_site site, rt_value a, rt_value b, rt_value c);
rt_value rt_send_named(rt_value receiver, rt_value name, size_t count, const rt_value *arguments, rt_value keywords);

/* `super(...)` in the method `name` of `owner`: the parent's constructor and the
 * hooks, the parent's method (static when `self` is a class), or the next
 * interface default. */
rt_value rt_super(rt_class *owner, rt_value self, rt_value name, rt_site site, size_t count,
                  const rt_value *arguments, rt_value keywords);

/* Adds `**source` to the keywords of a call. */
void rt_add_keywords(rt_value keywords, rt_value source, rt_site site);

/* Checks the result of a function whose name ends in `?`. */
rt_value rt_predicate_result(rt_value result, const char *name, rt_site site);

#endif
