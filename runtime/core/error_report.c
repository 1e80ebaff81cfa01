/* What an error tells about itself: its trace, its causes, and which operand was wrong. */
#include "internal.h"

enum { MAX_SHOWN_RUNES = 40 };

static const char *concatenated(const char *first, const char *second, const char *third) {
  char *text = rt_alloc_raw(strlen(first) + strlen(second) + strlen(third) + 1);
  return strcat(strcat(strcpy(text, first), second), third);
}

static const char *inspected(rt_value value) { return rt_c_string(rt_builtin_inspect(value, rt_here)); }

/* No code of the program runs here, and the length does not depend on the value's. */
const char *rt_describe(rt_value value) {
  switch (rt_kind_of(value)) {
  case RT_KIND_NIL:
  case RT_KIND_BOOL: return inspected(value);
  case RT_KIND_INT: return concatenated("the integer ", inspected(value), "");
  case RT_KIND_FLOAT: return concatenated("the float ", inspected(value), "");
  case RT_KIND_STRING:
    if (rt_as_string(value)->runes <= MAX_SHOWN_RUNES) return concatenated("the string ", inspected(value), "");
    return concatenated("the string ", inspected(rt_string_slice(rt_as_string(value), 0, MAX_SHOWN_RUNES)), "...");
  case RT_KIND_BYTES: return "bytes";
  case RT_KIND_ARRAY: return "an array";
  case RT_KIND_DICT: return "a dictionary";
  case RT_KIND_ERROR: return "an error";
  case RT_KIND_CLASS: return concatenated("the class ", rt_object_class(value)->type->name, "");
  case RT_KIND_OBJECT: return concatenated("an instance of ", rt_object_class(value)->type->name, "");
  default: return concatenated("a ", rt_kind_name(value), "");
  }
}

static const char *statement(const char *role, rt_value value) {
  return concatenated(concatenated("the ", role, " is "), rt_describe(value), "");
}

/* Programs compare messages, so what was wrong stands beside the message. */
static RT_NORETURN void fail_with_detail(const char *message, const char *role, rt_value value, const char *detail) {
  rt_value raised = rt_make_error(rt_string_from_c(message), RT_MISSING, rt_here);
  rt_error *error = rt_as_error(raised);
  error->code = RT_TEXT("wrong_operand");
  rt_dict_set_c(error->data, "role", rt_string_from_c(role));
  rt_dict_set_c(error->data, "value", value);
  rt_dict_set_c(error->data, "detail", rt_string_from_c(detail));
  rt_raise(raised, rt_here);
}

void rt_fail_operand(const char *message, const char *role, rt_value value) {
  fail_with_detail(message, role, value, statement(role, value));
}

void rt_fail_operands(const char *message, rt_value left, rt_value right, bool left_fits) {
  const char *role = left_fits ? "right operand" : "left operand";
  const char *other = left_fits ? statement("left", left) : statement("right", right);
  rt_value wrong = left_fits ? right : left;
  fail_with_detail(message, role, wrong, concatenated(statement(role, wrong), "; ", other));
}

static void add_string(rt_buffer *out, rt_value text) { rt_buffer_add(out, rt_as_string(text)->data, rt_as_string(text)->length); }

void rt_write_error(rt_buffer *out, rt_value value) {
  for (const char *heading = ""; value != RT_NIL; value = rt_as_error(value)->cause, heading = "caused by: ") {
    const rt_error *error = rt_as_error(value);
    rt_buffer_add_c(out, heading);
    add_string(out, error->message);
    rt_buffer_add_byte(out, '\n');
    rt_value detail = rt_strings_equal(error->code, RT_TEXT("wrong_operand")) ? rt_dict_get_c(error->data, "detail") : RT_NIL;
    if (rt_is_string(detail)) {
      rt_buffer_add_c(out, "  ");
      add_string(out, detail);
      rt_buffer_add_byte(out, '\n');
    }
    if (error->trace) rt_write_trace(out, error->trace);
  }
}

static rt_value error_report(rt_value self) {
  rt_buffer text;
  rt_buffer_init(&text);
  rt_write_error(&text, self);
  text.length--;
  return rt_buffer_string(&text);
}

static rt_value error_trace(rt_value self) {
  return rt_as_error(self)->trace ? rt_trace_places(rt_as_error(self)->trace) : rt_array_new(0);
}

static rt_value error_causes(rt_value self) {
  rt_value causes = rt_array_new(0);
  while ((self = rt_as_error(self)->cause) != RT_NIL) rt_array_push(causes, self);
  return causes;
}

const rt_function rt_error_methods[] = {
    RT_METHOD("trace", error_trace, 0),
    RT_METHOD("causes", error_causes, 0),
    RT_METHOD("report", error_report, 0),
    {0},
};
