/* Binding arguments to parameters, and calling functions and methods. */
#include "internal.h"

typedef rt_value V;

typedef struct {
  rt_class *class;
  rt_value receiver;
  const rt_function *method;
} bound_method;

rt_value rt_closure_of(const rt_function *function, size_t count, const rt_value *captures) {
  rt_closure *closure = rt_alloc_inline(sizeof *closure + count * sizeof(rt_value));
  closure->class = &rt_closure_classes[function->arity > RT_MAX_DIRECT ? RT_MAX_DIRECT + 1 : function->arity];
  closure->code = function->code;
  closure->function = function;
  for (size_t index = 0; index < count; index++) closure->captures[index] = captures[index];
  return rt_object(closure);
}

rt_value rt_bind(rt_value receiver, const rt_function *method) {
  bound_method *bound = rt_alloc_inline(sizeof *bound);
  *bound = (bound_method){&rt_bound_method_class, receiver, method};
  return rt_object(bound);
}

static rt_value enter(rt_code code, size_t arity, V self, const V *a) {
  switch (arity) {
  case 0: return ((V(*)(V))code)(self);
  case 1: return ((V(*)(V, V))code)(self, a[0]);
  case 2: return ((V(*)(V, V, V))code)(self, a[0], a[1]);
  case 3: return ((V(*)(V, V, V, V))code)(self, a[0], a[1], a[2]);
  case 4: return ((V(*)(V, V, V, V, V))code)(self, a[0], a[1], a[2], a[3]);
  case 5: return ((V(*)(V, V, V, V, V, V))code)(self, a[0], a[1], a[2], a[3], a[4]);
  case 6: return ((V(*)(V, V, V, V, V, V, V))code)(self, a[0], a[1], a[2], a[3], a[4], a[5]);
  case 7: return ((V(*)(V, V, V, V, V, V, V, V))code)(self, a[0], a[1], a[2], a[3], a[4], a[5], a[6]);
  case 8: return ((V(*)(V, V, V, V, V, V, V, V, V))code)(self, a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]);
  default: return ((V(*)(V, const V *))code)(self, a);
  }
}

static RT_NORETURN void wrong_count(const rt_function *function, size_t count) {
  if (function->required == function->arity)
    rt_fail("%s expects %u arguments, got %zu", function->name, function->arity, count);
  rt_fail("%s expects %u to %u arguments, got %zu", function->name, function->required, function->arity, count);
}

static RT_NORETURN void missing_argument(const rt_function *function, size_t position, size_t count) {
  if (!function->parameters) wrong_count(function, count);
  const char *names = function->parameters, *word = "";
  size_t length = 0;
  for (size_t index = 0; index <= position; index++) length = rt_next_word(&names, &word);
  rt_fail("missing required argument %.*s", (int)length, word);
}

static size_t position_of(const rt_function *function, rt_value keyword) {
  const rt_string *wanted = rt_as_string(keyword);
  const char *names = function->parameters, *word;
  for (size_t position = 0, length; (length = rt_next_word(&names, &word)) > 0; position++)
    if (length == wanted->length && memcmp(word, wanted->data, length) == 0) return position;
  rt_fail("unknown keyword %s", rt_c_string(keyword));
}

rt_value rt_invoke(const rt_function *function, V self, size_t count, const V *arguments, V keywords) {
  if (count == function->arity && keywords == RT_NIL) return enter(function->code, count, self, arguments);
  if (count > function->arity) wrong_count(function, count);
  V few[RT_MAX_DIRECT] = {0};
  V *bound = function->arity > RT_MAX_DIRECT ? rt_alloc(function->arity * sizeof(V)) : few;
  for (size_t index = 0; index < function->arity; index++) bound[index] = index < count ? arguments[index] : RT_MISSING;
  uint32_t cursor = 0;
  for (const rt_entry *entry; keywords != RT_NIL && (entry = rt_dict_next(keywords, &cursor));) {
    size_t position = position_of(function, entry->key);
    if (position < count) rt_fail("argument %s supplied multiple times", rt_c_string(entry->key));
    bound[position] = entry->value;
  }
  for (size_t index = count; index < function->required; index++)
    if (bound[index] == RT_MISSING) missing_argument(function, index, count);
  return enter(function->code, function->arity, self, bound);
}

void rt_add_keywords(rt_value keywords, rt_value source, rt_site site) {
  rt_here = site;
  if (!rt_is_dict(source)) rt_fail("keyword expansion expects dictionary");
  uint32_t cursor = 0;
  for (const rt_entry *entry; (entry = rt_dict_next(source, &cursor));) {
    if (rt_dict_get(keywords, entry->key) != RT_MISSING)
      rt_fail("argument %s supplied multiple times", rt_c_string(entry->key));
    rt_dict_set(keywords, entry->key, entry->value);
  }
}

