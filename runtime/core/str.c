/* Making strings, joining them, and finding code points in them.
 *
 * Text from outside may be invalid UTF-8. Every byte that does not continue a
 * sequence counts as a code point, and no operation reads past the end. */
#include "internal.h"

/* Room that strings share. One that ends at `used` is appended to in place: the
 * older string keeps its length, so it does not see the new bytes. */
typedef struct {
  uint32_t used, capacity;
  char data[];
} growable;

enum { MIN_GROWABLE = 64, MIN_BORROWED = 256 };

RT_INLINE bool continues_rune(char byte) { return (byte & 0xc0) == 0x80; }

size_t rt_count_runes(const char *data, size_t length) {
  const uint64_t low_bits = 0x0101010101010101;
  size_t runes = length, at = 0;
  for (; at + 8 <= length; at += 8) {
    uint64_t chunk;
    memcpy(&chunk, data + at, 8);
    runes -= (size_t)(((chunk >> 7 & ~chunk >> 6 & low_bits) * low_bits) >> 56);
  }
  for (; at < length; at++) runes -= continues_rune(data[at]);
  return runes;
}

RT_INLINE rt_string *new_string(size_t length, size_t runes, uint32_t flags) {
  if (RT_UNLIKELY(length > RT_MAX_LENGTH)) rt_fail("text is longer than the limit of %zu bytes", RT_MAX_LENGTH);
  /* The spare byte is for rt_terminated_text. */
  rt_string *string = rt_alloc_raw_inline(sizeof *string + length + 1);
  *string = (rt_string){(char *)(string + 1), (uint32_t)length, (uint32_t)runes, .flags = flags};
  return string;
}

rt_value rt_string_counted(const char *data, size_t length, size_t runes) {
  if (length == 1) return rt_char((unsigned char)data[0]);
  rt_string *string = new_string(length, runes, 0);
  rt_copy_bytes((char *)(string + 1), data, length);
  return rt_string_value(string);
}

rt_value rt_string_from(const char *data, size_t length) {
  return rt_string_counted(data, length, rt_count_runes(data, length));
}

rt_value rt_string_from_c(const char *text) { return rt_string_from(text, strlen(text)); }

rt_value rt_substring(const rt_string *string, size_t from_byte, size_t to_byte) {
  size_t length = to_byte - from_byte;
  if (length == string->length) return rt_string_value(string);
  const char *data = string->data + from_byte;
  return rt_string_counted(data, length, string->runes == string->length ? length : rt_count_runes(data, length));
}

/* Most of a long string is borrowed, so that cutting words off its front does
 * not copy the rest each time. A small part is copied, and lets the whole go. */
rt_value rt_string_slice(rt_string *string, size_t from_rune, size_t to_rune) {
  size_t start = rt_rune_offset(string, from_rune), end = rt_rune_offset(string, to_rune);
  size_t length = end > start ? end - start : 0;
  if (length < MIN_BORROWED || length < string->length / 2) return rt_substring(string, start, start + length);
  rt_string *part = rt_alloc_inline(sizeof *part);
  *part = (rt_string){string->data + start, (uint32_t)length, (uint32_t)(to_rune - from_rune), .flags = RT_STRING_BORROWED};
  return rt_string_value(part);
}

const char *rt_c_string(rt_value value) {
  const rt_string *string = rt_as_string(value);
  char *text = rt_alloc_raw((size_t)string->length + 1);
  memcpy(text, string->data, string->length);
  text[string->length] = 0;
  return text;
}

const char *rt_terminated_text(rt_value value) {
  rt_string *string = rt_as_string(value);
  if (string->flags & RT_STRING_TERMINATED) return string->data;
  if (string->flags & RT_STRING_INTERNED)
    string->data = memcpy(rt_permanent((size_t)string->length + 1, 1), string->data, string->length);
  else if (string->flags & (RT_STRING_GROWABLE | RT_STRING_BORROWED))
    string->data = rt_c_string(value);
  else
    ((char *)(string + 1))[string->length] = 0;
  string->flags = (string->flags & ~(uint32_t)RT_STRING_GROWABLE) | RT_STRING_TERMINATED;
  return string->data;
}

