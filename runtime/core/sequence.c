/* Lazy sequences. Each one names a step over its source, and every traversal
 * builds a fresh chain of iterators. */
#include "internal.h"

typedef struct {
  rt_class *class;
  rt_value (*advance)(rt_iterator *); /* NULL passes the source through */
  rt_value source, argument;
  int64_t count;
} sequence;

static rt_value new_sequence(rt_value (*advance)(rt_iterator *), rt_value source, rt_value argument, int64_t count);

static rt_value pull(rt_iterator *iterator) {
  RT_CHECK_STACK(rt_here);
  return rt_iterator_step(rt_as_object(iterator->source));
}

static rt_value advance_map(rt_iterator *iterator) {
  rt_value item = pull(iterator);
  return item == RT_MISSING ? item : rt_call1(iterator->argument, rt_here, item);
}

static rt_value advance_filter(rt_iterator *iterator) {
  rt_value item;
  do item = pull(iterator);
  while (item != RT_MISSING && !rt_truthy(rt_call1(iterator->argument, rt_here, item)));
  return item;
}

static rt_value advance_take(rt_iterator *iterator) {
  if (iterator->position <= 0) return RT_MISSING;
  iterator->position--;
  return pull(iterator);
}

static rt_value advance_drop(rt_iterator *iterator) {
  for (; iterator->position > 0; iterator->position--)
    if (pull(iterator) == RT_MISSING) return RT_MISSING;
  return pull(iterator);
}

static rt_iterator *traverse(rt_value self) {
  const sequence *step = rt_as_object(self);
  rt_iterator *inner = rt_iterator_over(step->source);
  if (!step->advance) return inner;
  rt_iterator *iterator = rt_iterator_new(step->advance, rt_object(inner));
  iterator->argument = step->argument;
  iterator->position = step->count;
  return iterator;
}

static rt_value sequence_iter(rt_value self) { return rt_object(traverse(self)); }
static rt_value sequence_itself(rt_value self) { return self; }

static rt_value sequence_map(rt_value self, rt_value change) {
  return new_sequence(advance_map, self, rt_want_callable(change, "sequence.map: argument"), 0);
}

static rt_value sequence_filter(rt_value self, rt_value test) {
  return new_sequence(advance_filter, self, rt_want_callable(test, "sequence.filter: argument"), 0);
}

static rt_value sequence_take(rt_value self, rt_value count) {
  return new_sequence(advance_take, self, RT_NIL, rt_want_int(count, "sequence.take: count"));
}

static rt_value sequence_drop(rt_value self, rt_value count) {
  return new_sequence(advance_drop, self, RT_NIL, rt_want_int(count, "sequence.drop: count"));
}

#define FOR_EACH(item, iterator) for (rt_value item; (item = rt_iterator_step(iterator)) != RT_MISSING;)

static rt_value sequence_to_a(rt_value self) {
  rt_value items = rt_array_new(6);
  rt_iterator *iterator = traverse(self);
  FOR_EACH(item, iterator) rt_array_push(items, item);
  return items;
}

static rt_value sequence_reduce(rt_value self, rt_value total, rt_value combine) {
  rt_want_callable(combine, "sequence.reduce: second argument");
  rt_iterator *iterator = traverse(self);
  FOR_EACH(item, iterator) total = rt_call2(combine, rt_here, total, item);
  return total;
}

static rt_value sequence_each(rt_value self, rt_value visit) {
  rt_want_callable(visit, "sequence.each: argument");
  rt_iterator *iterator = traverse(self);
  FOR_EACH(item, iterator) rt_call1(visit, rt_here, item);
  return RT_NIL;
}

/* The first item for which the test gives `wanted`, or RT_MISSING. */
static rt_value search(rt_value self, rt_value test, bool wanted) {
  rt_want_callable(test, "sequence: test");
  rt_iterator *iterator = traverse(self);
  FOR_EACH(item, iterator) {
    if (rt_truthy(rt_call1(test, rt_here, item)) == wanted) return item;
  }
  return RT_MISSING;
}

static rt_value sequence_any(rt_value self, rt_value test) { return rt_bool(search(self, test, true) != RT_MISSING); }
static rt_value sequence_all(rt_value self, rt_value test) { return rt_bool(search(self, test, false) == RT_MISSING); }

static rt_value sequence_find(rt_value self, rt_value test) {
  rt_value found = search(self, test, true);
  return found == RT_MISSING ? RT_NIL : found;
}

static rt_value new_sequence(rt_value (*advance)(rt_iterator *), rt_value source, rt_value argument, int64_t count) {
  static const rt_function methods[] = {
      RT_METHOD("iter", sequence_iter, 0),     RT_METHOD("sequence", sequence_itself, 0),
      RT_METHOD("map", sequence_map, 1),       RT_METHOD("filter", sequence_filter, 1),
      RT_METHOD("take", sequence_take, 1),     RT_METHOD("drop", sequence_drop, 1),
      RT_METHOD("to_a", sequence_to_a, 0),     RT_METHOD("reduce", sequence_reduce, 2),
      RT_METHOD("each", sequence_each, 1),     RT_METHOD("any?", sequence_any, 1),
      RT_METHOD("all?", sequence_all, 1),      RT_METHOD("find", sequence_find, 1),
      {0},
  };
  static const rt_type type = {.name = "Sequence", .sort = RT_BUILTIN, .methods = methods};
  static rt_class class;
  rt_link_class(&class, &type, RT_KIND_OBJECT);
  sequence *step = rt_alloc_inline(sizeof *step);
  *step = (sequence){&class, advance, source, argument, count};
  return rt_object(step);
}

rt_value rt_method_sequence(rt_value self) { return new_sequence(NULL, self, RT_NIL, 0); }
