/* Finding a code point in a string that is not ASCII.
 *
 * A string remembers the last position found, which serves reading in order.
 * Text that is read at distant places gets landmarks: the offset of every
 * sixteenth code point. They belong to an address, so a string shares them with
 * those appended to it, and a collection, which may reuse it, forgets them. */
#include <stdlib.h>

#include "internal.h"

enum { STRIDE = 16, SHORT_WALK = 2 * STRIDE };

typedef struct {
  const char *data;
  uint32_t *offsets;
  size_t count, capacity;
  size_t walked; /* without landmarks; they are made once that has cost as much */
} landmarks;

static landmarks *table;
static size_t table_size, table_used;

void rt_forget_landmarks(void) {
  for (size_t at = 0; at < table_size; at++) free(table[at].offsets);
  free(table);
  table = NULL;
  table_size = table_used = 0;
}

static landmarks *slot_for(const char *data) {
  size_t at = (size_t)((uintptr_t)data * 0x9E3779B97F4A7C15u >> 32) & (table_size - 1);
  while (table[at].data && table[at].data != data) at = (at + 1) & (table_size - 1);
  return &table[at];
}

static landmarks *landmarks_of(const char *data) {
  if (2 * table_used >= table_size) {
    landmarks *old = table;
    size_t old_size = table_size;
    table_size = old_size ? 2 * old_size : 16;
    table = rt_permanent(table_size, sizeof *table);
    for (size_t at = 0; at < old_size; at++)
      if (old[at].data) *slot_for(old[at].data) = old[at];
    free(old);
  }
  landmarks *marks = slot_for(data);
  table_used += !marks->data;
  marks->data = data;
  return marks;
}

/* The offset of the code point that is `count` after the one at `offset`. */
static size_t forward(const rt_string *string, size_t offset, size_t count) {
  while (offset < string->length && rt_continues_rune(string->data[offset])) offset++;
  for (; count > 0 && offset < string->length; count--) offset += rt_rune_width(string, offset);
  return offset;
}

static size_t backward(const rt_string *string, size_t offset, size_t count) {
  for (; count > 0 && offset > 0; count--)
    do offset--;
    while (offset > 0 && rt_continues_rune(string->data[offset]));
  return offset;
}

static void extend(landmarks *marks, const rt_string *string, size_t count) {
  if (count > marks->capacity) {
    marks->capacity = 2 * count;
    marks->offsets = realloc(marks->offsets, marks->capacity * sizeof *marks->offsets);
    if (!marks->offsets) rt_fatal("TYA-E0900: out of memory");
  }
  for (size_t at = marks->count; at < count; at++)
    marks->offsets[at] = (uint32_t)(at == 0 ? forward(string, 0, 0) : forward(string, marks->offsets[at - 1], STRIDE));
  marks->count = count;
}

/* Moves the cursor to the landmark before `rune`, unless walking is still cheaper. */
static void approach(rt_string *string, size_t rune, size_t distance) {
  landmarks *marks = landmarks_of(string->data);
  size_t wanted = rune / STRIDE;
  if (wanted >= marks->count) {
    size_t cost = (wanted - marks->count) * STRIDE;
    marks->walked += distance;
    if (marks->walked < cost) return;
    marks->walked -= cost;
    extend(marks, string, wanted + 1);
  }
  string->cursor_rune = (uint32_t)(wanted * STRIDE);
  string->cursor_byte = marks->offsets[wanted];
}

static size_t distance_to(const rt_string *string, size_t rune) {
  return rune > string->cursor_rune ? rune - string->cursor_rune : string->cursor_rune - rune;
}

size_t rt_rune_offset(rt_string *string, size_t rune) {
  if (string->runes == string->length) return rune;
  if (rune >= string->runes) return string->length;
  if (rune < distance_to(string, rune)) string->cursor_rune = string->cursor_byte = 0;
  if (string->runes - rune < distance_to(string, rune)) {
    string->cursor_rune = string->runes;
    string->cursor_byte = string->length;
  }
  if (distance_to(string, rune) > SHORT_WALK) approach(string, rune, distance_to(string, rune));
  size_t distance = distance_to(string, rune), offset = forward(string, string->cursor_byte, 0);
  offset = rune >= string->cursor_rune ? forward(string, offset, distance) : backward(string, offset, distance);
  string->cursor_rune = (uint32_t)rune;
  string->cursor_byte = (uint32_t)offset;
  return offset;
}

static __attribute__((noinline)) rt_value letter_anywhere(rt_string *string, size_t position) {
  return rt_rune_at(string, rt_rune_offset(string, position));
}

rt_value rt_wide_letter(rt_string *string, size_t position) {
  size_t offset = (size_t)string->cursor_byte + 1;
  const char *at = string->data + offset;
  /* In order, and among one-byte code points, there is nothing to walk. */
  bool follows = position == (size_t)string->cursor_rune + 1 && offset + 1 < string->length && ((at[-1] | at[0]) & 0x80) == 0 &&
                 !rt_continues_rune(at[1]);
  if (!follows) return letter_anywhere(string, position);
  string->cursor_rune = (uint32_t)position;
  string->cursor_byte = (uint32_t)offset;
  return rt_char((unsigned char)*at);
}