static growable *room_behind(const rt_string *left, size_t length) {
  if (left->flags & RT_STRING_GROWABLE) {
    growable *room = (growable *)(left->data - offsetof(growable, data));
    if (room->used == left->length && room->capacity >= length) return room;
  }
  size_t capacity = length > RT_MAX_LENGTH / 2 ? RT_MAX_LENGTH : 2 * length;
  growable *room = rt_alloc_raw(sizeof *room + capacity);
  room->capacity = (uint32_t)capacity;
  memcpy(room->data, left->data, left->length);
  return room;
}

static __attribute__((noinline)) rt_value append(const rt_string *left, const rt_string *right, size_t length) {
  growable *room = room_behind(left, length);
  rt_copy_bytes(room->data + left->length, right->data, right->length);
  room->used = (uint32_t)length;
  rt_string *joined = rt_alloc_inline(sizeof *joined);
  *joined = (rt_string){.data = room->data,
                        .length = (uint32_t)length,
                        .runes = left->runes + right->runes,
                        .flags = RT_STRING_JOINED | RT_STRING_GROWABLE,
                        .cursor_rune = left->cursor_rune,
                        .cursor_byte = left->cursor_byte};
  return rt_string_value(joined);
}

rt_value rt_concat(rt_value left_value, rt_value right_value) {
  const rt_string *left = rt_as_string(left_value), *right = rt_as_string(right_value);
  if (left->length == 0) return right_value;
  if (right->length == 0) return left_value;
  size_t length = (size_t)left->length + right->length;
  if (length >= MIN_GROWABLE && length <= RT_MAX_LENGTH && (left->flags & RT_STRING_JOINED))
    return append(left, right, length);
  rt_string *joined = new_string(length, (size_t)left->runes + right->runes, RT_STRING_JOINED);
  rt_copy_bytes((char *)(joined + 1), left->data, left->length);
  rt_copy_bytes((char *)(joined + 1) + left->length, right->data, right->length);
  return rt_string_value(joined);
}

RT_INLINE char *put_text(char *at, const rt_string *text) {
  rt_copy_bytes(at, text->data, text->length);
  return at + text->length;
}

/* Joins strings and small integers with one allocation and no counting of code
 * points. RT_MISSING when a part is of another kind. */
rt_value rt_join_simple(size_t count, const rt_value *parts, rt_value separator) {
  const rt_string *between = separator == RT_NIL || count == 0 ? NULL : rt_as_string(separator);
  uint64_t length = between ? (uint64_t)between->length * (count - 1) : 0;
  uint64_t runes = between ? (uint64_t)between->runes * (count - 1) : 0;
  for (size_t index = 0; index < count; index++) {
    rt_value part = parts[index];
    if (!rt_is_string(part) && !rt_is_small(part)) return RT_MISSING;
    size_t width = rt_is_small(part) ? rt_int_width(rt_small_value(part)) : rt_as_string(part)->length;
    length += width;
    runes += rt_is_small(part) ? width : rt_as_string(part)->runes;
  }
  if (length > RT_MAX_LENGTH) return RT_MISSING;
  rt_string *joined = new_string((size_t)length, (size_t)runes, 0);
  char *at = (char *)(joined + 1);
  for (size_t index = 0; index < count; index++) {
    if (between && index > 0) at = put_text(at, between);
    if (rt_is_small(parts[index]))
      at += rt_format_int(rt_small_value(parts[index]), at);
    else
      at = put_text(at, rt_as_string(parts[index]));
  }
  return length == 1 ? rt_char((unsigned char)joined->data[0]) : rt_string_value(joined);
}

bool rt_strings_equal(rt_value left_value, rt_value right_value) {
  const rt_string *left = rt_as_string(left_value), *right = rt_as_string(right_value);
  if (left == right) return true;
  if (left->length != right->length || (left->flags & right->flags & RT_STRING_INTERNED)) return false;
  return rt_same_bytes(left->data, right->data, left->length);
}

