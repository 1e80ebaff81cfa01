/* The operations of the language, for wrappers. */
#include <ctype.h>

#include "core/internal.h"
#include "native.h"

typedef TyaValue V;

static rt_value send_to(V receiver, const char *name, size_t count, const V *arguments) {
  rt_value unwrapped[2] = {0};
  for (size_t index = 0; index < count; index++) unwrapped[index] = rt_unwrap(arguments[index]);
  return rt_send_named(rt_unwrap(receiver), rt_intern(name, strlen(name)), count, unwrapped, RT_NIL);
}

/* `receiver.name(...)`, with at most two arguments. */
static V method(V receiver, const char *name, size_t count, const V *arguments) {
  RT_RETURN_WRAPPED(send_to(receiver, name, count, arguments));
}

static V method_of_two(V receiver, const char *name, V first, V second) {
  V arguments[2]; /* tcc cannot initialise an array from structures. */
  arguments[0] = first;
  arguments[1] = second;
  return method(receiver, name, 2, arguments);
}

static V unary(rt_value (*operation)(rt_value, rt_site), V operand) {
  RT_RETURN_WRAPPED(operation(rt_unwrap(operand), rt_here));
}

static V binary(rt_value (*operation)(rt_value, rt_value, rt_site), V left, V right) {
  RT_RETURN_WRAPPED(operation(rt_unwrap(left), rt_unwrap(right), rt_here));
}

bool tya_truthy(V value) { return value.kind == TYA_BOOL ? value.boolean : value.kind > TYA_MISSING; }
bool tya_equal(V left, V right) { return tya_deep_equal(left, right).boolean; }
V tya_deep_equal(V left, V right) { return binary(rt_builtin_equal, left, right); }
V tya_add(V left, V right) { return binary(rt_add, left, right); }
V tya_class_of(V value) { return tya_member(value, "class"); }
V tya_to_string(V value) { return unary(rt_display, value); }
V tya_inspect(V value) { return unary(rt_builtin_inspect, value); }
V tya_to_int(V value) { return method(value, "to_i", 0, NULL); }
V tya_to_float(V value) { return method(value, "to_f", 0, NULL); }
V tya_to_number(V value) { return method(value, "to_number", 0, NULL); }

/* A resource's sort is the name of its class in snake case. */
static rt_value kind_of(rt_value value) {
  if (rt_is_class(value)) return RT_TEXT("function");
  if (rt_kind_of(value) != RT_KIND_RESOURCE) return rt_string_from_c(rt_kind_name(value));
  rt_buffer sort;
  rt_buffer_init(&sort);
  for (const char *letter = rt_object_class(value)->type->name; *letter; letter++) {
    if (isupper((unsigned char)*letter) && sort.length > 0) rt_buffer_add_byte(&sort, '_');
    rt_buffer_add_byte(&sort, (char)tolower((unsigned char)*letter));
  }
  return rt_buffer_string(&sort);
}

V tya_kind(V value) { RT_RETURN_WRAPPED(kind_of(rt_unwrap(value))); }

V tya_len(V value) {
  bool sized = value.kind == TYA_STRING || value.kind == TYA_ARRAY || value.kind == TYA_DICT || value.kind == TYA_BYTES;
  return sized ? method(value, "len", 0, NULL) : tya_from_int64(0);
}

V tya_byte_len(V text) { return method(text, "byte_len", 0, NULL); }

/* Wrappers read optional arguments, such as a dictionary of options, unchecked. */
V tya_index(V value, V index) { return value.kind <= TYA_MISSING ? tya_nil() : binary(rt_index, value, index); }

void tya_set_index(V value, V index, V item) {
  RT_FOR_WRAPPER(rt_set_index(rt_unwrap(value), rt_unwrap(index), rt_unwrap(item), rt_here));
}

static rt_value member_of(rt_value receiver, rt_value name, rt_site site) {
  rt_here = site;
  rt_value member = rt_get_named(receiver, name);
  if (member == RT_MISSING) rt_missing_member(receiver, name);
  return member;
}

V tya_member(V value, const char *name) { return binary(member_of, value, tya_string(name)); }
void tya_set_member(V value, const char *name, V item) { tya_set_index(value, tya_string(name), item); }

static rt_value iterator_over(rt_value iterable, rt_site site) {
  rt_here = site;
  return rt_object(rt_iterator_over(iterable));
}

V tya_iter(V iterable) { return unary(iterator_over, iterable); }
V tya_iterator_has_next(V iterator) { return method(iterator, "has_next?", 0, NULL); }
V tya_iterator_next(V iterator) { return method(iterator, "next", 0, NULL); }

void tya_push(V array, V item) { method(array, "push", 1, &item); }
V tya_pop(V array) { return method(array, "pop", 0, NULL); }
V tya_first(V array) { return method(array, "first", 0, NULL); }
V tya_last(V array) { return method(array, "last", 0, NULL); }
V tya_slice(V array, V start, V end) { return method_of_two(array, "slice", start, end); }

V tya_array_push(V array, V item) {
  tya_push(array, item);
  return array;
}

V tya_dict_get(V dict, V key, V fallback, bool has_fallback) {
  return has_fallback ? method_of_two(dict, "get", key, fallback) : method(dict, "get", 1, &key);
}

V tya_dict_set(V dict, V key, V value) { return method_of_two(dict, "set", key, value); }
V tya_dict_delete(V dict, V key) { return method(dict, "delete", 1, &key); }
V tya_has(V dict, V key) { return method(dict, "has?", 1, &key); }
V tya_keys(V dict) { return method(dict, "keys", 0, NULL); }
V tya_values(V dict) { return method(dict, "values", 0, NULL); }
V tya_dict_entries(V dict) { return method(dict, "entries", 0, NULL); }

/* Nil for both key and value past the end. */
static rt_entry entry_at(V dict, V position) {
  rt_value table = rt_want_dict(rt_unwrap(dict), "argument");
  uint64_t wanted = (uint64_t)rt_want_int(rt_unwrap(position), "position");
  if (wanted >= rt_as_dict(table)->count) return (rt_entry){RT_NIL, RT_NIL};
  if (rt_as_dict(table)->count == rt_as_dict(table)->used) return rt_as_dict(table)->entries[wanted];
  uint32_t cursor = 0;
  for (; wanted > 0; wanted--) rt_dict_next(table, &cursor);
  return *rt_dict_next(table, &cursor);
}

V tya_dict_key_at(V dict, V position) { RT_RETURN_WRAPPED(entry_at(dict, position).key); }
V tya_dict_value_at(V dict, V position) { RT_RETURN_WRAPPED(entry_at(dict, position).value); }

V tya_bytes_of(V text) { return unary(rt_builtin_bytes_of, text); }
V tya_bytes_text(V bytes) { return unary(rt_builtin_bytes_text, bytes); }
V tya_bytes_array(V bytes) { return unary(rt_builtin_bytes_array, bytes); }
V tya_bytes_from_array(V numbers) { return unary(rt_builtin_bytes, numbers); }
V tya_bytes_concat(V left, V right) { return binary(rt_builtin_bytes_concat, left, right); }

V tya_bytes_slice(V bytes, V start, V end) {
  RT_RETURN_WRAPPED(rt_builtin_bytes_slice(rt_unwrap(bytes), rt_unwrap(start), rt_unwrap(end), rt_here));
}

void tya_print(V value) { unary(rt_builtin_print, value); }

void tya_panic(V message) {
  unary(rt_builtin_panic, message);
  __builtin_unreachable();
}

void tya_exit(V status) {
  unary(rt_builtin_exit, status);
  __builtin_unreachable();
}
