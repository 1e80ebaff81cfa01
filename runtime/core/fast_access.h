/* Members, elements and calls with the common case inline. `rt_fast_NAMEn` is
 * the method NAME with n arguments; any other receiver gets an ordinary send. */
#ifndef RT_FAST_ACCESS_H
#define RT_FAST_ACCESS_H

#include "../rt.h"

typedef rt_value (*rt_code0)(rt_value);
typedef rt_value (*rt_code1)(rt_value, rt_value);
typedef rt_value (*rt_code2)(rt_value, rt_value, rt_value);
typedef rt_value (*rt_code3)(rt_value, rt_value, rt_value, rt_value);
typedef rt_value (*rt_code4)(rt_value, rt_value, rt_value, rt_value, rt_value);
typedef rt_value (*rt_code5)(rt_value, rt_value, rt_value, rt_value, rt_value, rt_value);
typedef rt_value (*rt_code6)(rt_value, rt_value, rt_value, rt_value, rt_value, rt_value, rt_value);
typedef rt_value (*rt_code7)(rt_value, rt_value, rt_value, rt_value, rt_value, rt_value, rt_value, rt_value);
typedef rt_value (*rt_code8)(rt_value, rt_value, rt_value, rt_value, rt_value, rt_value, rt_value, rt_value, rt_value);

RT_INLINE bool rt_takes(rt_value callee, size_t count) { return rt_is(callee, &rt_closure_classes[count]); }
RT_INLINE rt_code rt_closure_code(rt_value closure) { return ((rt_closure *)rt_as_object(closure))->code; }

RT_INLINE bool rt_runs(rt_value callee, size_t count, rt_code code) {
  return rt_takes(callee, count) && rt_closure_code(callee) == code;
}

/* What an object's class remembers for the selector, or zero. */
RT_INLINE uintptr_t rt_remembered(rt_value receiver, rt_selector selector) {
  return RT_LIKELY(rt_is_object(receiver)) ? rt_object_class(receiver)->members[selector] : 0;
}

RT_INLINE uintptr_t rt_method_of(rt_value receiver, rt_selector selector, rt_site site) {
  rt_here = site;
  return rt_remembered(receiver, selector);
}

RT_INLINE rt_value rt_fast_get(rt_value receiver, rt_selector selector, rt_site site) {
  uintptr_t offset = rt_remembered(receiver, selector);
  return RT_LIKELY(offset) ? *(rt_value *)((uintptr_t)receiver + offset) : rt_get(receiver, selector, site);
}

RT_INLINE void rt_fast_set(rt_value receiver, rt_selector selector, rt_value value, rt_site site) {
  uintptr_t offset = rt_remembered(receiver, selector);
  if (RT_LIKELY(offset))
    *(rt_value *)((uintptr_t)receiver + offset) = value;
  else
    rt_set(receiver, selector, value, site);
}

RT_INLINE rt_value rt_fast_visible_class(rt_value value) {
  return value & 3 ? rt_object(&rt_number_class) : rt_visible_class(value);
}

RT_INLINE rt_value rt_fast_array(size_t count, const rt_value *items) {
  if (count > 4) return rt_array_of(count, items);
  size_t capacity = count == 0 ? 4 : count + count % 2;
  rt_array *array = rt_alloc_inline(sizeof *array + capacity * sizeof(rt_value));
  *array = (rt_array){(rt_value *)(array + 1), (uint32_t)count, (uint32_t)capacity};
  if (count > 0) array->items[0] = items[0];
  if (count > 1) array->items[1] = items[1];
  if (count > 2) array->items[2] = items[2];
  if (count > 3) array->items[3] = items[3];
  return rt_array_value(array);
}

RT_INLINE rt_value rt_fast_closure(const rt_function *function, size_t count, const rt_value *captures) {
  if (count > 3 || function->arity > RT_MAX_DIRECT) return rt_closure_of(function, count, captures);
  rt_closure *closure = rt_alloc_inline(sizeof *closure + count * sizeof(rt_value));
  closure->class = &rt_closure_classes[function->arity];
  closure->code = function->code;
  closure->function = function;
  if (count > 0) closure->captures[0] = captures[0];
  if (count > 1) closure->captures[1] = captures[1];
  if (count > 2) closure->captures[2] = captures[2];
  return rt_object(closure);
}

