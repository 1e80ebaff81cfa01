/* What the scheduler needs from the system. Each platform has a file that
 * defines these functions, and rt_monotonic_seconds. */
#ifndef RT_TASKS_SYSTEM_H
#define RT_TASKS_SYSTEM_H

#include "tasks.h"

#ifdef _WIN32
#include <winsock2.h>
typedef SOCKET rt_pollable; /* Windows can poll nothing else */
#else
#include <poll.h>
typedef int rt_pollable;
#endif

RT_INLINE short rt_poll_events(int events) {
  return (short)((events & RT_READABLE ? POLLIN : 0) | (events & RT_WRITABLE ? POLLOUT : 0));
}

int rt_os_poll(struct pollfd *requests, size_t count, int milliseconds);
void rt_os_sleep(double seconds);

#endif
