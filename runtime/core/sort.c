/* `sort` and `sort_by`: a stable sort of items by their keys.
 *
 * Two numbers go by value, two strings by bytes, two arrays element by element,
 * two times by time, two objects with `compare` by that, and any other pair by
 * their display text. Keys that are all numbers or all strings become ranks for a
 * radix sort, and any others are merged. */
#include "internal.h"

enum { INSERTION_MAX = 8 };

static bool has_compare(rt_value key) {
  if (rt_kind_of(key) != RT_KIND_OBJECT) return false;
  const rt_function *method = rt_declared_method(rt_class_of(key), RT_TEXT("compare"));
  return method && method->required <= 1 && method->arity >= 1;
}

static bool is_instant(rt_value key) { return rt_instant_class && rt_is(key, rt_instant_class); }

/* Whether it has an order among its like, other than that of its text. */
RT_INLINE bool is_ordered(rt_value key) {
  return rt_is_number(key) || rt_is_string(key) || rt_is_array(key) || is_instant(key) || has_compare(key);
}

static int order(rt_value left, rt_value right, rt_site site);

/* A `compare` may change the arrays, so their lengths are read anew. */
static int order_arrays(const rt_array *left, const rt_array *right, rt_site site) {
  RT_CHECK_STACK(site);
  for (size_t index = 0; left != right && index < left->length && index < right->length; index++) {
    int sign = order(left->items[index], right->items[index], site);
    if (sign != 0) return sign;
  }
  return (left->length > right->length) - (left->length < right->length);
}

static int order_objects(rt_value left, rt_value right, rt_site site) {
  rt_value sign = rt_send_named(left, RT_TEXT("compare"), 1, &right, RT_NIL);
  rt_here = site;
  if (!rt_is_number(sign)) rt_fail("array.sort: compare must return a number, not %s", rt_kind_name(sign));
  return rt_compare_numbers(sign, RT_SMALL(0));
}

/* Negative when `left` goes first, and zero for a tie. */
static int order(rt_value left, rt_value right, rt_site site) {
  if (rt_is_string(left) && rt_is_string(right)) return rt_compare_strings(left, right);
  if (rt_is_number(left) && rt_is_number(right)) return rt_compare_numbers(left, right);
  if (rt_is_array(left) && rt_is_array(right)) return order_arrays(rt_as_array(left), rt_as_array(right), site);
  if (is_instant(left) && is_instant(right)) return rt_less(left, right, site) ? -1 : rt_less(right, left, site);
  if (has_compare(left) && has_compare(right)) return order_objects(left, right, site);
  return rt_compare_strings(rt_display(left, site), rt_display(right, site));
}

static __attribute__((noinline)) bool precedes_slowly(rt_value left, rt_value right) {
  if (rt_is_string(left) && rt_is_string(right)) return rt_compare_strings(left, right) < 0;
  rt_site site = rt_here;
  bool is_before = order(left, right, site) < 0;
  rt_here = site;
  return is_before;
}

RT_INLINE bool precedes(rt_value left, rt_value right) {
  if (RT_LIKELY(rt_is_small(left & right))) return (int64_t)left < (int64_t)right;
  if (rt_is_flonum(left) && rt_is_flonum(right)) return rt_flonum_value(left) < rt_flonum_value(right);
  return precedes_slowly(left, right);
}

bool rt_sorts_before(rt_value left, rt_value right) { return precedes(left, right); }

static void insertion_sort(rt_entry *entries, size_t count) {
  for (size_t next = 1; next < count; next++) {
    rt_entry held = entries[next];
    size_t at = next;
    for (; at > 0 && precedes(held.key, entries[at - 1].key); at--) entries[at] = entries[at - 1];
    entries[at] = held;
  }
}

/* `spare` has room for half of the entries. */
static void merge_sort(rt_entry *entries, size_t count, rt_entry *spare) {
  if (count <= INSERTION_MAX) {
    insertion_sort(entries, count);
    return;
  }
  size_t half = count / 2;
  merge_sort(entries, half, spare);
  merge_sort(entries + half, count - half, spare);
  if (!precedes(entries[half].key, entries[half - 1].key)) return;
  memcpy(spare, entries, half * sizeof *spare);
  size_t left = 0, right = half, out = 0;
  while (left < half && right < count) {
    /* Choosing by arithmetic avoids a branch that cannot be predicted. */
    bool take_right = precedes(entries[right].key, spare[left].key);
    entries[out++] = *(take_right ? &entries[right] : &spare[left]);
    right += take_right;
    left += !take_right;
  }
  memcpy(entries + out, spare + left, (half - left) * sizeof *spare);
}

