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

int rt_os_poll(struct pollfd *requests, size_t count, int milliseconds);
void rt_os_sleep(double seconds);

#endif
