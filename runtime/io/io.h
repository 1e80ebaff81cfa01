/* Streams. A reader has a buffer of its own, so that waiting for input suspends
 * only the task that reads. A writer is a FILE, so that the standard output
 * stays in order with `print` and what is left open is flushed at exit. */
#ifndef RT_IO_H
#define RT_IO_H

#include "rt.h"

/* A reader that owns the descriptor. Its input ends early once the monotonic
 * clock passes `deadline`, unless that is RT_FOREVER. */
rt_value rt_reader_new(int descriptor, double deadline);

/* The seconds left until a deadline: never negative, or else RT_FOREVER. */
double rt_seconds_until(double deadline);

/* Defined for each platform. Waits until a read would not block, or another
 * task closes the descriptor; false after the deadline. */
bool rt_await_input(int descriptor, double deadline);

#ifdef _WIN32
/* Windows cannot wait for a pipe or a process together with sockets, so the
 * task asks `ready` again and again, less and less often. False after the deadline. */
bool rt_poll_until(bool (*ready)(void *), void *subject, double deadline);
#endif

#endif
