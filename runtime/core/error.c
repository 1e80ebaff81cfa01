/* Making and raising errors, and checking the kinds of arguments. */
#include <stdarg.h>
#include <stdio.h>

#include "internal.h"
#include "output.h"

rt_handler *rt_handlers;
rt_value rt_caught;
rt_site rt_here;

static rt_error *new_error(rt_value message) {
  rt_error *error = rt_alloc(sizeof *error);
  *error = (rt_error){&rt_error_class, message, RT_TEXT("error"), RT_TEXT(""), rt_dict_new(), RT_NIL, NULL};
  return error;
}

static rt_value string_option(const rt_entry *option) {
  if (!rt_is_string(option->value)) rt_fail("error options %s must be string", rt_c_string(option->key));
  return option->value;
}

static void set_option(rt_error *error, const rt_entry *option) {
  rt_value key = option->key;
  if (rt_strings_equal(key, RT_TEXT("message"))) {
    error->message = option->value;
  } else if (rt_strings_equal(key, RT_TEXT("kind"))) {
    error->kind = string_option(option);
  } else if (rt_strings_equal(key, RT_TEXT("code"))) {
    error->code = string_option(option);
  } else if (rt_strings_equal(key, RT_TEXT("data"))) {
    if (!rt_is_dict(option->value)) rt_fail("error options data must be dictionary");
    error->data = option->value;
  } else if (rt_strings_equal(key, RT_TEXT("cause"))) {
    if (option->value != RT_NIL && !rt_is_error(option->value)) rt_fail("error options cause must be error or nil");
    error->cause = option->value;
  } else {
    rt_fail("error options unknown key %s", rt_c_string(key));
  }
}

rt_value rt_make_error(rt_value message, rt_value options, rt_site site) {
  rt_here = site;
  if (options == RT_MISSING && rt_is_dict(message)) options = message;
  rt_error *error = new_error(message);
  if (options != RT_MISSING && options != RT_NIL) {
    if (!rt_is_dict(options)) rt_fail("error options must be a dictionary");
    uint32_t cursor = 0;
    for (const rt_entry *option; (option = rt_dict_next(options, &cursor));) set_option(error, option);
  }
  if (!rt_is_string(error->message)) rt_fail("error message must be string");
  return rt_object(error);
}

void rt_report_error(const char *heading, const rt_error *error) {
  rt_buffer text;
  rt_buffer_init(&text);
  rt_buffer_add_c(&text, heading);
  rt_write_error(&text, rt_object(error));
  rt_write_stream(stderr, text.data, text.length);
}

static RT_NORETURN void report_uncaught(const rt_error *error) {
  rt_report_error("TYA-E0900: uncaught raised value: ", error);
  rt_exit(1);
}

void rt_raise(rt_value value, rt_site site) {
  rt_here = site;
  if (!rt_is_error(value)) rt_fail("raise expects error value, not %s", rt_kind_name(value));
  rt_error *error = rt_as_error(value);
  if (!error->trace) error->trace = rt_capture_trace(site);
  rt_handler *handler = rt_handlers;
  if (!handler) report_uncaught(error);
  rt_handlers = handler->outer;
  rt_caught = value;
  rt_context_resume(&handler->context);
}

static __attribute__((format(__printf__, 1, 0))) rt_error *formatted_error(const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length < 0) return new_error(rt_string_from_c(format));
  char *text = rt_alloc_raw((size_t)length + 1);
  vsnprintf(text, (size_t)length + 1, format, arguments);
  return new_error(rt_string_from(text, (size_t)length));
}

void rt_fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  rt_error *error = formatted_error(format, arguments);
  va_end(arguments);
  rt_raise(rt_object(error), rt_here);
}

void rt_fail_as(const char *kind, const char *code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  rt_error *error = formatted_error(format, arguments);
  va_end(arguments);
  error->kind = rt_string_from_c(kind);
  error->code = rt_string_from_c(code);
  rt_raise(rt_object(error), rt_here);
}

void rt_fatal(const char *format, ...) {
  rt_flush_stream(stdout);
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  fputc('\n', stderr);
  rt_exit(1);
}

static RT_NORETURN void refuse_argument(rt_value value, const char *what, const char *expected) {
  size_t size = strlen(what) + strlen(expected) + sizeof " must be ";
  char *message = rt_alloc_raw(size);
  snprintf(message, size, "%s must be %s", what, expected);
  rt_fail_operand(message, "argument", value);
}

RT_INLINE rt_value want(rt_value value, bool fits, const char *what, const char *expected) {
  if (!fits) refuse_argument(value, what, expected);
  return value;
}

const rt_string *rt_want_string(rt_value value, const char *what) {
  return rt_as_string(want(value, rt_is_string(value), what, "a string"));
}

const char *rt_want_c_string(rt_value value, const char *what) {
  const rt_string *string = rt_want_string(value, what);
  if (memchr(string->data, 0, string->length)) rt_fail("%s must not contain NUL", what);
  return rt_c_string(value);
}

const rt_string *rt_want_bytes(rt_value value, const char *what) {
  return rt_as_bytes(want(value, rt_is_bytes(value), what, "bytes"));
}

const rt_string *rt_want_string_or_bytes(rt_value value, const char *what) {
  if (rt_is_bytes(value)) return rt_as_bytes(value);
  return rt_as_string(want(value, rt_is_string(value), what, "a string or bytes"));
}

int64_t rt_want_int(rt_value value, const char *what) {
  if (RT_LIKELY(rt_is_small(value))) return rt_small_value(value);
  int64_t whole = 0;
  want(value, rt_whole_value(value, &whole), what, "an integer");
  return whole;
}

double rt_want_number(rt_value value, const char *what) {
  return rt_number_value(want(value, rt_is_number(value), what, "a number"));
}

rt_value rt_want_array(rt_value value, const char *what) { return want(value, rt_is_array(value), what, "an array"); }
rt_value rt_want_dict(rt_value value, const char *what) { return want(value, rt_is_dict(value), what, "a dictionary"); }

rt_value rt_want_callable(rt_value value, const char *what) {
  if (rt_is_object(value) && rt_object_class(value)->kind == RT_KIND_FUNCTION) return value;
  return want(value, rt_is_callable(value), what, "callable");
}

rt_value rt_keep_kind(rt_value witness, rt_value value, rt_value name, rt_site site) {
  if (value == RT_NIL) return witness;
  if (witness == RT_NIL || rt_kind_of(witness) == rt_kind_of(value)) return value;
  if (rt_is_number(witness) && rt_is_number(value)) return value;
  rt_here = site;
  rt_fail("cannot reassign %s from %s to %s", rt_c_string(name), rt_is_number(witness) ? "number" : rt_kind_name(witness),
          rt_is_number(value) ? "number" : rt_kind_name(value));
}
