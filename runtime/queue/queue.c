/* The binary heap of collections.PriorityQueue, in which no value leaves before
 * its parent. Each of `values` has two of `keys`: its priority, which is a
 * number, and the small integer that tells when it came. */
#include "core/internal.h"

typedef struct {
  rt_value priority, arrival;
} key;

static __attribute__((noinline)) bool before_slowly(key left, key right) {
  int order = rt_compare_numbers(left.priority, right.priority);
  return order == 0 ? left.arrival < right.arrival : order < 0;
}

RT_INLINE bool before(key left, key right) {
  if (rt_is_small(left.priority & right.priority))
    return ((int64_t)left.priority < (int64_t)right.priority) | ((left.priority == right.priority) & (left.arrival < right.arrival));
  if (!rt_is_flonum(left.priority) || !rt_is_flonum(right.priority)) return before_slowly(left, right);
  double a = rt_flonum_value(left.priority), b = rt_flonum_value(right.priority);
  return (a < b) | ((a == b) & (left.arrival < right.arrival));
}

/* Gives the value that was pushed last its key, and its place. */
rt_value rtp_queue_rise(rt_value key_array, rt_value value_array, rt_value priority, rt_value arrival) {
  rt_array_push(key_array, priority);
  rt_array_push(key_array, arrival);
  key *keys = (key *)rt_as_array(key_array)->items, rising = {priority, arrival};
  rt_value *values = rt_as_array(value_array)->items;
  size_t at = rt_as_array(value_array)->length - 1;
  rt_value value = values[at];
  for (; at > 0 && before(rising, keys[(at - 1) / 2]); at = (at - 1) / 2) {
    keys[at] = keys[(at - 1) / 2];
    values[at] = values[(at - 1) / 2];
  }
  keys[at] = rising;
  values[at] = value;
  return RT_NIL;
}

/* Removes the first value, which there must be. */
rt_value rtp_queue_drop(rt_value key_array, rt_value value_array) {
  key *keys = (key *)rt_as_array(key_array)->items;
  rt_value *values = rt_as_array(value_array)->items;
  size_t count = --rt_as_array(value_array)->length, at = 0;
  rt_as_array(key_array)->length -= 2;
  key sinking = keys[count];
  for (size_t child; (child = 2 * at + 1) < count; at = child) {
    child += child + 1 < count && before(keys[child + 1], keys[child]);
    if (!before(keys[child], sinking)) break;
    keys[at] = keys[child];
    values[at] = values[child];
  }
  keys[at] = sinking;
  values[at] = values[count];
  keys[count] = (key){RT_NIL, RT_NIL};
  values[count] = RT_NIL;
  return RT_NIL;
}
