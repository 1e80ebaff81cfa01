/* How the system tells which descriptors are ready: epoll.c on Linux, where idle
 * descriptors cost nothing, and poll_list.c elsewhere. */
#ifndef RT_POLLER_H
#define RT_POLLER_H

#include "scheduler.h"

/* Asks for one report of these events. False for a descriptor that never makes
 * anyone wait, such as a file's. */
bool rt_poller_watch(intptr_t descriptor, int events);

/* Waits for a report, and calls rt_io_ready for each one. */
void rt_poller_wait(int milliseconds);

/* In a fork, which must not share the reports of its parent. */
void rt_poller_reset(void);

/* poll.c. Every descriptor that is waited for is below rt_io_limit. */
intptr_t rt_io_limit(void);
int rt_io_wanted(intptr_t descriptor);
void rt_io_ready(intptr_t descriptor, int events);

#endif
