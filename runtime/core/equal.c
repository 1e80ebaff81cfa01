/* `==`, and the methods that compare. */
#include "internal.h"

/* One pair of containers on the path being compared, moved down each time the
 * depth doubles. A path that never ends is bound to meet it again. */
typedef struct {
  rt_value left, right;
  size_t depth;
} landmark;

static bool equal(rt_value left, rt_value right, landmark seen);

static bool items_equal(const rt_value *left, const rt_value *right, size_t count, landmark seen) {
  for (size_t index = 0; index < count; index++)
    if (rt_is_small(left[index] & right[index]) ? left[index] != right[index] : !equal(left[index], right[index], seen))
      return false;
  return true;
}

static bool dicts_equal(rt_value left, rt_value right, landmark seen) {
  if (rt_as_dict(left)->count != rt_as_dict(right)->count) return false;
  uint32_t cursor = 0;
  for (const rt_entry *entry; (entry = rt_dict_next(left, &cursor));) {
    rt_value other = rt_dict_get(right, entry->key);
    if (other == RT_MISSING || !equal(entry->value, other, seen)) return false;
  }
  return true;
}

/* Both are arrays, dictionaries, or structs or records of one type. */
static bool contents_equal(rt_value left, rt_value right, landmark seen) {
  if (left == seen.left && right == seen.right) rt_fail("cyclic equality is invalid");
  RT_CHECK_STACK(rt_here);
  seen.depth++;
  if ((seen.depth & (seen.depth - 1)) == 0) seen = (landmark){left, right, seen.depth};
  if (rt_is_dict(left)) return dicts_equal(left, right, seen);
  if (!rt_is_array(left))
    return items_equal(rt_slots(left), rt_slots(right), rt_object_class(left)->details->slot_count, seen);
  const rt_array *a = rt_as_array(left), *b = rt_as_array(right);
  return a->length == b->length && items_equal(a->items, b->items, a->length, seen);
}

static bool equal(rt_value left, rt_value right, landmark seen) {
  if (rt_is_small(left & right)) return left == right;
  if (rt_is_string(left)) return rt_is_string(right) && rt_strings_equal(left, right);
  if (rt_is_number(left)) return rt_is_number(right) && rt_compare_numbers(left, right) == 0;
  if (left == right) return true;
  const rt_class *class = rt_class_of(left);
  if (class != rt_class_of(right)) return false;
  switch (class->kind) {
  case RT_KIND_BYTES: return rt_strings_equal(rt_string_value(rt_as_bytes(left)), rt_string_value(rt_as_bytes(right)));
  case RT_KIND_ERROR: return rt_strings_equal(rt_as_error(left)->message, rt_as_error(right)->message);
  case RT_KIND_ARRAY:
  case RT_KIND_DICT: return contents_equal(left, right, seen);
  case RT_KIND_OBJECT: return rt_holds_data(class) && contents_equal(left, right, seen);
  default: return false;
  }
}

bool rt_equal(rt_value left, rt_value right, rt_site site) {
  if (rt_is_small(left & right)) return left == right;
  if (rt_is_string(left)) return rt_is_string(right) && rt_strings_equal(left, right);
  if (rt_is_flonum(left) && rt_is_flonum(right)) return rt_flonum_value(left) == rt_flonum_value(right);
  if (left == RT_NIL || right == RT_NIL) return left == right;
  rt_here = site;
  return equal(left, right, (landmark){0});
}

rt_value rt_method_equal(rt_value self, rt_value other) { return rt_bool(rt_equal(self, other, rt_here)); }

static __attribute__((noinline)) int compare_slowly(rt_value left, rt_value right) {
  if (rt_is_string(left) && rt_is_string(right)) return rt_compare_strings(left, right);
  if (!rt_is_number(left) || !rt_is_number(right))
    rt_fail_operands("compare: values are not comparable", left, right, rt_is_number(left) || rt_is_string(left));
  int order = rt_compare_numbers(left, right);
  return order == RT_UNORDERED ? 0 : order;
}

RT_INLINE int compare(rt_value left, rt_value right) {
  if (!rt_is_small(left & right)) return compare_slowly(left, right);
  return ((int64_t)left > (int64_t)right) - ((int64_t)left < (int64_t)right);
}

rt_value rt_method_compare(rt_value self, rt_value other) { return RT_SMALL(compare(self, other)); }
rt_value rt_method_lt(rt_value self, rt_value other) { return rt_bool(compare(self, other) < 0); }
rt_value rt_method_lte(rt_value self, rt_value other) { return rt_bool(compare(self, other) <= 0); }
rt_value rt_method_gt(rt_value self, rt_value other) { return rt_bool(compare(self, other) > 0); }
rt_value rt_method_gte(rt_value self, rt_value other) { return rt_bool(compare(self, other) >= 0); }

rt_value rt_method_between(rt_value self, rt_value low, rt_value high) {
  return rt_bool(compare(self, low) >= 0 && compare(self, high) <= 0);
}
