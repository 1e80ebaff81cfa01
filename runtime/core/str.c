/* Making strings, cutting and joining them.
 *
 * Text from outside may be invalid UTF-8. Every byte that does not continue a
 * sequence counts as a code point, and no operation reads past the end. */
#include "internal.h"

/* Room that strings share, filled from `first` up to `used`. A string at either
 * end of that is added to in place: older strings keep their bounds, so they do
 * not see the new bytes. */
typedef struct {
  uint32_t first, used, capacity;
  char data[];
} growable;

/* A string that is both growable and borrowed need not begin its room. */
typedef struct {
  rt_string string;
  growable *room;
} string_in_room;

enum { MIN_GROWABLE = 64, MIN_BORROWED = 256, MIN_JOINED_AROUND = 1024 };

size_t rt_count_runes(const char *data, size_t length) {
  const uint64_t low_bits = 0x0101010101010101;
  size_t runes = length, at = 0;
  for (; at + 8 <= length; at += 8) {
    uint64_t chunk;
    memcpy(&chunk, data + at, 8);
    runes -= (size_t)(((chunk >> 7 & ~chunk >> 6 & low_bits) * low_bits) >> 56);
  }
  for (; at < length; at++) runes -= rt_continues_rune(data[at]);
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

static growable *room_of(const rt_string *string) {
  if (!(string->flags & RT_STRING_GROWABLE)) return NULL;
  if (string->flags & RT_STRING_BORROWED) return ((const string_in_room *)string)->room;
  return (growable *)(string->data - offsetof(growable, data));
}

RT_INLINE rt_string *string_within(growable *room, const char *data, size_t length, size_t runes) {
  bool is_inside = room && data != room->data;
  rt_string *string = is_inside ? rt_alloc_inline(sizeof(string_in_room)) : rt_alloc_inline(sizeof *string);
  uint32_t flags = !room ? RT_STRING_BORROWED : RT_STRING_GROWABLE | RT_STRING_JOINED | (is_inside ? RT_STRING_BORROWED : 0);
  *string = (rt_string){data, (uint32_t)length, (uint32_t)runes, .flags = flags};
  if (is_inside) ((string_in_room *)string)->room = room;
  return string;
}

/* Most of a long string is borrowed, so that cutting words off its front does
 * not copy the rest each time. A small part is copied, and lets the whole go. */
rt_value rt_substring(const rt_string *string, size_t from_byte, size_t to_byte) {
  size_t length = to_byte - from_byte;
  if (length == string->length) return rt_string_value(string);
  const char *data = string->data + from_byte;
  bool is_plain = string->runes == string->length;
  if (RT_LIKELY(length < MIN_BORROWED) || length < string->length / 2)
    return rt_string_counted(data, length, is_plain ? length : rt_count_runes(data, length));
  size_t cut = is_plain ? string->length - length
                        : rt_count_runes(string->data, from_byte) + rt_count_runes(data + length, string->length - to_byte);
  rt_string *part = string_within(room_of(string), data, length, string->runes - cut);
  part->flags |= string->flags & RT_STRING_JOINED;
  return rt_string_value(part);
}

rt_value rt_string_slice(rt_string *string, size_t from_rune, size_t to_rune) {
  size_t start = rt_rune_offset(string, from_rune), end = rt_rune_offset(string, to_rune);
  return rt_substring(string, start, end > start ? end : start);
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

/* A room of twice the length that is needed, with a copy of the text at `first`. */
static growable *new_room(const rt_string *text, size_t length, size_t first) {
  size_t capacity = length > RT_MAX_LENGTH / 2 ? RT_MAX_LENGTH : 2 * length;
  growable *room = rt_alloc_raw(sizeof *room + capacity);
  room->capacity = (uint32_t)capacity;
  room->first = (uint32_t)first;
  room->used = (uint32_t)first + text->length;
  memcpy(room->data + first, text->data, text->length);
  return room;
}

/* Text that has grown at one end may go on at the other, so a new room shares
 * what is spare between them once that has happened. */
static size_t spare_for(size_t length) { return length > RT_MAX_LENGTH / 2 ? RT_MAX_LENGTH - length : length; }

static __attribute__((noinline)) rt_value append(const rt_string *left, const rt_string *right, size_t length) {
  growable *room = room_of(left);
  if (!room || left->data + left->length != room->data + room->used || room->capacity - room->used < right->length)
    room = new_room(left, length, room && room->first > 0 ? spare_for(length) / 2 : 0);
  rt_copy_bytes(room->data + room->used, right->data, right->length);
  room->used += right->length;
  rt_string *joined = string_within(room, room->data + room->used - length, length, (size_t)left->runes + right->runes);
  if (!(left->flags & RT_STRING_TWINNED)) {
    joined->cursor_rune = left->cursor_rune;
    joined->cursor_byte = left->cursor_byte;
  }
  return rt_string_value(joined);
}

static __attribute__((noinline)) rt_value prepend(const rt_string *left, const rt_string *right, size_t length) {
  growable *room = room_of(right);
  if (!room || right->data != room->data + room->first || room->first < left->length)
    room = new_room(right, length, left->length + spare_for(length) / 2);
  room->first -= left->length;
  rt_copy_bytes(room->data + room->first, left->data, left->length);
  return rt_string_value(string_within(room, room->data + room->first, length, (size_t)left->runes + right->runes));
}

static __attribute__((noinline)) rt_value concat_any(rt_value left_value, rt_value right_value) {
  const rt_string *left = rt_as_string(left_value), *right = rt_as_string(right_value);
  if (left->length == 0) return right_value;
  if (right->length == 0) return left_value;
  size_t length = (size_t)left->length + right->length;
  if (length >= MIN_GROWABLE && length <= RT_MAX_LENGTH) {
    if (right->length >= MIN_BORROWED && right->length / 8 > left->length && (right->flags & RT_STRING_JOINED))
      return prepend(left, right, length);
    if (left->flags & RT_STRING_JOINED) return append(left, right, length);
  }
  rt_string *joined = new_string(length, (size_t)left->runes + right->runes, RT_STRING_JOINED);
  rt_copy_bytes((char *)(joined + 1), left->data, left->length);
  rt_copy_bytes((char *)(joined + 1) + left->length, right->data, right->length);
  return rt_string_value(joined);
}

/* Two short texts are joined without a call, and so without saving a register. */
rt_value rt_concat(rt_value left_value, rt_value right_value) {
  const rt_string *left = rt_as_string(left_value), *right = rt_as_string(right_value);
  size_t before = left->length, after = right->length, size = sizeof *left + before + after + 1;
  if (before - 1 >= RT_SHORT_COPY || after - 1 >= RT_SHORT_COPY) return concat_any(left_value, right_value);
  rt_string *joined = rt_bump_if_room(rt_raw_runs, size);
  if (!joined) return concat_any(left_value, right_value);
  char *text = (char *)(joined + 1);
  const char *first = left->data, *second = right->data;
  *joined = (rt_string){text, (uint32_t)(before + after), left->runes + right->runes, .flags = RT_STRING_JOINED};
  rt_copy_bytes(text, first, before);
  rt_copy_bytes(text + before, second, after);
  return rt_string_value(joined);
}

RT_INLINE char *put_text(char *at, const rt_string *text) {
  rt_copy_bytes(at, text->data, text->length);
  return at + text->length;
}

/* "{text}more" is as much an append as text + "more" is. */
static __attribute__((noinline)) rt_value join_around(size_t count, const rt_value *parts, size_t longest) {
  rt_value before = rt_join_simple(longest, parts, RT_NIL);
  rt_value after = rt_join_simple(count - longest - 1, parts + longest + 1, RT_NIL);
  return rt_concat(before, rt_concat(parts[longest], after));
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
  uint32_t flags = 0;
  for (size_t index = 0; RT_UNLIKELY(length >= MIN_JOINED_AROUND) && !between && index < count; index++) {
    if (!rt_is_string(parts[index]) || rt_as_string(parts[index])->length <= length - length / 8) continue;
    if (rt_as_string(parts[index])->flags & RT_STRING_JOINED) return join_around(count, parts, index);
    flags = RT_STRING_JOINED;
  }
  rt_string *joined = new_string((size_t)length, (size_t)runes, flags);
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

rt_value rt_rune_at(const rt_string *string, size_t offset) {
  if (offset >= string->length) return RT_NIL;
  size_t width = rt_rune_width(string, offset);
  return width == 1 ? rt_char((unsigned char)string->data[offset]) : rt_string_counted(string->data + offset, width, 1);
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
    if (!rt_continues_rune((char)bytes[index])) return 0;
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
