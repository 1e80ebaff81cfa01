/* A stable radix sort by ranks of 64 bits. Each round spreads the ranks that
 * occur over about as many buckets as there are items, so it adapts to them. */
#include "internal.h"

enum { INSERTION_MAX = 24, MOST_BITS = 11 };

RT_INLINE void insertion_sort(rt_ranked *items, size_t count) {
  for (size_t next = 1; next < count; next++) {
    rt_ranked held = items[next];
    size_t at = next;
    for (; at > 0 && held.rank < items[at - 1].rank; at--) items[at] = items[at - 1];
    items[at] = held;
  }
}

/* Puts the items in the order of `(rank - least) >> shift`. */
static __attribute__((noinline)) void spread(rt_ranked *items, size_t count, rt_ranked *spare, uint64_t least, int shift, size_t buckets) {
  static uint32_t starts[1 << MOST_BITS];
  memset(starts, 0, buckets * sizeof *starts);
  for (size_t at = 0; at < count; at++) starts[(items[at].rank - least) >> shift]++;
  for (uint32_t bucket = 0, total = 0; bucket < buckets; bucket++) {
    uint32_t size = starts[bucket];
    starts[bucket] = total;
    total += size;
  }
  for (size_t at = 0; at < count; at++) spare[starts[(items[at].rank - least) >> shift]++] = items[at];
  memcpy(items, spare, count * sizeof *items);
}

/* Leaves only short stretches out of order. */
static void sort_roughly(rt_ranked *items, size_t count, rt_ranked *spare) {
  uint64_t least = items[0].rank, most = least;
  bool is_sorted = true;
  for (size_t at = 1; at < count; at++) {
    is_sorted &= items[at].rank >= most;
    least = items[at].rank < least ? items[at].rank : least;
    most = items[at].rank > most ? items[at].rank : most;
  }
  if (is_sorted) return;
  int bits = 65 - __builtin_clzll(count), width = 64 - __builtin_clzll(most - least);
  if (bits > MOST_BITS) bits = MOST_BITS;
  int shift = width > bits ? width - bits : 0;
  spread(items, count, spare, least, shift, (size_t)((most - least) >> shift) + 1);
  for (size_t start = 0; shift > 0 && start + INSERTION_MAX < count;) {
    uint64_t bucket = (items[start].rank - least) >> shift;
    size_t end = start + INSERTION_MAX;
    if ((items[end].rank - least) >> shift != bucket) {
      start++;
      continue;
    }
    while (end < count && (items[end].rank - least) >> shift == bucket) end++;
    sort_roughly(items + start, end - start, spare);
    start = end;
  }
}

void rt_sort_ranked(rt_ranked *items, size_t count, rt_ranked *spare) {
  if (count > INSERTION_MAX) sort_roughly(items, count, spare);
  insertion_sort(items, count);
}
