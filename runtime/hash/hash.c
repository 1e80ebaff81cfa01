/* Hashes of any value, for collections.Set. Values that are `==` hash alike. */
#include "core/internal.h"

/* A value is hashed to a depth, so a cycle does no harm. The depth doubles while
 * there is more below and the containers stay few. Both depend on contents alone. */
enum { FIRST_DEPTH = 4, LAST_DEPTH = 256, SPARE_CONTAINERS = 256 };

static size_t containers, most_containers;
static bool is_cut_short;

static bool enter(size_t count, int depth) {
  if (++containers > most_containers) return false;
  is_cut_short |= depth == 0 && count > 0;
  return depth > 0;
}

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
  if (!enter(count, depth)) return total;
  for (size_t i = 0; i < count; i++) total = mix(total + hash(items[i], depth - 1));
  return total;
}

/* A sum, because the order of the entries does not matter. */
static uint64_t hash_entries(rt_value dict, int depth) {
  uint64_t total = 0;
  uint32_t cursor = 0;
  if (!enter(rt_as_dict(dict)->count, depth)) return total;
  for (const rt_entry *entry; (entry = rt_dict_next(dict, &cursor));)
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

static uint64_t hash_within(rt_value value, int depth, size_t most) {
  containers = 0;
  most_containers = most;
  is_cut_short = false;
  return hash(value, depth);
}

rt_value rtp_hash_contents(rt_value value) {
  uint64_t best = hash_within(value, FIRST_DEPTH, SIZE_MAX);
  size_t most = 8 * containers + SPARE_CONTAINERS;
  for (int depth = 2 * FIRST_DEPTH; is_cut_short && depth <= LAST_DEPTH; depth *= 2) {
    uint64_t deeper = hash_within(value, depth, most);
    if (containers > most) break;
    best = deeper;
  }
  return RT_SMALL(best >> 33);
}
