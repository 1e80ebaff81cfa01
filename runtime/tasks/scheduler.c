/* Runs tasks, first in first out, whenever the main program waits.
 *
 * All tasks run on one large stack. When one waits, its frames are copied to the
 * heap, and copied back to the same addresses before it goes on. So a task may
 * recurse as deeply as the main program, yet costs only the frames it has. */
#include <stdio.h>

#include "core/output.h"
#include "scheduler.h"

/* How many tasks may run before descriptors are looked at again. */
enum { RUNS_BETWEEN_POLLS = 256 };

static struct {
  rt_task *current, *first_ready, *last_ready;
  rt_value main_scope;
  rt_context main_context;
} state;

static rt_stack main_stack, task_stack;

uint64_t rt_process_number;
void (*volatile rt_interruption)(void);

static void start_once(void) {
  if (main_stack.high) return;
  main_stack = rt_current_stack;
  rt_add_roots(&state, sizeof state);
}

rt_task *rt_current_task(void) { return state.current; }
bool rt_has_ready_task(void) { return state.first_ready != NULL; }

rt_value *rt_current_scope(void) {
  start_once();
  return state.current ? &state.current->scope : &state.main_scope;
}

void rt_start_over(uint64_t process_number, void (*entry)(void)) {
  start_once();
  rt_process_number = process_number;
  memset(&state, 0, sizeof state);
  while (rt_earliest_timer()) rt_timer_remove(rt_earliest_timer());
  rt_forget_io_waiters();
  rt_handlers = NULL;
  rt_parked_frames = (rt_stack){0};
  rt_stack_leave_for(main_stack);
  rt_context_start(main_stack.high, entry);
}

void rt_make_ready(rt_task *task) {
  start_once();
  if (task->process != rt_process_number) return;
  *(state.first_ready ? &state.last_ready->next_ready : &state.first_ready) = task;
  state.last_ready = task;
}

static RT_NORETURN void return_to_main(void) {
  rt_stack_leave_for(main_stack);
  rt_context_resume(&state.main_context);
}

static void run_current_task(void) {
  rt_stack_arrive();
  rt_handler handler;
  rt_handlers = NULL;
  if (RT_TRY(handler)) {
    rt_value result = state.current->body(state.current->job);
    state.current->result = result;
  } else {
    state.current->error = rt_caught;
  }
  state.current->finished = true;
  return_to_main();
}

static __attribute__((noinline)) void suspend_current_task(void) {
  rt_handler *volatile handlers = rt_handlers;
  if (rt_context_save(&state.current->context) == 0) return_to_main();
  rt_stack_arrive();
  rt_handlers = handlers;
}

static size_t frames_size(const rt_task *task) { return (size_t)(task_stack.high - (char *)task->context.stack_pointer); }

static void move_frames_to_heap(rt_task *task) {
  size_t size = frames_size(task);
  if (size > task->frames_capacity || size < task->frames_capacity / 4) {
    /* Until they are copied, the frames are roots where they lie. */
    rt_parked_frames = (rt_stack){task->context.stack_pointer, task_stack.high};
    task->frames = rt_alloc(size);
    task->frames_capacity = size;
    rt_parked_frames = (rt_stack){0};
  }
  memcpy(task->frames, task->context.stack_pointer, size);
}

static __attribute__((noinline)) void switch_to_current_task(void) {
  if (rt_context_save(&state.main_context) != 0) return;
  const rt_task *task = state.current;
  rt_parked_frames = (rt_stack){state.main_context.stack_pointer, main_stack.high};
  rt_stack_leave_for(task_stack);
  if (!task->started) rt_context_start(task_stack.high, run_current_task);
  memcpy(task->context.stack_pointer, task->frames, frames_size(task));
  rt_context_resume(&task->context);
}

