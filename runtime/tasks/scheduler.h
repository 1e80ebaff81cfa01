/* What tasks, channels and the sync objects share: waiting and waking.
 *
 * Whoever has to wait makes a waiter, enlists it in the queues of what it waits
 * for, and parks. Waking takes it out of all of them. Waiters live on the heap,
 * since a waiting task's frames do not stay in place. */
#ifndef RT_SCHEDULER_H
#define RT_SCHEDULER_H

#include "core/internal.h"
#include "tasks.h"

typedef struct rt_waiter rt_waiter;

/* A waiter's place in one queue. */
typedef struct rt_ticket {
  struct rt_queue *queue;
  struct rt_ticket *previous, *next;
  struct rt_ticket *sibling; /* of the same waiter */
  rt_waiter *waiter;
  size_t arm;     /* of a `select` */
  rt_value value; /* being sent or received; RT_MISSING when a send has failed */
} rt_ticket;

typedef struct rt_queue {
  rt_ticket *first, *last;
} rt_queue;

typedef struct rt_task {
  rt_class *class;
  rt_value (*body)(rt_value job);
  rt_value job, result, error;
  rt_value scope; /* the innermost open one, or nil */
  uint64_t process; /* it runs only where this is rt_process_number */
  bool started, finished, cancelled;
  bool claimed;  /* its error is, or will be, raised by an `await` or a scope */
  bool detached; /* nothing can await it */
  rt_queue joiners;
  struct rt_task *next_ready;
  rt_context context;
  char *frames;
  size_t frames_capacity;
} rt_task;

struct rt_waiter {
  rt_task *task; /* NULL for the main program */
  rt_ticket *tickets;
  rt_ticket *chosen; /* the one it was woken by; NULL after a timeout or a deadlock */
  bool woken;
  double deadline;
  uint64_t timer_order;
  size_t timer_position; /* from 1; zero without a timer */
};

/* scheduler.c */
rt_task *rt_current_task(void);
rt_value *rt_current_scope(void);
void rt_make_ready(rt_task *task);
rt_waiter *rt_waiter_new(void);
rt_ticket *rt_enlist(rt_waiter *waiter, rt_queue *queue);
void rt_wake(rt_ticket *ticket);
void rt_wake_all(rt_queue *queue);

/* Gives the ticket that woke the waiter. NULL means that the time ran out or,
 * in the main program with RT_FOREVER, that nothing can ever wake it. */
rt_ticket *rt_park(rt_waiter *waiter, double seconds);
rt_ticket *rt_wait_in(rt_queue *queue, double seconds);
RT_NORETURN void rt_deadlock(const char *operation);

/* Makes a fork forget its parent's tasks and waits, and calls `entry` as its main program. */
RT_NORETURN void rt_start_over(uint64_t process_number, void (*entry)(void));

/* A signal's handler sets this, and the next operation on a channel calls it. */
extern void (*volatile rt_interruption)(void);

/* For event loops in C. */
bool rt_has_ready_task(void);
void rt_run_ready_task(void);

/* task.c: sees to it that a finished task's error is not lost. */
void rt_task_failed(rt_task *task);
void rt_report_unclaimed(void); /* at the end of a process */

/* timers.c */
void rt_timer_add(rt_waiter *waiter, double deadline);
void rt_timer_remove(rt_waiter *waiter);
rt_waiter *rt_earliest_timer(void);

/* poll.c: wakes those whose descriptors are ready, waiting up to `seconds` for one. */
bool rt_has_io_waiters(void);
void rt_poll(double seconds);
void rt_forget_io_waiters(void);

#endif
