#define _DARWIN_UNLIMITED_SELECT
#include "system.h"

#ifndef _WIN32

#include <math.h>
#include <time.h>

double rt_monotonic_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

#ifdef __APPLE__

#include <stdlib.h>
#include <sys/select.h>

#include "core/internal.h"

/* Darwin's poll misses the close of a named pipe, and refuses terminals. */
int rt_os_poll(struct pollfd *requests, size_t count, int milliseconds) {
  int limit = 0;
  for (size_t i = 0; i < count; i++)
    if (requests[i].fd >= limit) limit = requests[i].fd + 1;
  size_t sets = (size_t)limit / FD_SETSIZE + 1;
  fd_set *readable = calloc(2 * sets, sizeof *readable);
  if (!readable) rt_fatal("TYA-E0900: out of memory");
  fd_set *writable = readable + sets;
  for (size_t i = 0; i < count; i++) {
    int set = requests[i].fd / FD_SETSIZE, bit = requests[i].fd % FD_SETSIZE;
    if (requests[i].events & POLLIN) FD_SET(bit, &readable[set]);
    if (requests[i].events & POLLOUT) FD_SET(bit, &writable[set]);
  }
  struct timeval wait = {milliseconds / 1000, milliseconds % 1000 * 1000};
  int ready = select(limit, readable, writable, NULL, milliseconds < 0 ? NULL : &wait);
  for (size_t i = 0; i < count && ready >= 0; i++) {
    int set = requests[i].fd / FD_SETSIZE, bit = requests[i].fd % FD_SETSIZE;
    int happened = (FD_ISSET(bit, &readable[set]) ? POLLIN : 0) | (FD_ISSET(bit, &writable[set]) ? POLLOUT : 0);
    requests[i].revents = (short)(happened & requests[i].events);
  }
  free(readable);
  /* select fails for all when one descriptor is closed, and poll says which. */
  return ready < 0 ? poll(requests, (nfds_t)count, 0) : ready;
}

#else

int rt_os_poll(struct pollfd *requests, size_t count, int milliseconds) {
  return poll(requests, (nfds_t)count, milliseconds);
}

#endif

void rt_os_sleep(double seconds) {
  nanosleep(&(struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)}, NULL);
}

#endif