static bool rank_integers(const rt_value *keys, size_t count, rt_ranked *ranked) {
  for (size_t at = 0; at < count; at++) {
    if (!rt_is_small(keys[at])) return false;
    ranked[at].rank = (uint64_t)rt_small_value(keys[at]) ^ (uint64_t)1 << 63;
  }
  return true;
}

static bool rank_floats(const rt_value *keys, size_t count, rt_ranked *ranked) {
  for (size_t at = 0; at < count; at++) {
    bool is_float = rt_is_flonum(keys[at]);
    if (!is_float && !rt_is_small(keys[at])) return false;
    double real = is_float ? rt_flonum_value(keys[at]) : (double)rt_small_value(keys[at]);
    if (is_float ? real != real : __builtin_fabs(real) >= 0x1p53) return false;
    ranked[at].rank = rt_float_rank(real);
  }
  return true;
}

static bool all_strings(const rt_value *keys, size_t count) {
  for (size_t at = 0; at < count; at++)
    if (!rt_is_string(keys[at])) return false;
  return true;
}

enum { RANK_BYTES = 7 };

/* Seven bytes from the offset on, and then how many there are, or eight if more follow. */
RT_INLINE uint64_t text_rank(const rt_string *text, size_t offset) {
  size_t rest = text->length - offset;
  uint64_t rank = rest > RANK_BYTES ? RANK_BYTES + 1 : rest;
  for (size_t at = 0; at < RANK_BYTES && at < rest; at++) rank |= (uint64_t)(unsigned char)text->data[offset + at] << (56 - 8 * at);
  return rank;
}

/* Each item's value is the position of its key, and the keys agree before the offset.
 * The longest tie goes round again, so that calls nest only as deep as halving goes. */
static void sort_texts(const rt_value *keys, rt_ranked *items, size_t count, size_t offset, rt_ranked *spare) {
  for (; count > 1; offset += RANK_BYTES) {
    for (size_t at = 0; at < count; at++) items[at].rank = text_rank(rt_as_string(keys[items[at].value]), offset);
    rt_sort_ranked(items, count, spare);
    size_t longest_start = 0, longest = 0;
    for (size_t start = 0, end; start < count; start = end) {
      for (end = start + 1; end < count && items[end].rank == items[start].rank;) end++;
      if ((uint8_t)items[start].rank <= RANK_BYTES) continue;
      if (end - start > count / 2) {
        longest_start = start;
        longest = end - start;
      } else {
        sort_texts(keys, items + start, end - start, offset + RANK_BYTES, spare);
      }
    }
    items += longest_start;
    count = longest;
  }
}

static bool sort_by_rank(const rt_value *keys, rt_value *items, size_t count) {
  rt_ranked *ranked = rt_alloc_raw(2 * count * sizeof *ranked), *spare = ranked + count;
  if (rank_integers(keys, count, ranked) || rank_floats(keys, count, ranked)) {
    for (size_t at = 0; at < count; at++) ranked[at].value = items[at];
    rt_sort_ranked(ranked, count, spare);
  } else if (all_strings(keys, count)) {
    for (size_t at = 0; at < count; at++) ranked[at].value = at;
    sort_texts(keys, ranked, count, 0, spare);
    for (size_t at = 0; at < count; at++) ranked[at].value = items[ranked[at].value];
  } else {
    return false;
  }
  for (size_t at = 0; at < count; at++) items[at] = ranked[at].value;
  return true;
}

static void sort_by_merging(const rt_value *keys, rt_value *items, size_t count) {
  rt_entry *entries = rt_alloc((count + count / 2 + 1) * sizeof *entries);
  for (size_t index = 0; index < count; index++) entries[index] = (rt_entry){keys[index], items[index]};
  merge_sort(entries, count, entries + count);
  for (size_t index = 0; index < count; index++) items[index] = entries[index].value;
}

static rt_value sort(rt_value self, rt_value key_of) {
  rt_site site = rt_here;
  size_t count = rt_as_array(self)->length;
  rt_value sorted = rt_array_of(count, rt_as_array(self)->items);
  rt_value *items = rt_as_array(sorted)->items, *keys = rt_as_array(rt_array_new(count))->items;
  for (size_t index = 0; index < count; index++) {
    rt_value key = key_of == RT_NIL ? items[index] : rt_call1(key_of, site, items[index]);
    /* Any other key is ordered by its text against everything, so make that once. */
    keys[index] = (key & 3) || is_ordered(key) ? key : rt_display(key, site);
  }
  rt_here = site;
  if (count <= INSERTION_MAX || !sort_by_rank(keys, items, count)) sort_by_merging(keys, items, count);
  return sorted;
}

rt_value rt_method_sort(rt_value self) { return sort(self, RT_NIL); }

rt_value rt_method_sort_by(rt_value self, rt_value key_of) {
  return sort(self, rt_want_callable(key_of, "array.sort_by: argument"));
}
