/* Hashes of any value, for collections.Set. Values that are `==` hash alike. */
#include "core/internal.h"

/* Deeper contents do not count, so a cycle does no harm. */
enum { DEPTH = 4 };

static uint64_t mix(uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15u;
  return (bits ^ bits >> 29) * 0xBF58476D1CE4E5B9u;
}

static uint64_t hash(rt_value value, int depth);

static uint64_t hash_number(rt_value number) {
  int64_t whole;
  if (rt_whole_value(number, &whole)) return mix((uint64_t)whole);
  double real = rt_number_value(number);
  uint64_t bits;
  memcpy(&bits, &real, sizeof bits);
  return mix(bits);
}

static uint64_t hash_items(const rt_value *items, size_t count, int depth) {
  uint64_t total = count;
  for (size_t i = 0; depth > 0 && i < count; i++) total = mix(total + hash(items[i], depth - 1));
  return total;
}

/* A sum, because the order of the entries does not matter. */
static uint64_t hash_entries(rt_value dict, int depth) {
  uint64_t total = 0;
  uint32_t cursor = 0;
  for (const rt_entry *entry; depth > 0 && (entry = rt_dict_next(dict, &cursor));)
    total += mix(rt_hash(entry->key) + hash(entry->value, depth - 1));
  return total;
}

static bool holds_data(rt_value value) { return rt_is_object(value) && rt_holds_data(rt_object_class(value)); }

static uint64_t hash(rt_value value, int depth) {
  if (rt_is_small(value)) return mix((uint64_t)rt_small_value(value));
  if (rt_is_string(value)) return mix(rt_hash(value));
  if (rt_is_array(value)) return hash_items(rt_as_array(value)->items, rt_as_array(value)->length, depth);
  if (rt_is_number(value)) return hash_number(value);
  if (rt_is_dict(value)) return hash_entries(value, depth);
  if (rt_is_bytes(value)) return hash(rt_string_value(rt_as_bytes(value)), 0);
  if (rt_is_error(value)) return hash(rt_as_error(value)->message, 0);
  if (holds_data(value)) return hash_items(rt_slots(value), rt_object_class(value)->details->slot_count, depth);
  return mix(value);
}

rt_value rtp_hash_contents(rt_value value) { return RT_SMALL(hash(value, DEPTH) >> 33); }

/* For a value whose contents count and can change; nil for any other. */
rt_value rtp_hash_identity(rt_value value) {
  return rt_is_array(value) || rt_is_dict(value) || holds_data(value) ? RT_SMALL(mix(value) >> 33) : RT_NIL;
}
