/* Iterators, which `for`, `iter()` and sequences share. */
#include "internal.h"

static rt_class iterator_class;

rt_value rt_iterator_step(rt_iterator *iterator) {
  rt_value ahead = iterator->ahead;
  if (RT_LIKELY(ahead == RT_MISSING)) return iterator->advance(iterator);
  iterator->ahead = RT_MISSING;
  return ahead;
}

static rt_value iterator_has_next(rt_value self) {
  rt_iterator *iterator = rt_as_object(self);
  iterator->ahead = rt_iterator_step(iterator);
  return rt_bool(iterator->ahead != RT_MISSING);
}

static rt_value iterator_next(rt_value self) {
  rt_value item = rt_iterator_step(rt_as_object(self));
  if (item == RT_MISSING) rt_fail("iterator.next: iterator exhausted");
  return item;
}

rt_iterator *rt_iterator_new(rt_value (*advance)(rt_iterator *), rt_value source) {
  static const rt_function methods[] = {
      RT_METHOD("has_next?", iterator_has_next, 0),
      RT_METHOD("has_next", iterator_has_next, 0),
      RT_METHOD("next", iterator_next, 0),
      {0},
  };
  static const rt_type type = {.name = "Iterator", .sort = RT_BUILTIN, .methods = methods};
  rt_link_class(&iterator_class, &type, RT_KIND_OBJECT);
  rt_iterator *iterator = rt_alloc_inline(sizeof *iterator);
  iterator->class = &iterator_class;
  iterator->advance = advance;
  iterator->source = source;
  iterator->ahead = RT_MISSING;
  return iterator;
}

static rt_value advance_array(rt_iterator *iterator) {
  const rt_array *array = rt_as_array(iterator->source);
  return iterator->position < array->length ? array->items[iterator->position++] : RT_MISSING;
}

static rt_value advance_string(rt_iterator *iterator) {
  const rt_string *text = rt_as_string(iterator->source);
  if (text->runes == text->length && iterator->position < text->length)
    return rt_char((unsigned char)text->data[iterator->position++]);
  rt_value rune = rt_rune_at(text, (size_t)iterator->position);
  if (rune == RT_NIL) return RT_MISSING;
  iterator->position += rt_as_string(rune)->length;
  return rune;
}

static rt_value advance_bytes(rt_iterator *iterator) {
  const rt_string *storage = rt_as_bytes(iterator->source);
  if (iterator->position >= storage->length) return RT_MISSING;
  return RT_SMALL((unsigned char)storage->data[iterator->position++]);
}

static rt_value advance_dict(rt_iterator *iterator) {
  uint32_t position = (uint32_t)iterator->position;
  const rt_entry *walked = iterator->state, *entries = rt_as_dict(iterator->source)->entries;
  /* The loop's body made the dictionary move, and it closed its gaps. */
  if (walked != entries)
    for (size_t at = 0; at < (size_t)iterator->position; at++) position -= walked[at].key == RT_NIL;
  const rt_entry *entry = rt_dict_next(iterator->source, &position);
  iterator->state = entries;
  iterator->position = position;
  if (!entry) return RT_MISSING;
  return rt_dict_of(2, (rt_value[]){RT_TEXT("key"), entry->key, RT_TEXT("value"), entry->value});
}

static rt_value advance_object(rt_iterator *iterator) {
  rt_site site = rt_here;
  if (!rt_truthy(rt_send_named(iterator->source, iterator->argument, 0, NULL, RT_NIL))) return RT_MISSING;
  rt_here = site;
  return rt_send_named(iterator->source, RT_TEXT("next"), 0, NULL, RT_NIL);
}

/* The same for an object whose class has both methods, each without parameters. */
static rt_value advance_by_code(rt_iterator *iterator) {
  typedef rt_value (*method)(rt_value);
  rt_site site = rt_here;
  if (!rt_truthy(((method)(uintptr_t)iterator->argument)(iterator->source))) return RT_MISSING;
  rt_here = site;
  return ((method)(uintptr_t)iterator->state)(iterator->source);
}

static uintptr_t plain_code(rt_value object, rt_value name) {
  const rt_function *method = rt_find_method(rt_object_class(object), name);
  return method && method->arity == 0 ? (uintptr_t)method->code : 0;
}

static bool answers(rt_value object, rt_value name) {
  if (rt_kind_of(object) != RT_KIND_OBJECT) return false;
  return rt_find_method(rt_object_class(object), name) || rt_get_named(object, name) != RT_MISSING;
}

static rt_iterator *iterator_from_object(rt_value object) {
  rt_site site = rt_here;
  if (!answers(object, RT_TEXT("iter"))) rt_fail_operand("for: value is not iterable", "value", object);
  RT_CHECK_STACK(site);
  rt_value source = rt_send_named(object, RT_TEXT("iter"), 0, NULL, RT_NIL);
  rt_here = site;
  if (rt_is(source, &iterator_class)) return rt_as_object(source);
  rt_value test = answers(source, RT_TEXT("has_next?")) ? RT_TEXT("has_next?") : RT_TEXT("has_next");
  if (!answers(source, test)) rt_fail("for: value is not iterable: iter() must give an iterator");
  uintptr_t test_code = plain_code(source, test), next_code = plain_code(source, RT_TEXT("next"));
  bool is_plain = test_code && next_code;
  rt_iterator *iterator = rt_iterator_new(is_plain ? advance_by_code : advance_object, source);
  iterator->argument = is_plain ? test_code : test;
  iterator->state = (const void *)next_code;
  return iterator;
}

rt_iterator *rt_iterator_over(rt_value iterable) {
  switch (rt_kind_of(iterable)) {
  case RT_KIND_ARRAY: return rt_iterator_new(advance_array, iterable);
  case RT_KIND_STRING: return rt_iterator_new(advance_string, iterable);
  case RT_KIND_BYTES: return rt_iterator_new(advance_bytes, iterable);
  case RT_KIND_DICT: return rt_iterator_new(advance_dict, iterable);
  default: return iterator_from_object(iterable);
  }
}

rt_value rt_method_iter(rt_value self) { return rt_object(rt_iterator_over(self)); }

rt_value rt_iterate(rt_value iterable, rt_site site) {
  if (rt_is_array(iterable)) return iterable;
  rt_here = site;
  return rt_method_iter(iterable);
}

rt_value rt_next(rt_value source, size_t position, rt_site site) {
  if (rt_is_array(source)) return position < rt_as_array(source)->length ? rt_as_array(source)->items[position] : RT_MISSING;
  rt_here = site;
  return rt_iterator_step(rt_as_object(source));
}
