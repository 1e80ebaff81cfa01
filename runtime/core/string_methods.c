#include <stdlib.h>

#include "internal.h"

/* The offset of the first match at or after `from`, or -1. */
static ptrdiff_t find(const rt_string *text, const rt_string *part, size_t from) {
  if (part->length == 0) return (ptrdiff_t)from;
  while (from + part->length <= text->length) {
    const char *start = memchr(text->data + from, part->data[0], text->length - part->length - from + 1);
    if (!start) break;
    if (part->length == 1 || rt_same_bytes(start, part->data, part->length)) return start - text->data;
    from = (size_t)(start - text->data) + 1;
  }
  return -1;
}

static rt_value string_len(rt_value self) { return RT_SMALL(rt_as_string(self)->runes); }
static rt_value string_byte_len(rt_value self) { return RT_SMALL(rt_as_string(self)->length); }

static rt_value string_slice(rt_value self, rt_value from, rt_value to) {
  rt_string *text = rt_as_string(self);
  size_t bounds[2];
  rt_slice_bounds(from, to, text->runes, "string.slice", bounds);
  return rt_string_slice(text, bounds[0], bounds[1]);
}

static rt_value string_index_of(rt_value self, rt_value part_value, rt_value from_value) {
  rt_string *text = rt_as_string(self);
  const rt_string *part = rt_want_string(part_value, "string.index_of: argument");
  int64_t from = from_value == RT_MISSING ? 0 : rt_want_int(from_value, "string.index_of: start");
  if (from < 0) rt_fail("string.index_of does not support negative indexes");
  if (from > text->runes) return RT_SMALL(-1);
  size_t start = rt_rune_offset(text, (size_t)from);
  ptrdiff_t found = find(text, part, start);
  if (found < 0 || text->runes == text->length) return RT_SMALL(found);
  return RT_SMALL((size_t)from + rt_count_runes(text->data + start, (size_t)found - start));
}

static rt_value string_contains(rt_value self, rt_value part_value) {
  const rt_string *text = rt_as_string(self);
  if (rt_is_letter(part_value)) return rt_bool(memchr(text->data, *rt_as_string(part_value)->data, text->length));
  return rt_bool(find(text, rt_want_string(part_value, "string.contains: argument"), 0) >= 0);
}

static rt_value string_starts_with(rt_value self, rt_value part_value) {
  const rt_string *text = rt_as_string(self), *part = rt_want_string(part_value, "string.starts_with: argument");
  return rt_bool(part->length <= text->length && rt_same_bytes(text->data, part->data, part->length));
}

static rt_value string_ends_with(rt_value self, rt_value part_value) {
  const rt_string *text = rt_as_string(self), *part = rt_want_string(part_value, "string.ends_with: argument");
  return rt_bool(part->length <= text->length &&
                 rt_same_bytes(text->data + text->length - part->length, part->data, part->length));
}

/* A carriage return is not blank: existing programs rely on `trim` keeping it. */
static bool is_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\n'; }

static size_t leading_blanks(const rt_string *text) {
  size_t count = 0;
  while (count < text->length && is_blank(text->data[count])) count++;
  return count;
}

static rt_value string_trim(rt_value self) {
  const rt_string *text = rt_as_string(self);
  size_t start = leading_blanks(text), end = text->length;
  while (end > start && is_blank(text->data[end - 1])) end--;
  return rt_substring(text, start, end);
}

static rt_value string_is_blank(rt_value self) {
  return rt_bool(leading_blanks(rt_as_string(self)) == rt_as_string(self)->length);
}

static rt_value string_is_present(rt_value self) { return rt_bool(string_is_blank(self) == RT_FALSE); }

static rt_value string_replace(rt_value self, rt_value old_value, rt_value new_value) {
  const rt_string *text = rt_as_string(self), *old = rt_want_string(old_value, "string.replace: old text");
  const rt_string *new = rt_want_string(new_value, "string.replace: new text");
  ptrdiff_t found = old->length == 0 ? -1 : find(text, old, 0);
  if (found < 0) return self;
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  size_t copied = 0;
  for (; found >= 0; found = find(text, old, copied)) {
    rt_buffer_add(&buffer, text->data + copied, (size_t)found - copied);
    rt_buffer_add(&buffer, new->data, new->length);
    copied = (size_t)found + old->length;
  }
  rt_buffer_add(&buffer, text->data + copied, text->length - copied);
  return rt_buffer_string(&buffer);
}

