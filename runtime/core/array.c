/* Arrays and their methods. A callback may change the array that is being
 * walked, so loops that call one read the length and the items afresh. */
#include "internal.h"

/* Longer arrays keep their items apart, so that growing frees the old ones. */
enum { MAX_INLINE_ITEMS = 14 };

enum { MIN_LONG_ITEMS = 128 };

static size_t items_size(size_t capacity) {
  if (capacity > RT_MAX_LENGTH || capacity > SIZE_MAX / sizeof(rt_value))
    rt_fail("array is longer than the limit of %zu items", RT_MAX_LENGTH);
  return capacity * sizeof(rt_value);
}

rt_value rt_array_new(size_t capacity) {
  bool apart = capacity > MAX_INLINE_ITEMS;
  if (!apart) capacity += capacity % 2;
  rt_array *array = rt_alloc_inline(sizeof *array + (apart ? 0 : capacity * sizeof(rt_value)));
  array->items = apart ? rt_alloc(items_size(capacity)) : (rt_value *)(array + 1);
  array->capacity = (uint32_t)capacity;
  return rt_array_value(array);
}

/* A queue is an array that is sliced and then pushed to, so leave it some room. */
static __attribute__((noinline)) rt_value long_array_of(size_t count, const rt_value *items) {
  size_t capacity = count + (count <= RT_MAX_LENGTH / 2 ? count / 16 : 0);
  rt_value *copy = rt_alloc_copy(items, items_size(count), items_size(capacity));
  rt_array *array = rt_alloc_inline(sizeof *array);
  *array = (rt_array){copy, (uint32_t)count, (uint32_t)capacity};
  return rt_array_value(array);
}

rt_value rt_array_of(size_t count, const rt_value *items) {
  if (count >= MIN_LONG_ITEMS) return long_array_of(count, items);
  rt_value result = rt_array_new(count);
  rt_array *array = rt_as_array(result);
  if (count > 0) memcpy(array->items, items, count * sizeof(rt_value));
  array->length = (uint32_t)count;
  return result;
}

RT_INLINE bool shares_items(const rt_array *array) { return array->capacity < array->length; }

void rt_array_own(rt_array *array) {
  if (!shares_items(array)) return;
  size_t capacity = array->length + (array->length <= RT_MAX_LENGTH / 2 ? array->length / 2 : 0);
  array->items = rt_alloc_copy(array->items, items_size(array->length), items_size(capacity));
  array->capacity = (uint32_t)capacity;
}

/* The spare places of shared items hold RT_MISSING, and the first array to push
 * takes the next of them. */
static bool may_take_next(const rt_array *array) {
  char *start, *end;
  rt_block_around(array->items, &start, &end);
  return (char *)(array->items + array->length) < end && array->items[array->length] == RT_MISSING;
}

/* Once half of the block is behind, a copy lets the dropped items go. */
static bool is_worth_sharing(const rt_array *array, size_t from, size_t count) {
  if (count < MIN_LONG_ITEMS || count < array->length - array->length / 8) return false;
  char *start, *end;
  rt_block_around(array->items, &start, &end);
  return (size_t)((char *)(array->items + from) - start) <= count * sizeof(rt_value);
}

static rt_value shared_slice(rt_array *array, size_t from, size_t count) {
  rt_array *slice = rt_alloc_inline(sizeof *slice);
  for (size_t spare = array->length; spare < array->capacity; spare++) array->items[spare] = RT_MISSING;
  array->capacity = 0;
  *slice = (rt_array){array->items + from, (uint32_t)count, 0};
  return rt_array_value(slice);
}

/* An array that has passed a handful of items is likely to go on. */
static __attribute__((noinline)) void grow(rt_array *array) {
  if (shares_items(array) && may_take_next(array)) return;
  rt_array_own(array);
  if (array->length < array->capacity) return;
  size_t factor = array->capacity >= 8 && array->capacity < 128 ? 4 : 2;
  size_t capacity = array->capacity < 2 ? 4 : factor * array->capacity;
  if (capacity > RT_MAX_LENGTH && array->capacity < RT_MAX_LENGTH) capacity = RT_MAX_LENGTH;
  rt_value *old = array->items;
  array->items = rt_enlarge(old, array->length * sizeof(rt_value), items_size(capacity));
  array->capacity = (uint32_t)capacity;
  /* Items left in the array's own block would stay alive with it. */
  if (old == (rt_value *)(array + 1) && array->length <= MAX_INLINE_ITEMS)
    memset(old, 0, array->length * sizeof(rt_value));
}

void rt_array_push(rt_value self, rt_value item) {
  rt_array *array = rt_as_array(self);
  if (RT_UNLIKELY(array->length >= array->capacity)) grow(array);
  array->items[array->length++] = item;
}

const rt_value *rt_unpack(rt_value value, size_t count, rt_site site) {
  size_t given = rt_is_array(value) ? rt_as_array(value)->length : 1;
  if (given == count && rt_is_array(value)) return rt_as_array(value)->items;
  rt_here = site;
  rt_fail("assignment expects %zu values, got %zu", count, given);
}

static rt_value array_len(rt_value self) { return RT_SMALL(rt_as_array(self)->length); }
static rt_value array_is_empty(rt_value self) { return rt_bool(rt_as_array(self)->length == 0); }

static rt_value array_first(rt_value self) {
  const rt_array *array = rt_as_array(self);
  return array->length > 0 ? array->items[0] : RT_NIL;
}

