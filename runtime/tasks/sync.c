/* Mutexes, atomic integers and wait groups. Tasks are never preempted, so each is
 * only a number and a queue. */
#include "scheduler.h"

typedef struct {
  rt_class *class;
  int64_t number;
  rt_queue waiters;
} resource;

static resource *resource_of(rt_value self) { return rt_as_object(self); }

static rt_value new_resource(rt_class *class, const rt_type *type, int64_t number) {
  rt_link_class(class, type, RT_KIND_RESOURCE);
  resource *made = rt_alloc(sizeof *made);
  made->class = class;
  made->number = number;
  return rt_object(made);
}

/* Drops a fraction, and stops at the ends of the range. */
static int64_t truncated(rt_value value, const char *what) {
  double real = rt_want_number(value, what);
  if (rt_is_int(value)) return rt_int_value(value);
  return real >= 0x1p63 ? INT64_MAX : real > -0x1p63 ? (int64_t)real : INT64_MIN;
}

static int64_t wrapping_sum(int64_t left, int64_t right) { return (int64_t)((uint64_t)left + (uint64_t)right); }

static rt_value mutex_lock(rt_value self) {
  resource *mutex = resource_of(self);
  if (mutex->number && !rt_wait_in(&mutex->waiters, RT_FOREVER)) rt_deadlock("sync.mutex.lock");
  mutex->number = 1;
  return RT_NIL;
}

/* The lock passes straight to the first waiter, so nobody can jump the line. */
static rt_value mutex_unlock(rt_value self) {
  resource *mutex = resource_of(self);
  if (!mutex->number) rt_fail("sync.mutex.unlock: mutex is not locked");
  if (mutex->waiters.first)
    rt_wake(mutex->waiters.first);
  else
    mutex->number = 0;
  return RT_NIL;
}

static rt_value mutex_with_lock(rt_value self, rt_value action) {
  rt_want_callable(action, "sync.mutex.with_lock: argument");
  mutex_lock(self);
  rt_handler handler;
  if (RT_TRY(handler)) {
    rt_value result = rt_call0(action, rt_here);
    rt_end_try(&handler);
    mutex_unlock(self);
    return result;
  }
  rt_value error = rt_caught;
  if (resource_of(self)->number) mutex_unlock(self);
  rt_raise(error, rt_here);
}

rt_value rtp_tasks_mutex(void) {
  static const rt_function methods[] = {
      RT_METHOD("lock", mutex_lock, 0),
      RT_METHOD("unlock", mutex_unlock, 0),
      RT_METHOD("with_lock", mutex_with_lock, 1),
      {0},
  };
  static const rt_type type = {.name = "Mutex", .sort = RT_BUILTIN, .methods = methods};
  static rt_class class;
  return new_resource(&class, &type, 0);
}

static rt_value atomic_load(rt_value self) { return rt_int(resource_of(self)->number); }

static rt_value atomic_store(rt_value self, rt_value number) {
  resource_of(self)->number = truncated(number, "sync.atomic_integer.store: value");
  return RT_NIL;
}

static rt_value atomic_add(rt_value self, rt_value amount) {
  resource *atomic = resource_of(self);
  atomic->number = wrapping_sum(atomic->number, truncated(amount, "sync.atomic_integer.add: amount"));
  return atomic_load(self);
}

static rt_value atomic_swap(rt_value self, rt_value expected, rt_value replacement) {
  if (!rt_is_number(expected) || !rt_is_number(replacement))
    rt_fail("sync.atomic_integer.compare_and_swap: arguments must be numbers");
  if (resource_of(self)->number != truncated(expected, "expected value")) return RT_FALSE;
  atomic_store(self, replacement);
  return RT_TRUE;
}

rt_value rtp_tasks_atomic_integer(rt_value initial) {
  static const rt_function methods[] = {
      RT_METHOD("load", atomic_load, 0),
      RT_METHOD("store", atomic_store, 1),
      RT_METHOD("add", atomic_add, 1),
      RT_METHOD("compare_and_swap", atomic_swap, 2),
      RT_METHOD("cas", atomic_swap, 2),
      {0},
  };
  static const rt_type type = {.name = "AtomicInteger", .sort = RT_BUILTIN, .methods = methods};
  static rt_class class;
  return new_resource(&class, &type, truncated(initial, "sync.atomic_integer: initial value"));
}

static rt_value group_add(rt_value self, rt_value amount) {
  resource *group = resource_of(self);
  int64_t counter = wrapping_sum(group->number, truncated(amount, "sync.wait_group.add: amount"));
  if (counter < 0) rt_fail("sync.wait_group.add: counter would go negative");
  group->number = counter;
  if (counter == 0) rt_wake_all(&group->waiters);
  return RT_NIL;
}

static rt_value group_done(rt_value self) { return group_add(self, RT_SMALL(-1)); }

static rt_value group_wait(rt_value self) {
  resource *group = resource_of(self);
  if (group->number > 0 && !rt_wait_in(&group->waiters, RT_FOREVER)) rt_deadlock("sync.wait_group.wait");
  return RT_NIL;
}

rt_value rtp_tasks_wait_group(void) {
  static const rt_function methods[] = {
      RT_METHOD("add", group_add, 1),
      RT_METHOD("done", group_done, 0),
      RT_METHOD("wait", group_wait, 0),
      {0},
  };
  static const rt_type type = {.name = "WaitGroup", .sort = RT_BUILTIN, .methods = methods};
  static rt_class class;
  return new_resource(&class, &type, 0);
}
