/* Waiters with a deadline, in a binary heap. Ties go in the order of arrival. */
#include "scheduler.h"

static rt_value heap;
static uint64_t arrivals;

static size_t count(void) { return heap == RT_NIL ? 0 : rt_as_array(heap)->length; }
static rt_waiter *at(size_t position) { return (rt_waiter *)(uintptr_t)rt_as_array(heap)->items[position - 1]; }

static void put(rt_waiter *waiter, size_t position) {
  rt_as_array(heap)->items[position - 1] = (uintptr_t)waiter;
  waiter->timer_position = position;
}

static bool earlier(const rt_waiter *left, const rt_waiter *right) {
  return left->deadline != right->deadline ? left->deadline < right->deadline : left->timer_order < right->timer_order;
}

static void settle(rt_waiter *waiter, size_t position) {
  for (; position > 1 && earlier(waiter, at(position / 2)); position /= 2) put(at(position / 2), position);
  for (size_t child; (child = 2 * position) <= count(); position = child) {
    if (child < count() && earlier(at(child + 1), at(child))) child++;
    if (!earlier(at(child), waiter)) break;
    put(at(child), position);
  }
  put(waiter, position);
}

void rt_timer_add(rt_waiter *waiter, double deadline) {
  if (heap == RT_NIL) {
    rt_add_roots(&heap, sizeof heap);
    heap = rt_array_new(0);
  }
  waiter->deadline = deadline;
  waiter->timer_order = arrivals++;
  rt_array_push(heap, RT_NIL);
  settle(waiter, count());
}

void rt_timer_remove(rt_waiter *waiter) {
  if (waiter->timer_position == 0) return;
  rt_waiter *last = at(count());
  rt_as_array(heap)->items[--rt_as_array(heap)->length] = RT_NIL;
  if (last != waiter) settle(last, waiter->timer_position);
  waiter->timer_position = 0;
}

rt_waiter *rt_earliest_timer(void) { return count() > 0 ? at(1) : NULL; }