static rt_value array_last(rt_value self) {
  const rt_array *array = rt_as_array(self);
  return array->length > 0 ? array->items[array->length - 1] : RT_NIL;
}

static rt_value array_pop(rt_value self) {
  rt_value last = array_last(self);
  rt_array *array = rt_as_array(self);
  if (shares_items(array))
    array->length--;
  else if (array->length > 0)
    array->items[--array->length] = RT_NIL;
  return last;
}

static rt_value array_push(rt_value self, rt_value item) {
  rt_array_push(self, item);
  return RT_NIL;
}

static rt_value array_slice(rt_value self, rt_value from, rt_value to) {
  size_t bounds[2];
  rt_array *array = rt_as_array(self);
  rt_slice_bounds(from, to, array->length, "array.slice", bounds);
  size_t count = bounds[1] - bounds[0];
  /* A whole copy is made in order to be changed. */
  if (count < array->length && is_worth_sharing(array, bounds[0], count)) return shared_slice(array, bounds[0], count);
  return rt_array_of(count, array->items + bounds[0]);
}

static rt_value array_reverse(rt_value self) {
  const rt_array *array = rt_as_array(self);
  rt_value reversed = rt_array_new(array->length);
  for (size_t index = array->length; index-- > 0;) rt_array_push(reversed, array->items[index]);
  return reversed;
}

static rt_value array_contains(rt_value self, rt_value wanted) {
  const rt_array *array = rt_as_array(self);
  for (size_t index = 0; index < array->length; index++) {
    rt_value item = array->items[index];
    if (rt_is_small(item & wanted) ? item == wanted : rt_equal(item, wanted, rt_here)) return RT_TRUE;
  }
  return RT_FALSE;
}

static rt_value array_join(rt_value self, rt_value separator_value) {
  const rt_string *separator = rt_want_string(separator_value, "array.join: separator");
  const rt_array *array = rt_as_array(self);
  rt_value joined = rt_join_simple(array->length, array->items, separator_value);
  if (joined != RT_MISSING) return joined;
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  for (size_t index = 0; index < array->length; index++) {
    if (index > 0) rt_buffer_add(&buffer, separator->data, separator->length);
    rt_buffer_display(&buffer, array->items[index]);
  }
  return rt_buffer_string(&buffer);
}

static rt_value array_map(rt_value self, rt_value change) {
  rt_site site = rt_here;
  rt_want_callable(change, "array.map: argument");
  const rt_array *array = rt_as_array(self);
  rt_value changed = rt_array_new(array->length);
  for (size_t index = 0; index < array->length; index++)
    rt_array_push(changed, rt_call1(change, site, array->items[index]));
  return changed;
}

static rt_value array_filter(rt_value self, rt_value test) {
  rt_site site = rt_here;
  rt_want_callable(test, "array.filter: argument");
  const rt_array *array = rt_as_array(self);
  rt_value kept = rt_array_new(6);
  for (size_t index = 0; index < array->length; index++) {
    rt_value item = array->items[index];
    if (rt_truthy(rt_call1(test, site, item))) rt_array_push(kept, item);
  }
  return kept;
}

/* The first item for which the test gives `wanted`, or RT_MISSING. */
static rt_value search(rt_value self, rt_value test, bool wanted, const char *what) {
  rt_site site = rt_here;
  rt_want_callable(test, what);
  const rt_array *array = rt_as_array(self);
  for (size_t index = 0; index < array->length; index++) {
    rt_value item = array->items[index];
    if (rt_truthy(rt_call1(test, site, item)) == wanted) return item;
  }
  return RT_MISSING;
}

static rt_value array_find(rt_value self, rt_value test) {
  rt_value found = search(self, test, true, "array.find: argument");
  return found == RT_MISSING ? RT_NIL : found;
}

static rt_value array_any(rt_value self, rt_value test) {
  return rt_bool(search(self, test, true, "array.any: argument") != RT_MISSING);
}

static rt_value array_all(rt_value self, rt_value test) {
  return rt_bool(search(self, test, false, "array.all: argument") == RT_MISSING);
}

static rt_value array_reduce(rt_value self, rt_value total, rt_value combine) {
  rt_site site = rt_here;
  rt_want_callable(combine, "array.reduce: second argument");
  const rt_array *array = rt_as_array(self);
  for (size_t index = 0; index < array->length; index++) total = rt_call2(combine, site, total, array->items[index]);
  return total;
}

const rt_function rt_array_methods[] = {
    RT_METHOD("len", array_len, 0),
    RT_METHOD("empty?", array_is_empty, 0),
    RT_METHOD("first", array_first, 0),
    RT_METHOD("last", array_last, 0),
    RT_METHOD("pop", array_pop, 0),
    RT_METHOD("push", array_push, 1),
    RT_METHOD("slice", array_slice, 2),
    RT_METHOD("reverse", array_reverse, 0),
    RT_METHOD("contains", array_contains, 1),
    RT_METHOD("join", array_join, 1),
    RT_METHOD("map", array_map, 1),
    RT_METHOD("filter", array_filter, 1),
    RT_METHOD("find", array_find, 1),
    RT_METHOD("any", array_any, 1),
    RT_METHOD("all", array_all, 1),
    RT_METHOD("reduce", array_reduce, 2),
    RT_METHOD("sort", rt_method_sort, 0),
    RT_METHOD("sort_by", rt_method_sort_by, 1),
    RT_METHOD("equal?", rt_method_equal, 1),
    RT_ITERABLE_METHODS,
    {0},
};