int rt_compare_strings(rt_value left_value, rt_value right_value) {
  const rt_string *left = rt_as_string(left_value), *right = rt_as_string(right_value);
  if (left->length > 0 && right->length > 0 && left->data[0] != right->data[0])
    return (unsigned char)left->data[0] < (unsigned char)right->data[0] ? -1 : 1;
  int order = memcmp(left->data, right->data, left->length < right->length ? left->length : right->length);
  if (order != 0) return order < 0 ? -1 : 1;
  return (left->length > right->length) - (left->length < right->length);
}

size_t rt_rune_width(const rt_string *string, size_t offset) {
  size_t end = offset + 1;
  while (end < string->length && continues_rune(string->data[end])) end++;
  return end - offset;
}

/* Walks from the nearest of the start, the cursor and the end. */
size_t rt_rune_offset(rt_string *string, size_t rune) {
  if (string->runes == string->length) return rune;
  if (rune >= string->runes) return string->length;
  size_t at_rune = string->cursor_rune, at_byte = string->cursor_byte;
  if (rune < at_rune / 2) {
    at_rune = at_byte = 0;
  } else if (rune > at_rune && rune - at_rune > string->runes - rune) {
    at_rune = string->runes;
    at_byte = string->length;
  }
  while (at_byte < string->length && continues_rune(string->data[at_byte])) at_byte++;
  for (; at_rune < rune && at_byte < string->length; at_rune++) at_byte += rt_rune_width(string, at_byte);
  for (; at_rune > rune && at_byte > 0; at_rune--)
    do at_byte--;
    while (at_byte > 0 && continues_rune(string->data[at_byte]));
  string->cursor_rune = (uint32_t)at_rune;
  string->cursor_byte = (uint32_t)at_byte;
  return at_byte;
}

rt_value rt_rune_at(const rt_string *string, size_t offset) {
  if (offset >= string->length) return RT_NIL;
  return rt_string_counted(string->data + offset, rt_rune_width(string, offset), 1);
}

rt_value rt_wide_letter(rt_string *string, size_t position) {
  size_t offset = string->cursor_byte;
  /* In order, and just after a one-byte code point, there is nothing to walk. */
  bool follows = position == (size_t)string->cursor_rune + 1 && offset + 1 < string->length &&
                 !continues_rune(string->data[offset]) && !continues_rune(string->data[offset + 1]);
  if (follows) {
    string->cursor_rune++;
    string->cursor_byte = (uint32_t)++offset;
  } else {
    offset = rt_rune_offset(string, position);
  }
  bool is_single = offset + 1 < string->length && !continues_rune(string->data[offset + 1]);
  return is_single ? rt_char((unsigned char)string->data[offset]) : rt_rune_at(string, offset);
}

/* The length of the valid sequence that begins with a byte above 127, or 0. */
static size_t sequence_length(const unsigned char *bytes, size_t available) {
  unsigned char lead = bytes[0];
  size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || length > available) return 0;
  unsigned char lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  unsigned char highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (bytes[1] < lowest || bytes[1] > highest) return 0;
  for (size_t index = 2; index < length; index++)
    if (!continues_rune((char)bytes[index])) return 0;
  return length;
}

size_t rt_utf8_missing(const char *text, size_t length) {
  for (size_t present = 1; present <= 3 && present <= length; present++) {
    unsigned char byte = (unsigned char)text[length - present];
    if ((byte & 0xC0) == 0x80) continue;
    size_t needed = byte > 0xF4 ? 1 : byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC2 ? 2 : 1;
    return needed > present ? needed - present : 0;
  }
  return 0;
}

ptrdiff_t rt_invalid_utf8_at(const char *data, size_t length) {
  const unsigned char *bytes = (const unsigned char *)data;
  for (size_t at = 0; at < length;) {
    size_t width = bytes[at] < 0x80 ? 1 : sequence_length(bytes + at, length - at);
    if (width == 0) return (ptrdiff_t)at;
    at += width;
  }
  return -1;
}
