#ifndef RT_ARRAY_H
#define RT_ARRAY_H

#include "value.h"

/* The items of a short array follow it in the same block.
 *
 * A slice that keeps nearly all of a long array shares its items, so that taking
 * the first off a queue does not copy the rest. Both then have a capacity of
 * zero, and whoever writes to an item calls rt_array_own first. */
typedef struct {
  _Alignas(16) rt_value *items;
  uint32_t length, capacity;
} rt_array;

RT_INLINE rt_array *rt_as_array(rt_value value) { return (rt_array *)(uintptr_t)(value - RT_TAG_ARRAY); }
RT_INLINE rt_value rt_array_value(const rt_array *array) { return (uintptr_t)array + RT_TAG_ARRAY; }

RT_INLINE rt_value rt_item_or_missing(rt_value array, size_t position) {
  if (position >= rt_as_array(array)->length) return RT_MISSING;
  rt_value item = rt_as_array(array)->items[position];
  if (item == RT_MISSING) __builtin_unreachable();
  return item;
}

RT_INLINE bool rt_may_write(const rt_array *array, uint64_t position) {
  return position < array->length && position < array->capacity;
}

/* Gives the array items of its own, if it shares them. */
void rt_array_own(rt_array *array);

/* An empty array with room for `capacity` items. */
rt_value rt_array_new(size_t capacity);
rt_value rt_array_of(size_t count, const rt_value *items);
void rt_array_push(rt_value array, rt_value item);

/* For `a, b = value`: the items of an array that has exactly `count`. */
const rt_value *rt_unpack(rt_value value, size_t count, rt_site site);

#endif
