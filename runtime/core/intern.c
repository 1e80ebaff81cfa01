/* Hashing, and the table of interned strings: literals and member names. */
#include <stdlib.h>

#include "internal.h"

enum { STRINGS_A_CHUNK = 256 };

rt_string rt_single_bytes[256];

static char every_byte[256];
static rt_string **table;
static size_t table_size, table_count;

RT_INLINE uint64_t mix(uint64_t state, uint64_t input) {
  uint64_t high, low = rt_multiply_wide(state ^ input, 0x9e3779b97f4a7c15, &high);
  return low ^ high;
}

uint32_t rt_hash_bytes(const char *data, size_t length) {
  uint64_t state = 0x2545f4914f6cdd1d * (length + 1);
  if (length >= 8) {
    for (size_t at = 0; at + 8 < length; at += 8) state = mix(state, rt_load_bytes(data + at, 8));
    state = mix(state, rt_load_bytes(data + length - 8, 8));
  } else {
    state = mix(state, rt_load_few_bytes(data, length));
  }
  uint32_t hash = (uint32_t)(state ^ state >> 32);
  return hash ? hash : 1;
}

RT_INLINE rt_string **place_of(const char *data, size_t length, uint32_t hash) {
  for (size_t at = hash;; at++) {
    rt_string **place = &table[at & (table_size - 1)], *held = *place;
    if (!held || (held->hash == hash && held->length == length && rt_same_bytes(held->data, data, length)))
      return place;
  }
}

static void grow_table(void) {
  rt_string **old = table;
  size_t old_size = table_size;
  table_size = old_size ? 4 * old_size : 1024;
  table = rt_permanent(table_size, sizeof *table);
  for (size_t at = 0; at < old_size; at++)
    if (old[at]) *place_of(old[at]->data, old[at]->length, old[at]->hash) = old[at];
  free(old);
}

static rt_string interned(const char *data, size_t length, size_t runes, uint32_t hash) {
  return (rt_string){data, (uint32_t)length, (uint32_t)runes, hash, .flags = RT_STRING_INTERNED};
}

void rt_strings_init(void) {
  grow_table();
  for (size_t byte = 0; byte < 256; byte++) {
    every_byte[byte] = (char)byte;
    const char *data = &every_byte[byte];
    rt_single_bytes[byte] = interned(data, 1, rt_count_runes(data, 1), rt_hash_bytes(data, 1));
  }
}

static rt_string *permanent_string(void) {
  static rt_string *chunk;
  static size_t left;
  if (left == 0) {
    chunk = rt_permanent(STRINGS_A_CHUNK, sizeof *chunk);
    left = STRINGS_A_CHUNK;
  }
  return &chunk[--left];
}

rt_value rt_intern(const char *data, size_t length) {
  if (length == 1) return rt_char((unsigned char)data[0]);
  if (2 * table_count >= table_size) grow_table();
  uint32_t hash = rt_hash_bytes(data, length);
  rt_string **place = place_of(data, length, hash);
  if (!*place) {
    *place = permanent_string();
    **place = interned(data, length, rt_count_runes(data, length), hash);
    table_count++;
  }
  return rt_string_value(*place);
}

rt_value rt_find_interned(rt_value value) {
  if (!rt_is_string(value)) return RT_NIL;
  rt_string *string = rt_as_string(value);
  if (string->flags & RT_STRING_INTERNED) return value;
  if (string->flags & RT_STRING_TWINNED) return string->twin;
  const rt_string *found = *place_of(string->data, string->length, rt_hash(value));
  if (!found) return RT_NIL;
  if (string->runes == string->length) {
    string->twin = rt_string_value(found);
    string->flags |= RT_STRING_TWINNED;
  }
  return rt_string_value(found);
}
