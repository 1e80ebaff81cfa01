/* The methods of arrays that sum up, group, combine and order their items. As in
 * array.c, a callback may change the array, so loops read it afresh. */
#include "internal.h"

#define EACH_ITEM(item, self) \
  for (rt_value position = 0, item; (item = rt_item_or_missing(self, position)) != RT_MISSING; position++)

/* A nil function stands for the item itself. */
static rt_value key_of(rt_value function, rt_value item, rt_site site) {
  return function == RT_NIL ? item : rt_call1(function, site, item);
}

static rt_value sum(rt_value self, rt_value function, const char *complaint) {
  rt_site site = rt_here;
  rt_value total = RT_SMALL(0);
  EACH_ITEM(item, self) {
    rt_value term = key_of(function, item, site);
    rt_here = site;
    if (!rt_is_number(term)) rt_fail("%s at index %zu is %s", complaint, (size_t)position, rt_describe(term));
    total = rt_add(total, term, site);
  }
  return total;
}

static rt_value array_sum(rt_value self) { return sum(self, RT_NIL, "array.sum expects numbers, but the item"); }

static rt_value array_sum_by(rt_value self, rt_value function) {
  return sum(self, rt_want_callable(function, "array.sum_by: argument"), "array.sum_by expects numbers, but the result");
}

/* Of equal keys the first wins. */
static rt_value extreme(rt_value self, rt_value function, bool greatest) {
  rt_site site = rt_here;
  rt_value best = RT_NIL, best_key = RT_MISSING;
  EACH_ITEM(item, self) {
    rt_value key = key_of(function, item, site);
    rt_here = site;
    if (best_key != RT_MISSING && !(greatest ? rt_sorts_before(best_key, key) : rt_sorts_before(key, best_key))) continue;
    best = item;
    best_key = key;
  }
  return best;
}

static rt_value array_min(rt_value self) { return extreme(self, RT_NIL, false); }
static rt_value array_max(rt_value self) { return extreme(self, RT_NIL, true); }

static rt_value array_min_by(rt_value self, rt_value function) {
  return extreme(self, rt_want_callable(function, "array.min_by: argument"), false);
}

static rt_value array_max_by(rt_value self, rt_value function) {
  return extreme(self, rt_want_callable(function, "array.max_by: argument"), true);
}

static rt_value array_group_by(rt_value self, rt_value function) {
  rt_site site = rt_here;
  rt_want_callable(function, "array.group_by: argument");
  rt_value groups = rt_dict_new();
  EACH_ITEM(item, self) {
    rt_value key = rt_display(rt_call1(function, site, item), site), group = rt_dict_get(groups, key);
    if (group == RT_MISSING) rt_dict_set(groups, key, group = rt_array_new(0));
    rt_array_push(group, item);
  }
  return groups;
}

static rt_value without_repeats(rt_value self, rt_value function) {
  rt_site site = rt_here;
  const rt_array *array = rt_as_array(self);
  size_t count = array->length, size = 4;
  while (size < 2 * count) size *= 2;
  uint32_t *places = memset(rt_alloc_raw(size * sizeof *places), 0, size * sizeof *places); /* in `keys`, from 1 */
  rt_value kept = rt_array_new(0), keys = rt_array_new(0);
  for (size_t index = 0; index < count && index < array->length; index++) {
    rt_value item = array->items[index], key = key_of(function, item, site);
    size_t at = (size_t)rt_small_value(rtp_hash_contents(key)) & (size - 1);
    while (places[at] && !rt_equal(rt_as_array(keys)->items[places[at] - 1], key, site)) at = (at + 1) & (size - 1);
    if (places[at]) continue;
    rt_array_push(kept, item);
    /* NaN equals nothing, and would only lengthen the search for the next one. */
    if (!rt_equal(key, key, site)) continue;
    rt_array_push(keys, key);
    places[at] = rt_as_array(keys)->length;
  }
  return kept;
}

static rt_value array_uniq(rt_value self) { return without_repeats(self, RT_NIL); }

static rt_value array_uniq_by(rt_value self, rt_value function) {
  return without_repeats(self, rt_want_callable(function, "array.uniq_by: argument"));
}

static rt_value array_index_of(rt_value self, rt_value wanted, rt_value start) {
  int64_t from = start == RT_MISSING ? 0 : rt_want_int(start, "array.index_of: start");
  if (from < 0) rt_fail("array.index_of does not support negative indexes");
  const rt_array *array = rt_as_array(self);
  for (int64_t index = from; index < array->length; index++)
    if (rt_equal(array->items[index], wanted, rt_here)) return RT_SMALL(index);
  return RT_SMALL(-1);
}

