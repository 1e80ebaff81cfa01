/* Waiting for descriptors and for time to pass. */
#include <math.h>
#include <stdlib.h>

#include "scheduler.h"
#include "system.h"

/* Longer waits are made in steps. */
#define MAX_WAIT_SECONDS 3600.0

/* Each ticket's value is its descriptor, and its arm the events it waits for. */
static rt_queue waiting;

bool rt_has_io_waiters(void) { return waiting.first != NULL; }

bool rt_wait_io(intptr_t descriptor, int events, double seconds) {
  static bool rooted;
  if (!rooted) rt_add_roots(&waiting, sizeof waiting);
  rooted = true;
  rt_waiter *waiter = rt_waiter_new();
  rt_ticket *ticket = rt_enlist(waiter, &waiting);
  ticket->value = RT_SMALL(descriptor);
  ticket->arm = (events & RT_READABLE ? POLLIN : 0) | (events & RT_WRITABLE ? POLLOUT : 0);
  return rt_park(waiter, seconds) != NULL;
}

void rt_cancel_io(intptr_t descriptor) {
  for (rt_ticket *ticket = waiting.first, *next; ticket; ticket = next) {
    next = ticket->next;
    if (ticket->value == RT_SMALL(descriptor)) rt_wake(ticket);
  }
}

static size_t list_requests(struct pollfd **result) {
  static struct pollfd *requests;
  static size_t capacity;
  size_t count = 0;
  for (const rt_ticket *ticket = waiting.first; ticket; ticket = ticket->next) {
    if (count == capacity) {
      capacity = 2 * capacity + 16;
      requests = realloc(requests, capacity * sizeof *requests);
      if (!requests) rt_fatal("TYA-E0900: out of memory");
    }
    requests[count++] = (struct pollfd){(rt_pollable)rt_small_value(ticket->value), (short)ticket->arm, 0};
  }
  *result = requests;
  return count;
}

void rt_poll(double seconds) {
  if (seconds < 0 || seconds > MAX_WAIT_SECONDS) seconds = MAX_WAIT_SECONDS;
  if (!waiting.first) {
    if (seconds > 0) rt_os_sleep(seconds);
    return;
  }
  struct pollfd *requests;
  size_t count = list_requests(&requests);
  if (rt_os_poll(requests, count, (int)ceil(seconds * 1000)) <= 0) return;
  for (rt_ticket *ticket = waiting.first, *next; ticket; ticket = next) {
    next = ticket->next;
    if ((requests++)->revents) rt_wake(ticket);
  }
}