static const rt_function *call_method_of(rt_value object) { return rt_find_method(rt_object_class(object), RT_TEXT("call")); }

bool rt_is_callable(rt_value value) {
  rt_kind kind = rt_kind_of(value);
  return kind == RT_KIND_FUNCTION || kind == RT_KIND_CLASS || (kind == RT_KIND_OBJECT && call_method_of(value));
}

rt_value rt_call(V callee, rt_site site, size_t count, const V *arguments, V keywords) {
  rt_here = site;
  switch (rt_kind_of(callee)) {
  case RT_KIND_FUNCTION:
    if (rt_is(callee, &rt_bound_method_class)) {
      const bound_method *bound = rt_as_object(callee);
      RT_CHECK_STACK(site);
      return rt_invoke(bound->method, bound->receiver, count, arguments, keywords);
    }
    return rt_invoke(((rt_closure *)rt_as_object(callee))->function, callee, count, arguments, keywords);
  case RT_KIND_CLASS: return rt_construct(rt_as_object(callee), count, arguments, keywords);
  case RT_KIND_OBJECT: {
    const rt_function *method = call_method_of(callee);
    if (!method) rt_fail("object is not callable");
    return rt_invoke(method, callee, count, arguments, keywords);
  }
  default: rt_fail("value is not callable: it is %s", rt_kind_name(callee));
  }
}

/* The slow paths stand apart, so that the fast ones need no frame. */
static __attribute__((noinline)) V call_slowly(V callee, rt_site site, V a, V b, V c, size_t count) {
  return rt_call(callee, site, count, (V[]){a, b, c}, RT_NIL);
}

#define FITS(callee, count) RT_LIKELY(rt_is(callee, &rt_closure_classes[count]))
#define CODE(callee) ((rt_closure *)rt_as_object(callee))->code

V rt_call0(V callee, rt_site site) {
  return FITS(callee, 0) ? ((V(*)(V))CODE(callee))(callee) : call_slowly(callee, site, 0, 0, 0, 0);
}

V rt_call1(V callee, rt_site site, V a) {
  return FITS(callee, 1) ? ((V(*)(V, V))CODE(callee))(callee, a) : call_slowly(callee, site, a, 0, 0, 1);
}

V rt_call2(V callee, rt_site site, V a, V b) {
  return FITS(callee, 2) ? ((V(*)(V, V, V))CODE(callee))(callee, a, b) : call_slowly(callee, site, a, b, 0, 2);
}

V rt_call3(V callee, rt_site site, V a, V b, V c) {
  return FITS(callee, 3) ? ((V(*)(V, V, V, V))CODE(callee))(callee, a, b, c) : call_slowly(callee, site, a, b, c, 3);
}

/* A name that is no method may be `with`, or a member that holds a function. */
static rt_value call_member(V receiver, V name, size_t count, const V *arguments, V keywords) {
  const rt_class *class = rt_class_of(receiver);
  if (class->kind == RT_KIND_OBJECT && class->type->sort == RT_RECORD && rt_strings_equal(name, RT_TEXT("with")))
    return rt_record_with(receiver, count, keywords);
  V member = rt_get_named(receiver, name);
  if (member != RT_MISSING) return rt_call(member, rt_here, count, arguments, keywords);
  if (!rt_strings_equal(name, RT_TEXT("call")) || class->kind != RT_KIND_FUNCTION) rt_missing_member(receiver, name);
  return rt_call(receiver, rt_here, count, arguments, keywords);
}

/* A namespace's function may be named like a method that every value has. */
static const rt_function *method_to_send(V receiver, V name) {
  bool hidden = rt_is(receiver, &rt_plain_class) && rt_dict_get(rt_added_fields(receiver), name) != RT_MISSING;
  return hidden ? NULL : rt_find_method(rt_class_of(receiver), name);
}

rt_value rt_send_named(V receiver, V name, size_t count, const V *arguments, V keywords) {
  const rt_function *method = method_to_send(receiver, name);
  if (!method) return call_member(receiver, name, count, arguments, keywords);
  return rt_invoke(method, receiver, count, arguments, keywords);
}

/* A class remembers only methods that take just the arguments given. This keeps
 * those last called with keywords or with some left out. */