RT_INLINE void rt_fast_append(rt_value self, rt_value item) {
  rt_array *array = rt_as_array(self);
  if (RT_LIKELY(array->length < array->capacity))
    array->items[array->length++] = item;
  else
    rt_array_push(self, item);
}

/* A small integer's number; any other value lands past every length. */
RT_INLINE uint64_t rt_position(rt_value index) { return (index - 1) >> 1 | (index - 1) << 63; }

RT_INLINE bool rt_has_item(rt_value receiver, rt_value index) {
  return RT_LIKELY(rt_is_array(receiver)) && RT_LIKELY(rt_position(index) < rt_as_array(receiver)->length);
}

RT_INLINE rt_value rt_fast_index(rt_value receiver, rt_value index, rt_site site) {
  return rt_has_item(receiver, index) ? rt_as_array(receiver)->items[rt_position(index)]
                                      : rt_index(receiver, index, site);
}

RT_INLINE void rt_fast_set_index(rt_value receiver, rt_value index, rt_value value, rt_site site) {
  if (RT_LIKELY(rt_is_array(receiver)) && RT_LIKELY(rt_may_write(rt_as_array(receiver), rt_position(index))))
    rt_as_array(receiver)->items[rt_position(index)] = value;
  else
    rt_set_index(receiver, index, value, site);
}

/* `receiver["key"]`. Dictionaries that reach one place tend to have the key at
 * one position, which that place remembers. */
RT_INLINE rt_entry *rt_entry_at(rt_value receiver, rt_value key, uint32_t position) {
  if (!rt_is_dict(receiver) || position >= rt_as_dict(receiver)->used) return NULL;
  rt_entry *entry = &rt_as_dict(receiver)->entries[position];
  return entry->key == key ? entry : NULL;
}

#define KEY(receiver, key, site) \
  ({ \
    static uint32_t position; \
    rt_value holder = receiver; \
    const rt_entry *entry = rt_entry_at(holder, key, position); \
    RT_LIKELY(entry) ? entry->value : rt_index_noting(holder, key, &position, site); \
  })

#define SET_KEY(receiver, key, its_value, site) \
  ({ \
    static uint32_t position; \
    rt_value holder = receiver, stored = its_value; \
    rt_entry *entry = rt_entry_at(holder, key, position); \
    RT_LIKELY(entry) ? (void)(entry->value = stored) : rt_set_index_noting(holder, key, stored, &position, site); \
  })

RT_INLINE rt_value rt_fast_iterate(rt_value iterable, rt_site site) {
  return RT_LIKELY(rt_is_array(iterable)) ? iterable : rt_iterate(iterable, site);
}

RT_INLINE rt_value rt_fast_next(rt_value source, rt_value position, rt_site site) {
  return RT_LIKELY(rt_is_array(source)) ? rt_item_or_missing(source, (size_t)(position >> 1)) : rt_next(source, 0, site);
}

RT_INLINE void rt_fast_unpack(rt_value value, size_t count, rt_site site) {
  if (RT_UNLIKELY(!rt_is_array(value) || rt_as_array(value)->length != count)) rt_unpack(value, count, site);
}

/* `value == literal`, for an interned string. */
RT_INLINE bool rt_is_literal(rt_value value, rt_value literal) {
  return rt_is_string(value) && rt_same_text(value, literal);
}

RT_INLINE rt_value rt_fast_interned(rt_value value) {
  uint32_t flags = rt_is_string(value) ? rt_as_string(value)->flags : 0;
  return flags & RT_STRING_INTERNED ? value : flags & RT_STRING_TWINNED ? rt_as_string(value)->twin : rt_find_interned(value);
}

RT_INLINE rt_value rt_fast_concatenate(rt_value left, rt_value right, rt_site site) {
  rt_here = site;
  return RT_LIKELY(rt_is_string(left) && rt_is_string(right)) ? rt_concat(left, right) : rt_add(left, right, site);
}

