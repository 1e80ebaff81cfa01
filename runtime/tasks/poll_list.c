#include "poller.h"

#ifndef __linux__

#include <stdlib.h>

#include "system.h"

/* The list is made anew for each wait. */
bool rt_poller_watch(intptr_t descriptor, int events) {
  (void)events;
  return descriptor >= 0;
}

void rt_poller_reset(void) {}

void rt_poller_wait(int milliseconds) {
  static struct pollfd *requests;
  static intptr_t capacity;
  if (capacity < rt_io_limit()) {
    capacity = rt_io_limit();
    requests = realloc(requests, (size_t)capacity * sizeof *requests);
    if (!requests) rt_fatal("TYA-E0900: out of memory");
  }
  size_t count = 0;
  for (intptr_t descriptor = 0; descriptor < capacity; descriptor++) {
    int events = rt_io_wanted(descriptor);
    if (events) requests[count++] = (struct pollfd){.fd = (rt_pollable)descriptor, .events = rt_poll_events(events)};
  }
  if (rt_os_poll(requests, count, milliseconds) <= 0) return;
  for (size_t i = 0; i < count; i++) {
    int happened = requests[i].revents;
    /* A failure or a hang-up concerns readers and writers alike. */
    rt_io_ready((intptr_t)requests[i].fd, (happened & ~POLLOUT ? RT_READABLE : 0) | (happened & ~POLLIN ? RT_WRITABLE : 0));
  }
}

#endif
