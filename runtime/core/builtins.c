/* The global functions, and the primitives of the part `core`. */
#include <stdio.h>
#include <stdlib.h>

#include "internal.h"
#include "output.h"

static void write_text(const rt_string *text, FILE *stream) { rt_write_stream(stream, text->data, text->length); }

rt_value rt_builtin_print(rt_value value, rt_site site) {
  const rt_string *text = rt_as_string(rt_display(value, site));
  rt_write_line(text->data, text->length);
  return RT_NIL;
}

rt_value rt_builtin_println(rt_value value, rt_site site) { return rt_builtin_print(value, site); }

rt_value rt_builtin_exit(rt_value status, rt_site site) {
  rt_here = site;
  rt_value whole = rt_is_number(status) ? rt_send_named(status, RT_TEXT("to_i"), 0, NULL, RT_NIL) : RT_NIL;
  rt_exit(rt_is_int(whole) ? (int)rt_int_value(whole) : 0);
}

rt_value rt_builtin_args(rt_site site) {
  rt_here = site;
  rt_value arguments = rt_array_new(0);
  for (int index = 1; index < rt_argc; index++) rt_array_push(arguments, rt_string_from_c(rt_argv[index]));
  return arguments;
}

rt_value rt_builtin_env(rt_value name, rt_site site) {
  rt_here = site;
  const char *value = rt_os_getenv(rt_want_c_string(name, "env: name"));
  return value ? rt_string_from_c(value) : RT_NIL;
}

static const char *shown(rt_value value, rt_site site) { return rt_c_string(rt_display(value, site)); }

rt_value rt_builtin_panic(rt_value message, rt_site site) { rt_fatal("panic: %s", shown(message, site)); }

rt_value rt_builtin_assert(rt_value condition, rt_site site) {
  if (rt_truthy(condition)) return RT_NIL;
  size_t line;
  const rt_unit *unit = rt_unit_of(site, &line);
  rt_fatal("%s:%zu:1: assertion failed", unit->label, line);
}

rt_value rt_builtin_assert_equal(rt_value expected, rt_value actual, rt_site site) {
  if (rt_equal(expected, actual, site)) return RT_NIL;
  size_t line;
  const rt_unit *unit = rt_unit_of(site, &line);
  const char *expected_text = shown(expected, site), *actual_text = shown(actual, site);
  rt_fatal("%s:%zu:1: assert_equal failed\nexpected: %s\nactual: %s", unit->label, line, expected_text,
           actual_text);
}

rt_value rt_builtin_equal(rt_value left, rt_value right, rt_site site) { return rt_bool(rt_equal(left, right, site)); }

rt_value rtp_core_kind(rt_value value) {
  static rt_value names[RT_KIND_RESOURCE + 1];
  rt_value *name = &names[rt_kind_of(value)];
  if (*name == RT_NIL) *name = rt_intern(rt_kind_name(value), strlen(rt_kind_name(value)));
  return *name;
}

/* An `initialize` that ends in this call makes its class a factory of that value. */
rt_value rtp_core_instead(rt_value value) { return value; }

rt_value rtp_core_same(rt_value left, rt_value right) { return rt_bool(left == right); }
rt_value rtp_core_callable(rt_value value) { return rt_bool(rt_is_callable(value)); }
rt_value rtp_core_chr(rt_value code) { return rt_builtin_chr(code, rt_here); }
rt_value rtp_core_ord(rt_value text) { return rt_builtin_ord(text, rt_here); }
rt_value rtp_core_bytes(rt_value array) { return rt_builtin_bytes(array, rt_here); }
rt_value rtp_core_bytes_text(rt_value bytes) { return rt_builtin_bytes_text(bytes, rt_here); }
rt_value rtp_core_bytes_array(rt_value bytes) { return rt_builtin_bytes_array(bytes, rt_here); }
rt_value rtp_core_sequence(rt_value iterable) { return rt_method_sequence(iterable); }
rt_value rtp_core_field_names(rt_value object) { return rt_public_field_names(object); }

rt_value rtp_core_bytes_slice(rt_value bytes, rt_value from, rt_value to) {
  return rt_builtin_bytes_slice(bytes, from, to, rt_here);
}

rt_value rtp_core_invalid_utf8_at(rt_value data) {
  const rt_string *storage = rt_want_string_or_bytes(data, "data");
  return RT_SMALL(rt_invalid_utf8_at(storage->data, storage->length));
}

rt_value rtp_core_write_stdout(rt_value data) {
  write_text(rt_want_string_or_bytes(data, "output"), stdout);
  return RT_NIL;
}

rt_value rtp_core_write_stderr(rt_value data) {
  write_text(rt_want_string_or_bytes(data, "output"), stderr);
  return RT_NIL;
}

rt_value rtp_core_float_bits(rt_value number) {
  double real = rt_want_number(number, "float");
  int64_t bits;
  memcpy(&bits, &real, sizeof bits);
  return rt_int(bits);
}

rt_value rtp_core_float_from_bits(rt_value number) {
  int64_t bits = rt_want_int(number, "bits");
  double real;
  memcpy(&real, &bits, sizeof real);
  return rt_float(real);
}

/* Instance methods in the order of their declarations, inherited ones first. */
static void add_method_names(const rt_class *class, rt_value names) {
  if (class->details->parent) add_method_names(class->details->parent, names);
  uint32_t cursor = 0;
  for (const rt_entry *method; (method = rt_dict_next(class->details->methods, &cursor));)
    rt_dict_set(names, method->key, RT_TRUE);
}

rt_value rtp_core_method_names(rt_value class) {
  if (!rt_is_class(class)) rt_fail("argument must be a class");
  rt_value names = rt_dict_new();
  add_method_names(rt_as_object(class), names);
  return rt_send_named(names, RT_TEXT("keys"), 0, NULL, RT_NIL);
}

/* The instance methods that the class itself declares, in order; none unless it can have instances. */
rt_value rtp_core_declared_methods(rt_value class) {
  if (!rt_is_class(class)) rt_fail("argument must be a class");
  const rt_type *type = ((rt_class *)rt_as_object(class))->type;
  rt_value names = rt_array_new(0);
  for (const rt_function *method = type->methods; type->sort == RT_CLASS && method && method->name; method++)
    rt_array_push(names, rt_string_from_c(method->name));
  return names;
}

rt_value rtp_core_gc(void) {
  rt_collect();
  return RT_NIL;
}

rt_value rtp_core_gc_stats(void) {
  rt_heap_totals totals = rt_heap_statistics();
  const struct {
    const char *name;
    uint64_t value;
  } figures[] = {
      {"alloc_count", totals.allocated_count},
      {"alloc_bytes", totals.allocated_bytes},
      {"freed_count", totals.freed_count},
      {"freed_bytes", totals.freed_bytes},
      {"live_count", totals.allocated_count - totals.freed_count},
      {"live_bytes", totals.allocated_bytes - totals.freed_bytes},
      {"collect_count", totals.collections},
      {"threshold", totals.budget},
  };
  rt_value statistics = rt_dict_new();
  for (size_t index = 0; index < RT_COUNT(figures); index++)
    rt_dict_set_c(statistics, figures[index].name, RT_SMALL(figures[index].value));
  return statistics;
}