void rt_run_ready_task(void) {
  rt_task *task = state.first_ready;
  if (!task || state.current) return;
  if (!task_stack.high) task_stack = rt_stack_new();
  state.first_ready = task->next_ready;
  task->next_ready = NULL;
  rt_handler *handlers = rt_handlers;
  state.current = task;
  switch_to_current_task();
  rt_stack_arrive();
  state.current = NULL;
  rt_parked_frames = (rt_stack){0};
  rt_handlers = handlers;
  task->started = true;
  if (!task->finished) {
    move_frames_to_heap(task);
    return;
  }
  task->job = RT_NIL;
  task->frames = NULL;
  task->context = (rt_context){0};
  if (task->error != RT_NIL) rt_task_failed(task);
  rt_wake_all(&task->joiners);
}

rt_waiter *rt_waiter_new(void) {
  rt_waiter *waiter = rt_alloc_inline(sizeof *waiter);
  waiter->task = state.current;
  return waiter;
}

rt_ticket *rt_enlist(rt_waiter *waiter, rt_queue *queue) {
  rt_ticket *ticket = rt_alloc_inline(sizeof *ticket);
  *ticket = (rt_ticket){.queue = queue, .previous = queue->last, .sibling = waiter->tickets, .waiter = waiter};
  *(queue->last ? &queue->last->next : &queue->first) = ticket;
  queue->last = waiter->tickets = ticket;
  return ticket;
}

static void wake_waiter(rt_waiter *waiter) {
  for (rt_ticket *ticket = waiter->tickets; ticket; ticket = ticket->sibling) {
    *(ticket->previous ? &ticket->previous->next : &ticket->queue->first) = ticket->next;
    *(ticket->next ? &ticket->next->previous : &ticket->queue->last) = ticket->previous;
    ticket->previous = ticket->next = NULL;
  }
  rt_timer_remove(waiter);
  waiter->woken = true;
  if (waiter->task) rt_make_ready(waiter->task);
}

void rt_wake(rt_ticket *ticket) {
  ticket->waiter->chosen = ticket;
  wake_waiter(ticket->waiter);
}

void rt_wake_all(rt_queue *queue) {
  while (queue->first) rt_wake(queue->first);
}

static void wake_due_timers(void) {
  if (!rt_earliest_timer()) return;
  double now = rt_monotonic_seconds();
  for (rt_waiter *due; (due = rt_earliest_timer()) && due->deadline <= now;) wake_waiter(due);
}

/* False when nothing can ever happen again. */
static bool wait_for_event(void) {
  const rt_waiter *timer = rt_earliest_timer();
  if (!timer && !rt_has_io_waiters()) return false;
  double seconds = timer ? timer->deadline - rt_monotonic_seconds() : RT_FOREVER;
  if (timer && seconds < 0) seconds = 0;
  /* Whoever reads our output should not wait for as long as we do. */
  if (seconds != 0) rt_flush_stream(stdout);
  rt_poll(seconds);
  return true;
}

static void run_tasks_until_woken(rt_waiter *waiter) {
  static unsigned runs;
  /* The tasks that are ready now get a turn before any timer, however slow the machine. */
  const rt_task *last_owed = rt_has_ready_task() ? state.last_ready : NULL;
  while (!waiter->woken) {
    if (rt_has_ready_task()) {
      if (state.first_ready == last_owed) last_owed = NULL;
      rt_run_ready_task();
      if (++runs % RUNS_BETWEEN_POLLS == 0 && rt_has_io_waiters()) rt_poll(0);
    } else if (!wait_for_event()) {
      wake_waiter(waiter);
    }
    if (!last_owed || !rt_has_ready_task()) wake_due_timers();
  }
}

rt_ticket *rt_park(rt_waiter *waiter, double seconds) {
  rt_site site = rt_here;
  if (seconds >= 0) rt_timer_add(waiter, rt_monotonic_seconds() + seconds);
  if (waiter->task)
    suspend_current_task();
  else
    run_tasks_until_woken(waiter);
  rt_here = site;
  return waiter->chosen;
}

rt_ticket *rt_wait_in(rt_queue *queue, double seconds) {
  rt_waiter *waiter = rt_waiter_new();
  rt_enlist(waiter, queue);
  return rt_park(waiter, seconds);
}

void rt_deadlock(const char *operation) { rt_fail("%s: deadlock: no task can ever run again", operation); }

void rt_sleep(double seconds) { rt_park(rt_waiter_new(), seconds > 0 ? seconds : 0); }
