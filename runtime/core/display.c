/* Values as text: display, for people, and inspect, for programmers. */
#include "internal.h"

/* The containers being written, hashed so that deep values stay cheap. */
enum { BUCKETS = 64 };

enum { LONG_TEXT = 256 };

typedef struct visit {
  rt_value container;
  const struct visit *outer;
} visit;

typedef struct {
  rt_buffer *out;
  const visit *open[BUCKETS];
} writer;

static void write_value(writer *to, rt_value value, bool inspecting);

static void add_string(rt_buffer *out, rt_value text) {
  rt_buffer_add(out, rt_as_string(text)->data, rt_as_string(text)->length);
}

static void add_number(rt_buffer *out, rt_value number) {
  char *text = rt_buffer_reserve(out, RT_NUMBER_TEXT_MAX);
  out->length += rt_is_int(number) ? rt_format_int(rt_int_value(number), text)
                                   : rt_format_float(rt_number_value(number), text);
}

static void add_quoted(rt_buffer *out, rt_value text) {
  static const char special[] = "\\\"\n\r\t", letters[] = "\\\"nrt";
  const rt_string *string = rt_as_string(text);
  rt_buffer_add_byte(out, '"');
  for (size_t at = 0; at < string->length; at++) {
    const char *escaped = memchr(special, string->data[at], sizeof special - 1);
    if (escaped) rt_buffer_add_byte(out, '\\');
    rt_buffer_add_byte(out, escaped ? letters[escaped - special] : string->data[at]);
  }
  rt_buffer_add_byte(out, '"');
}

static void write_array(writer *to, rt_value array, bool inspecting) {
  rt_buffer_add_byte(to->out, '[');
  for (size_t index = 0; index < rt_as_array(array)->length; index++) {
    if (index > 0) rt_buffer_add_c(to->out, ", ");
    write_value(to, rt_as_array(array)->items[index], inspecting);
  }
  rt_buffer_add_byte(to->out, ']');
}

static void write_dict(writer *to, rt_value dict, bool inspecting) {
  rt_buffer_add_byte(to->out, '{');
  uint32_t cursor = 0;
  const char *separator = "";
  for (const rt_entry *entry; (entry = rt_dict_next(dict, &cursor)); separator = ", ") {
    rt_buffer_add_c(to->out, separator);
    write_value(to, entry->key, inspecting);
    rt_buffer_add_c(to->out, ": ");
    write_value(to, entry->value, inspecting);
  }
  rt_buffer_add_byte(to->out, '}');
}

static void write_fields(writer *to, rt_value object) {
  const rt_class *class = rt_object_class(object);
  add_string(to->out, class->details->name);
  rt_buffer_add_byte(to->out, '(');
  const rt_array *names = rt_as_array(rt_public_field_names(object));
  const char *separator = "";
  for (size_t index = 0; index < names->length; index++) {
    rt_value value = rt_get_named(object, names->items[index]);
    if (!rt_holds_data(class) && (rt_kind_of(value) == RT_KIND_FUNCTION || rt_is_class(value))) continue;
    rt_buffer_add_c(to->out, separator);
    add_string(to->out, names->items[index]);
    rt_buffer_add_c(to->out, ": ");
    write_value(to, value, true);
    separator = ", ";
  }
  rt_buffer_add_byte(to->out, ')');
}

static void write_container(writer *to, rt_value container, bool inspecting) {
  const visit **bucket = &to->open[(container * 0x9e3779b97f4a7c15) >> 58];
  for (const visit *open = *bucket; open; open = open->outer)
    if (open->container == container) {
      rt_buffer_add_c(to->out, "<cycle>");
      return;
    }
  RT_CHECK_STACK(rt_here);
  visit here = {container, *bucket};
  *bucket = &here;
  if (rt_is_array(container))
    write_array(to, container, inspecting);
  else if (rt_is_dict(container))
    write_dict(to, container, inspecting);
  else
    write_fields(to, container);
  *bucket = here.outer;
}