static const rt_function *recent_method(V receiver, const rt_class *class, rt_selector selector) {
  static struct {
    const rt_class *class;
    rt_selector selector;
    const rt_function *method;
  } recent[256];
  size_t place = ((uintptr_t)class / sizeof *class * 31 + selector) % RT_COUNT(recent);
  if (recent[place].class != class || recent[place].selector != selector || class == &rt_plain_class) {
    recent[place].class = class;
    recent[place].selector = selector;
    recent[place].method = method_to_send(receiver, rt_selectors[selector].name);
  }
  return recent[place].method;
}

rt_value rt_send(V receiver, rt_selector selector, rt_site site, const V *arguments, V keywords) {
  rt_here = site;
  rt_class *class = rt_class_of(receiver);
  size_t count = rt_selectors[selector].argument_count;
  if (class->members[selector] && keywords == RT_NIL)
    return enter((rt_code)class->members[selector], count, receiver, arguments);
  const rt_function *method = recent_method(receiver, class, selector);
  if (!method) return call_member(receiver, rt_selectors[selector].name, count, arguments, keywords);
  if (method->arity == count && class != &rt_plain_class) rt_remember_member(class, selector, (uintptr_t)method->code);
  return rt_invoke(method, receiver, count, arguments, keywords);
}

/* The closure in the field that a send names, if it takes just these arguments;
 * otherwise nil. The slots last found are kept. */
RT_INLINE V closure_in_field(V receiver, rt_selector selector) {
  static struct {
    const rt_class *class;
    rt_selector selector;
    int32_t slot; /* -1 where the name is no field, or a method too */
  } recent[256];
  const rt_class *class = rt_object_class(receiver);
  size_t place = ((uintptr_t)class / sizeof *class * 31 + selector) % RT_COUNT(recent);
  if (recent[place].class != class || recent[place].selector != selector) {
    V name = rt_selectors[selector].name;
    V slot = class->kind == RT_KIND_OBJECT ? rt_dict_get(class->details->fields, name) : RT_MISSING;
    bool is_field = slot != RT_MISSING && !rt_find_method(class, name) && !rt_strings_equal(name, RT_TEXT("with"));
    recent[place].class = class;
    recent[place].selector = selector;
    recent[place].slot = is_field ? (int32_t)rt_small_value(slot) : -1;
  }
  if (recent[place].slot < 0) return RT_NIL;
  V callee = rt_slots(receiver)[recent[place].slot];
  return FITS(callee, rt_selectors[selector].argument_count) ? callee : RT_NIL;
}

static __attribute__((noinline)) V send_slowly(V receiver, rt_selector selector, V a, V b, V c) {
  V callee = rt_is_object(receiver) ? closure_in_field(receiver, selector) : RT_NIL;
  if (callee != RT_NIL) return enter(CODE(callee), rt_selectors[selector].argument_count, callee, (V[]){a, b, c});
  return rt_send(receiver, selector, rt_here, (V[]){a, b, c}, RT_NIL);
}

RT_INLINE uintptr_t remembered(V receiver, rt_selector selector, rt_site site) {
  rt_here = site;
  return rt_class_of(receiver)->members[selector];
}

V rt_send0(V receiver, rt_selector selector, rt_site site) {
  uintptr_t code = remembered(receiver, selector, site);
  return RT_LIKELY(code) ? ((V(*)(V))code)(receiver) : send_slowly(receiver, selector, 0, 0, 0);
}

V rt_send1(V receiver, rt_selector selector, rt_site site, V a) {
  uintptr_t code = remembered(receiver, selector, site);
  return RT_LIKELY(code) ? ((V(*)(V, V))code)(receiver, a) : send_slowly(receiver, selector, a, 0, 0);
}

V rt_send2(V receiver, rt_selector selector, rt_site site, V a, V b) {
  uintptr_t code = remembered(receiver, selector, site);
  return RT_LIKELY(code) ? ((V(*)(V, V, V))code)(receiver, a, b) : send_slowly(receiver, selector, a, b, 0);
}

V rt_send3(V receiver, rt_selector selector, rt_site site, V a, V b, V c) {
  uintptr_t code = remembered(receiver, selector, site);
  return RT_LIKELY(code) ? ((V(*)(V, V, V, V))code)(receiver, a, b, c) : send_slowly(receiver, selector, a, b, c);
}

rt_value rt_predicate_result(rt_value result, const char *name, rt_site site) {
  if (RT_LIKELY(rt_is_bool(result))) return result;
  rt_buffer message;
  rt_buffer_init(&message);
  rt_buffer_add_c(&message, name);
  rt_buffer_add_c(&message, " must return boolean");
  return rt_builtin_panic(rt_buffer_string(&message), site);
}
