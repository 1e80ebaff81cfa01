#include "system.h"

#ifndef _WIN32

#include <math.h>
#include <time.h>

double rt_monotonic_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int rt_os_poll(struct pollfd *requests, size_t count, int milliseconds) {
  return poll(requests, (nfds_t)count, milliseconds);
}

void rt_os_sleep(double seconds) {
  nanosleep(&(struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)}, NULL);
}

#endif
