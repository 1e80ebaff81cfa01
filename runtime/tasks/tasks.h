/* Tasks: cooperative, on one thread, scheduled by the main program whenever it
 * has to wait. A part that includes this needs the part `tasks`.
 *
 * Tasks take turns on one stack, and a waiting task's frames are moved to the
 * heap. So while a task waits, no one else may use the address of its locals. */
#ifndef RT_TASKS_H
#define RT_TASKS_H

#include "rt.h"

#define RT_FOREVER (-1.0)

/* `spawn callee(...)`, with arguments in an array, and `await task`. */
rt_value rt_spawn(rt_value callee, rt_value arguments, rt_value keywords, rt_site site);
rt_value rt_spawn_send(rt_value receiver, rt_value name, rt_value arguments, rt_value keywords, rt_site site);
rt_value rt_await(rt_value task, rt_site site);

/* `scope`. Leaving waits for its tasks and raises the first failure; `error`,
 * unless it is nil, is what the body raised, and wins. */
rt_value rt_scope_enter(void);
void rt_scope_leave(rt_value scope, rt_value error, rt_site site);

/* `select`. `arms` has a letter an arm (r receive, s send, t timeout, d default)
 * and `operands` an array of their operands. Gives [arm number, received value]. */
rt_value rt_select(const char *arms, rt_value operands, rt_site site);

/* `spawn function()`, but no scope waits for the task. */
rt_value rtp_tasks_background(rt_value function);

/* Zero in the program itself. A worker's differs from all others', and is the same in each run. */
extern uint64_t rt_process_number;

/* These suspend only the caller. */
void rt_sleep(double seconds);

enum { RT_READABLE = 1, RT_WRITABLE = 2 };

/* Waits until the descriptor is ready or has failed; false after `seconds`. */
bool rt_wait_io(intptr_t descriptor, int events, double seconds);

/* Wakes those who wait on a descriptor. Call it before closing one. */
void rt_cancel_io(intptr_t descriptor);

/* Seconds on a clock that never goes back. */
double rt_monotonic_seconds(void);

#endif
