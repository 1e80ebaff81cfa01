/* The binary heap of collections.PriorityQueue, in which no value leaves before
 * its parent. It lies in an array, four items to an entry. */
#include "core/internal.h"

/* `high` and `low` are small integers, which together order all entries: by
 * priority, and then by arrival. Comparing them takes no branch. */
typedef struct {
  rt_value value, priority, high, low;
} entry;

enum { ENTRY_ITEMS = sizeof(entry) / sizeof(rt_value), ARRIVAL_BITS = 50, EXCESS_BITS = 11 };

RT_INLINE bool before(const entry *left, const entry *right) { return left->high < right->high + (left->low < right->low); }

/* How far a long integer lies above the float that it rounds to: within 512 either way. */
static int64_t excess_of(rt_value priority, double real) {
  if (!rt_is_int(priority)) return 0;
  int64_t integer = rt_int_value(priority);
  return real >= 0x1p63 ? integer - INT64_MAX - 1 : integer - (int64_t)real;
}

RT_INLINE entry entry_for(rt_value value, rt_value priority, rt_value arrival) {
  double real = rt_is_flonum(priority) ? rt_flonum_value(priority) : rt_number_value(priority);
  uint64_t rank = real == real ? rt_float_rank(real) : UINT64_MAX - 2;
  int64_t excess = __builtin_fabs(real) < 0x1p53 ? 0 : excess_of(priority, real);
  uint64_t rest = (rank & 1) << EXCESS_BITS | (uint64_t)(excess + (1 << (EXCESS_BITS - 1)));
  return (entry){value, priority, rank | 1, rest << (ARRIVAL_BITS + 1) | arrival};
}

RT_INLINE void rise(entry *entries, size_t at, entry rising) {
  for (; at > 0 && before(&rising, &entries[(at - 1) / 2]); at = (at - 1) / 2) entries[at] = entries[(at - 1) / 2];
  entries[at] = rising;
}

rt_value rtp_queue_add(rt_value heap, rt_value value, rt_value priority, rt_value arrival) {
  rt_array *array = rt_as_array(heap);
  size_t at = array->length / ENTRY_ITEMS;
  if (RT_LIKELY(array->capacity - array->length >= ENTRY_ITEMS))
    array->length += ENTRY_ITEMS;
  else
    for (size_t item = 0; item < ENTRY_ITEMS; item++) rt_array_push(heap, RT_NIL);
  rise((entry *)array->items, at, entry_for(value, priority, arrival));
  return RT_NIL;
}

/* Removes the first entry, which there must be. The last one fills the gap, and
 * belongs near the bottom, so the gap sinks all the way first. */
rt_value rtp_queue_drop(rt_value heap) {
  rt_array *array = rt_as_array(heap);
  entry *entries = (entry *)array->items;
  array->length -= ENTRY_ITEMS;
  size_t count = array->length / ENTRY_ITEMS, gap = 0;
  for (size_t child; (child = 2 * gap + 1) < count; gap = child) {
    __builtin_prefetch((const void *)((uintptr_t)entries + (2 * child + 1) * sizeof(entry)));
    __builtin_prefetch((const void *)((uintptr_t)entries + (2 * child + 3) * sizeof(entry)));
    child += (child + 1 < count) & before(&entries[child + 1], &entries[child]);
    entries[gap] = entries[child];
  }
  rise(entries, gap, entries[count]);
  entries[count] = (entry){0};
  return RT_NIL;
}