/* Uses the object's own method of that name, if it has one. */
static bool write_by_method(writer *to, rt_value object, rt_value name) {
  const rt_function *method = rt_declared_method(rt_object_class(object), name);
  if (!method || method->required > 0) return false;
  rt_site site = rt_here;
  RT_CHECK_STACK(site);
  rt_value text = rt_invoke(method, object, 0, NULL, RT_NIL);
  rt_here = site;
  if (!rt_is_string(text)) rt_fail("%s must return string", rt_c_string(name));
  add_string(to->out, text);
  return true;
}

static void write_object(writer *to, rt_value object, bool inspecting) {
  if (!inspecting && write_by_method(to, object, RT_TEXT("to_string"))) return;
  if (!write_by_method(to, object, RT_TEXT("inspect"))) write_container(to, object, true);
}

static void write_value(writer *to, rt_value value, bool inspecting) {
  rt_buffer *out = to->out;
  switch (rt_kind_of(value)) {
  case RT_KIND_NIL: rt_buffer_add_c(out, "nil"); break;
  case RT_KIND_BOOL: rt_buffer_add_c(out, value == RT_TRUE ? "true" : "false"); break;
  case RT_KIND_INT:
  case RT_KIND_FLOAT: add_number(out, value); break;
  case RT_KIND_STRING: (inspecting ? add_quoted : add_string)(out, value); break;
  case RT_KIND_ERROR: add_string(out, rt_as_error(value)->message); break;
  case RT_KIND_ARRAY:
  case RT_KIND_DICT: write_container(to, value, inspecting); break;
  case RT_KIND_OBJECT: write_object(to, value, inspecting); break;
  case RT_KIND_BYTES:
    rt_buffer_add_c(out, "<bytes:");
    add_number(out, RT_SMALL(rt_as_bytes(value)->length));
    rt_buffer_add_byte(out, '>');
    break;
  case RT_KIND_CLASS:
    if (rt_object_class(value)->type->sort == RT_INTERFACE) rt_buffer_add_c(out, "interface ");
    rt_buffer_add_c(out, rt_object_class(value)->type->name);
    break;
  default:
    rt_buffer_add_byte(out, '[');
    rt_buffer_add_c(out, rt_kind_name(value));
    rt_buffer_add_byte(out, ']');
  }
}

static __attribute__((noinline)) void write_anew(rt_buffer *out, rt_value value, bool inspecting) {
  write_value(&(writer){.out = out}, value, inspecting);
}

void rt_buffer_display(rt_buffer *buffer, rt_value value) {
  if (rt_is_string(value))
    add_string(buffer, value);
  else if (value & 3)
    add_number(buffer, value);
  else
    write_anew(buffer, value, false);
}

rt_value rt_display(rt_value value, rt_site site) { return rt_is_string(value) ? value : rt_interpolate(1, &value, site); }

rt_value rt_snapshot(rt_value value, rt_site site) {
  return rt_is_object(value) || rt_is_array(value) ? rt_display(value, site) : value;
}

static __attribute__((noinline)) rt_value join_any(size_t count, const rt_value *parts) {
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  for (size_t index = 0; index < count; index++) rt_buffer_display(&buffer, parts[index]);
  return rt_buffer_string(&buffer);
}

rt_value rt_interpolate(size_t count, const rt_value *parts, rt_site site) {
  rt_here = site;
  /* `text = "{text}..."` is appending too, and must not copy the text each time. */
  bool appends = count > 1 && rt_is_string(parts[0]) && rt_as_string(parts[0])->length > LONG_TEXT;
  rt_value text = rt_join_simple(count - appends, parts + appends, RT_NIL);
  if (text == RT_MISSING) text = join_any(count - appends, parts + appends);
  return appends ? rt_concat(parts[0], text) : text;
}

rt_value rt_builtin_inspect(rt_value value, rt_site site) {
  rt_here = site;
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  write_anew(&buffer, value, true);
  return rt_buffer_string(&buffer);
}

static rt_value method_to_string(rt_value self) { return rt_display(self, rt_here); }
static rt_value method_inspect(rt_value self) { return rt_builtin_inspect(self, rt_here); }

const rt_function rt_common_methods[] = {
    RT_METHOD("to_string", method_to_string, 0),
    RT_METHOD("inspect", method_inspect, 0),
    {0},
};