static rt_value string_chars(rt_value self) {
  const rt_string *text = rt_as_string(self);
  rt_value chars = rt_array_new(text->runes);
  if (text->runes == text->length) {
    for (size_t at = 0; at < text->length; at++) rt_as_array(chars)->items[at] = rt_char((unsigned char)text->data[at]);
    rt_as_array(chars)->length = text->length;
    return chars;
  }
  for (size_t offset = 0; offset < text->length;) {
    rt_value rune = rt_rune_at(text, offset);
    rt_array_push(chars, rune);
    offset += rt_as_string(rune)->length;
  }
  return chars;
}

static rt_value string_split(rt_value self, rt_value separator_value) {
  const rt_string *text = rt_as_string(self), *separator = rt_want_string(separator_value, "string.split: separator");
  if (separator->length == 0) return string_chars(self);
  rt_value pieces = rt_array_new(6);
  size_t start = 0;
  for (ptrdiff_t found; (found = find(text, separator, start)) >= 0; start = (size_t)found + separator->length)
    rt_array_push(pieces, rt_substring(text, start, (size_t)found));
  rt_array_push(pieces, rt_substring(text, start, text->length));
  return pieces;
}

static rt_value string_lines(rt_value self) {
  const rt_string *text = rt_as_string(self);
  rt_value lines = rt_array_new(6);
  if (text->length == 0) return lines;
  size_t length = text->length;
  while (length > 0 && (text->data[length - 1] == '\n' || text->data[length - 1] == '\r')) length--;
  for (size_t start = 0, end; start <= length; start = end + 1) {
    const char *newline = memchr(text->data + start, '\n', length - start);
    end = newline ? (size_t)(newline - text->data) : length;
    rt_array_push(lines, rt_substring(text, start, end - (end > start && text->data[end - 1] == '\r')));
  }
  return lines;
}

static rt_value swap_case(rt_value self, char first_letter) {
  const rt_string *text = rt_as_string(self);
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  char *swapped = rt_buffer_reserve(&buffer, text->length);
  for (size_t at = 0; at < text->length; at++) {
    char byte = text->data[at];
    swapped[at] = byte >= first_letter && byte < first_letter + 26 ? byte ^ 0x20 : byte;
  }
  return rt_string_counted(swapped, text->length, text->runes);
}

static rt_value string_upper(rt_value self) { return swap_case(self, 'a'); }
static rt_value string_lower(rt_value self) { return swap_case(self, 'A'); }

static rt_value string_to_i(rt_value self) {
  const rt_string *text = rt_as_string(self);
  int64_t number = 0;
  for (size_t at = 0; at < text->length; at++) {
    unsigned digit = (unsigned char)text->data[at] - (unsigned)'0';
    if (digit > 9 || at == 18) return rt_int(strtoll(rt_c_string(self), NULL, 10));
    number = 10 * number + digit;
  }
  return RT_SMALL(number);
}

static rt_value string_to_f(rt_value self) { return rt_float(strtod(rt_c_string(self), NULL)); }

const rt_function rt_string_methods[] = {
    RT_METHOD("len", string_len, 0),
    RT_METHOD("char_len", string_len, 0),
    RT_METHOD("byte_len", string_byte_len, 0),
    RT_METHOD("slice", string_slice, 2),
    RT_METHOD_OPTIONAL("index_of", string_index_of, 2, 1),
    RT_METHOD("contains", string_contains, 1),
    RT_METHOD("starts_with", string_starts_with, 1),
    RT_METHOD("ends_with", string_ends_with, 1),
    RT_METHOD("trim", string_trim, 0),
    RT_METHOD("blank?", string_is_blank, 0),
    RT_METHOD("present?", string_is_present, 0),
    RT_METHOD("replace", string_replace, 2),
    RT_METHOD("split", string_split, 1),
    RT_METHOD("lines", string_lines, 0),
    RT_METHOD("chars", string_chars, 0),
    RT_METHOD("bytes", rt_bytes_sharing, 0),
    RT_METHOD("upper", string_upper, 0),
    RT_METHOD("lower", string_lower, 0),
    RT_METHOD("to_i", string_to_i, 0),
    RT_METHOD("to_f", string_to_f, 0),
    RT_METHOD("to_number", string_to_f, 0),
    RT_METHOD("equal?", rt_method_equal, 1),
    RT_COMPARABLE_METHODS,
    RT_ITERABLE_METHODS,
    {0},
};