static void push_all(rt_value target, rt_value source) {
  EACH_ITEM(item, source) rt_array_push(target, item);
}

static rt_value array_concat(rt_value self, rt_value other) {
  rt_want_array(other, "array.concat: argument");
  rt_value joined = rt_array_new((size_t)rt_as_array(self)->length + rt_as_array(other)->length);
  push_all(joined, self);
  push_all(joined, other);
  return joined;
}

static rt_value array_zip(rt_value self, rt_value other) {
  rt_want_array(other, "array.zip: argument");
  rt_value pairs = rt_array_new(rt_as_array(self)->length);
  EACH_ITEM(item, self) {
    rt_value partner = rt_item_or_missing(other, position), pair[] = {item, partner == RT_MISSING ? RT_NIL : partner};
    rt_array_push(pairs, rt_array_of(RT_COUNT(pair), pair));
  }
  return pairs;
}

static rt_value array_flat_map(rt_value self, rt_value function) {
  rt_site site = rt_here;
  rt_want_callable(function, "array.flat_map: argument");
  rt_value flat = rt_array_new(rt_as_array(self)->length);
  EACH_ITEM(item, self) {
    rt_value result = rt_call1(function, site, item);
    if (rt_is_array(result))
      push_all(flat, result);
    else
      rt_array_push(flat, result);
  }
  return flat;
}

/* Nothing moves: the array begins one item later in its block, until it next grows. */
static rt_value array_shift(rt_value self) {
  rt_array *array = rt_as_array(self);
  if (array->length == 0) return RT_NIL;
  rt_value first = array->items[0];
  /* Items beyond the capacity are shared with a slice. */
  if (array->capacity >= array->length) {
    array->items[0] = RT_NIL;
    array->capacity--;
  }
  array->items++;
  array->length--;
  return first;
}

static bool must_follow(rt_value comparator, rt_value left, rt_value right, rt_site site) {
  rt_value order = rt_call2(comparator, site, left, right);
  if (RT_LIKELY(rt_is_small(order))) return rt_small_value(order) > 0;
  rt_here = site;
  if (!rt_is_number(order))
    rt_fail("array.sort_with: the function must give a number, as a.compare(b) does, but gave %s", rt_describe(order));
  return rt_number_value(order) > 0;
}

/* A merge sort, whose runs double as they pass between two arrays. */
static rt_value array_sort_with(rt_value self, rt_value comparator) {
  rt_site site = rt_here;
  rt_want_callable(comparator, "array.sort_with: argument");
  size_t count = rt_as_array(self)->length;
  rt_value *from = rt_alloc((2 * count + 1) * sizeof *from), *to = from + count;
  EACH_ITEM(item, self) from[position] = item;
  for (size_t run = 1; run < count; run *= 2) {
    for (size_t out = 0; out < count;) {
      size_t middle = count - out > run ? out + run : count, end = count - middle > run ? middle + run : count;
      for (size_t left = out, right = middle; out < end; out++) {
        bool takes_right = left == middle || (right < end && must_follow(comparator, from[left], from[right], site));
        to[out] = from[takes_right ? right++ : left++];
      }
    }
    rt_value *merged = to;
    to = from;
    from = merged;
  }
  return rt_array_of(count, from);
}

const rt_function rt_array_summary_methods[] = {
    RT_METHOD("sum", array_sum, 0),
    RT_METHOD("sum_by", array_sum_by, 1),
    RT_METHOD("min", array_min, 0),
    RT_METHOD("min_by", array_min_by, 1),
    RT_METHOD("max", array_max, 0),
    RT_METHOD("max_by", array_max_by, 1),
    RT_METHOD("group_by", array_group_by, 1),
    RT_METHOD("uniq", array_uniq, 0),
    RT_METHOD("uniq_by", array_uniq_by, 1),
    RT_METHOD_OPTIONAL("index_of", array_index_of, 2, 1),
    RT_METHOD("concat", array_concat, 1),
    RT_METHOD("zip", array_zip, 1),
    RT_METHOD("flat_map", array_flat_map, 1),
    RT_METHOD("shift", array_shift, 0),
    RT_METHOD("sort_with", array_sort_with, 1),
    {0},
};