/* Whether the words are in the order of the texts, as in `letter >= "0"`. */
RT_INLINE bool rt_orders_letters(rt_value left, rt_value right) {
  return RT_LIKELY(rt_is_letter(left) && rt_is_letter(right) && !rt_strict);
}

RT_INLINE rt_value rt_fast_len0(rt_value self, rt_selector selector, rt_site site) {
  if (RT_LIKELY(rt_is_array(self))) return RT_SMALL(rt_as_array(self)->length);
  return rt_is_string(self) ? RT_SMALL(rt_as_string(self)->runes) : rt_send0(self, selector, site);
}

RT_INLINE rt_value rt_fast_empty0(rt_value self, rt_selector selector, rt_site site) {
  return RT_LIKELY(rt_is_array(self)) ? rt_bool(rt_as_array(self)->length == 0) : rt_send0(self, selector, site);
}

RT_INLINE rt_value rt_fast_push1(rt_value self, rt_selector selector, rt_site site, rt_value item) {
  rt_array *array = rt_as_array(self);
  if (RT_UNLIKELY(!rt_is_array(self) || array->length >= array->capacity)) return rt_send1(self, selector, site, item);
  array->items[array->length++] = item;
  return RT_NIL;
}

RT_INLINE rt_value rt_fast_last0(rt_value self, rt_selector selector, rt_site site) {
  const rt_array *array = rt_as_array(self);
  return RT_LIKELY(rt_is_array(self) && array->length > 0) ? array->items[array->length - 1]
                                                           : rt_send0(self, selector, site);
}

RT_INLINE rt_value rt_fast_first0(rt_value self, rt_selector selector, rt_site site) {
  const rt_array *array = rt_as_array(self);
  return RT_LIKELY(rt_is_array(self) && array->length > 0) ? array->items[0] : rt_send0(self, selector, site);
}

RT_INLINE rt_value rt_fast_pop0(rt_value self, rt_selector selector, rt_site site) {
  rt_array *array = rt_as_array(self);
  if (RT_UNLIKELY(!rt_is_array(self) || array->length - 1 >= array->capacity)) return rt_send0(self, selector, site);
  rt_value last = array->items[--array->length];
  array->items[array->length] = RT_NIL;
  return last;
}

RT_INLINE bool rt_is_lookup(rt_value self, rt_value key) { return RT_LIKELY(rt_is_dict(self) && rt_is_string(key)); }

RT_INLINE rt_value rt_fast_has1(rt_value self, rt_selector selector, rt_site site, rt_value key) {
  return rt_is_lookup(self, key) ? rt_bool(rt_dict_get(self, key) != RT_MISSING) : rt_send1(self, selector, site, key);
}

RT_INLINE rt_value rt_dict_get_or(rt_value dict, rt_value key, rt_value fallback) {
  rt_value found = rt_dict_get(dict, key);
  return found == RT_MISSING ? fallback : found;
}

RT_INLINE rt_value rt_fast_lookup(rt_value self, rt_value key, rt_site site) {
  return rt_is_lookup(self, key) ? rt_dict_get_or(self, key, RT_NIL) : rt_index(self, key, site);
}

RT_INLINE rt_value rt_fast_get1(rt_value self, rt_selector selector, rt_site site, rt_value key) {
  return rt_is_lookup(self, key) ? rt_dict_get_or(self, key, RT_NIL) : rt_send1(self, selector, site, key);
}

RT_INLINE rt_value rt_fast_get2(rt_value self, rt_selector selector, rt_site site, rt_value key, rt_value fallback) {
  return rt_is_lookup(self, key) ? rt_dict_get_or(self, key, fallback) : rt_send2(self, selector, site, key, fallback);
}

RT_INLINE rt_value rt_fast_set2(rt_value self, rt_selector selector, rt_site site, rt_value key, rt_value value) {
  if (!rt_is_lookup(self, key)) return rt_send2(self, selector, site, key, value);
  rt_dict_set(self, key, value);
  return RT_NIL;
}

#endif
