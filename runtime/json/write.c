/* Writes JSON, compact or indented. */
#include "json/json.h"

#include <string.h>

enum { MAX_INDENT = 1000 };

typedef struct {
  rt_buffer text;
  size_t indent, first_level;
} writer;

/* The containers being written, from the innermost outwards. */
typedef struct ancestor {
  rt_value container;
  const struct ancestor *outer;
  size_t depth;
} ancestor;

static void write_escape(rt_buffer *text, unsigned char byte) {
  static const char meanings[] = "\"\\\b\f\n\r\t", letters[] = "\"\\bfnrt", digits[] = "0123456789ABCDEF";
  const char *meaning = memchr(meanings, byte, sizeof meanings - 1);
  if (meaning) {
    rt_buffer_add(text, (char[]){'\\', letters[meaning - meanings]}, 2);
  } else {
    rt_buffer_add(text, (char[]){'\\', 'u', '0', '0', digits[byte >> 4], digits[byte & 15]}, 6);
  }
}

static void write_string(rt_buffer *text, const rt_string *string) {
  const char *plain = string->data, *end = plain + string->length;
  rt_buffer_add_byte(text, '"');
  for (const char *at = plain; at < end; at++) {
    if (!rt_json_is_special((unsigned char)*at)) continue;
    rt_buffer_add(text, plain, (size_t)(at - plain));
    write_escape(text, (unsigned char)*at);
    plain = at + 1;
  }
  rt_buffer_add(text, plain, (size_t)(end - plain));
  rt_buffer_add_byte(text, '"');
}

static void break_line(writer *w, size_t depth) {
  if (w->indent == 0) return;
  size_t spaces = w->indent * (w->first_level + depth);
  rt_buffer_add_byte(&w->text, '\n');
  memset(rt_buffer_reserve(&w->text, spaces), ' ', spaces);
  w->text.length += spaces;
}

/* Only at every power of two: a cycle always gets there, and soon. */
static void check_depth(const ancestor *inner) {
  RT_CHECK_STACK(rt_here);
  if ((inner->depth & (inner->depth - 1)) == 0) {
    for (const ancestor *outer = inner->outer; outer; outer = outer->outer) {
      if (outer->container == inner->container) rt_fail("json.dump: cycle detected");
    }
  }
  if (inner->depth > RT_JSON_MAX_DEPTH) rt_fail("json.dump: " RT_JSON_TOO_DEEP);
}

static void write_value(writer *w, rt_value value, const ancestor *outer);

static void write_array(writer *w, const ancestor *self) {
  const rt_array *array = rt_as_array(self->container);
  rt_buffer_add_byte(&w->text, '[');
  for (uint32_t i = 0; i < array->length; i++) {
    if (i > 0) rt_buffer_add_byte(&w->text, ',');
    break_line(w, self->depth);
    write_value(w, array->items[i], self);
  }
  if (array->length > 0) break_line(w, self->depth - 1);
  rt_buffer_add_byte(&w->text, ']');
}

static void write_object(writer *w, const ancestor *self) {
  uint32_t position = 0, written = 0;
  rt_buffer_add_byte(&w->text, '{');
  for (const rt_entry *entry; (entry = rt_dict_next(self->container, &position));) {
    if (written++ > 0) rt_buffer_add_byte(&w->text, ',');
    break_line(w, self->depth);
    write_string(&w->text, rt_as_string(entry->key));
    rt_buffer_add_byte(&w->text, ':');
    if (w->indent > 0) rt_buffer_add_byte(&w->text, ' ');
    write_value(w, entry->value, self);
  }
  if (written > 0) break_line(w, self->depth - 1);
  rt_buffer_add_byte(&w->text, '}');
}

static void write_value(writer *w, rt_value value, const ancestor *outer) {
  if (rt_is_string(value)) {
    write_string(&w->text, rt_as_string(value));
  } else if (rt_is_array(value) || rt_is_dict(value)) {
    ancestor self = {value, outer, outer ? outer->depth + 1 : 1};
    check_depth(&self);
    (rt_is_array(value) ? write_array : write_object)(w, &self);
  } else if (value == RT_NIL) {
    rt_buffer_add(&w->text, "null", 4);
  } else if (rt_is_bool(value) || (rt_is_number(value) && __builtin_isfinite(rt_number_value(value)))) {
    rt_buffer_display(&w->text, value);
  } else if (rt_is_number(value)) {
    rt_fail("json.dump: nan and inf are not representable in JSON");
  } else {
    rt_fail("json.dump: unsupported value kind");
  }
}

static size_t want_spacing(rt_value value, const char *what) {
  int64_t number = rt_want_int(value, what);
  if (number > MAX_INDENT) rt_fail("%s must be at most %d", what, MAX_INDENT);
  return number < 0 ? 0 : (size_t)number;
}

rt_value rtp_json_format(rt_value value, rt_value indent, rt_value level) {
  writer w;
  w.indent = want_spacing(indent, "json.emit: indent");
  w.first_level = want_spacing(level, "json.emit: level");
  rt_buffer_init(&w.text);
  write_value(&w, value, NULL);
  return rt_buffer_string(&w.text);
}
