/* `spawn`, `await` and `scope`. */
#include <stdlib.h>

#include "scheduler.h"

typedef struct {
  rt_value callee, method_name, arguments, keywords;
  rt_site site;
} job;

typedef struct {
  rt_value outer, tasks;
  size_t next_sweep;
} scope;

static rt_class task_class;

static rt_value task_cancel(rt_value self) {
  ((rt_task *)rt_as_object(self))->cancelled = true;
  return RT_NIL;
}

static rt_value task_is_cancelled(rt_value self) { return rt_bool(((rt_task *)rt_as_object(self))->cancelled); }

static rt_value run_job(rt_value job_value) {
  const job *call = rt_as_object(job_value);
  const rt_array *arguments = rt_as_array(call->arguments);
  rt_here = call->site;
  if (call->method_name == RT_NIL)
    return rt_call(call->callee, call->site, arguments->length, arguments->items, call->keywords);
  return rt_send_named(call->callee, call->method_name, arguments->length, arguments->items, call->keywords);
}

/* A scope around an accept loop lasts for ever, so it forgets the tasks that
 * have ended well. */
static void enlist(scope *open, rt_task *task) {
  enum { MIN_SWEEP = 64 };
  rt_array *tasks = rt_as_array(open->tasks);
  if (tasks->length >= open->next_sweep + MIN_SWEEP) {
    uint32_t kept = 0;
    for (size_t index = 0; index < tasks->length; index++) {
      rt_value held = tasks->items[index];
      const rt_task *earlier = rt_as_object(held);
      tasks->items[index] = RT_NIL;
      if (!earlier->finished || earlier->error != RT_NIL) tasks->items[kept++] = held;
    }
    tasks->length = kept;
    open->next_sweep = 2 * (size_t)kept;
  }
  rt_array_push(open->tasks, rt_object(task));
}

static rt_value start(job call) {
#ifdef __wasm__
  rt_fail("spawn: WebAssembly cannot switch between tasks");
#endif
  static const rt_function methods[] = {
      RT_METHOD("cancel", task_cancel, 0),
      RT_METHOD("cancelled?", task_is_cancelled, 0),
      {0},
  };
  static const rt_type type = {.name = "Task", .sort = RT_BUILTIN, .methods = methods};
  rt_link_class(&task_class, &type, RT_KIND_TASK);
  rt_task *task = rt_alloc(sizeof *task);
  task->class = &task_class;
  task->process = rt_process_number;
  task->body = run_job;
  task->job = rt_object(memcpy(rt_alloc(sizeof call), &call, sizeof call));
  rt_value open = *rt_current_scope();
  task->claimed = open != RT_NIL;
  if (open != RT_NIL) enlist(rt_as_object(open), task);
  rt_make_ready(task);
  return rt_object(task);
}

rt_value rt_spawn(rt_value callee, rt_value arguments, rt_value keywords, rt_site site) {
  rt_here = site;
  if (!rt_is_callable(callee)) rt_fail("spawn: argument must be a callable");
  return start((job){callee, RT_NIL, arguments, keywords, site});
}

rt_value rt_spawn_send(rt_value receiver, rt_value name, rt_value arguments, rt_value keywords, rt_site site) {
  if (rt_declared_method(rt_class_of(receiver), name)) return start((job){receiver, name, arguments, keywords, site});
  rt_here = site;
  rt_value member = rt_get_named(receiver, name);
  if (member == RT_MISSING) rt_missing_member(receiver, name);
  return rt_spawn(member, arguments, keywords, site);
}

/* Failed tasks that may yet be awaited. */
static rt_value unclaimed;

static void report(const rt_task *task) {
  if (task->process != rt_process_number) return;
  rt_report_error("TYA-E1501: a task that nobody awaits failed: ", rt_as_error(task->error));
}

static void drop_claimed(rt_array *tasks) {
  uint32_t kept = 0;
  for (size_t index = 0; index < tasks->length; index++)
    if (!((rt_task *)rt_as_object(tasks->items[index]))->claimed) tasks->items[kept++] = tasks->items[index];
  while (tasks->length > kept) tasks->items[--tasks->length] = RT_NIL;
}

void rt_report_unclaimed(void) {
  if (unclaimed == RT_NIL) return;
  rt_array *tasks = rt_as_array(unclaimed);
  drop_claimed(tasks);
  for (size_t index = 0; index < tasks->length; index++) report(rt_as_object(tasks->items[index]));
}

void rt_task_failed(rt_task *task) {
  static size_t next_sweep;
  if (task->claimed) return;
  if (task->detached) {
    report(task);
    return;
  }
  if (unclaimed == RT_NIL) {
    rt_add_roots(&unclaimed, sizeof unclaimed);
    unclaimed = rt_array_new(0);
    atexit(rt_report_unclaimed);
  }
  if (rt_as_array(unclaimed)->length >= next_sweep) {
    drop_claimed(rt_as_array(unclaimed));
    next_sweep = 2 * (size_t)rt_as_array(unclaimed)->length + 16;
  }
  rt_array_push(unclaimed, rt_object(task));
}

/* The checker puts this around a `spawn` whose value is dropped, so that a
 * program that never ends still tells of the task's error. */
rt_value rtp_tasks_detach(rt_value task) {
  if (rt_is(task, &task_class)) ((rt_task *)rt_as_object(task))->detached = true;
  return task;
}

/* Gives up, leaving the task unfinished, when it can never end. */
static void join(rt_task *task) {
  if (!task->finished) rt_wait_in(&task->joiners, RT_FOREVER);
}

rt_value rt_await(rt_value value, rt_site site) {
  rt_here = site;
  if (!rt_is(value, &task_class)) rt_fail("await: argument must be a task");
  rt_task *task = rt_as_object(value);
  task->claimed = true;
  join(task);
  if (task->error != RT_NIL) rt_raise(task->error, site);
  return task->result;
}

rt_value rt_scope_enter(void) {
  scope *opened = rt_alloc(sizeof *opened);
  *opened = (scope){*rt_current_scope(), rt_array_new(0), 0};
  return *rt_current_scope() = rt_object(opened);
}

void rt_scope_leave(rt_value value, rt_value error, rt_site site) {
  const scope *open = rt_as_object(value);
  *rt_current_scope() = open->outer;
  const rt_array *tasks = rt_as_array(open->tasks);
  bool cancelled = false;
  for (size_t index = 0; index < tasks->length; index++) {
    if (error != RT_NIL && !cancelled) {
      for (size_t later = index; later < tasks->length; later++) task_cancel(tasks->items[later]);
      cancelled = true;
    }
    rt_task *task = rt_as_object(tasks->items[index]);
    join(task);
    if (error == RT_NIL) error = task->error;
  }
  if (error != RT_NIL) rt_raise(error, site);
}

rt_value rtp_tasks_current(void) { return rt_current_task() ? rt_object(rt_current_task()) : RT_NIL; }

rt_value rtp_tasks_background(rt_value function) {
  rt_value *open = rt_current_scope(), outer = *open;
  rt_want_callable(function, "spawn: argument");
  *open = RT_NIL;
  rt_value task = start((job){function, RT_NIL, rt_array_new(0), RT_NIL, rt_here});
  *open = outer;
  return task;
}
