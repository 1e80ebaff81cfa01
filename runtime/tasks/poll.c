/* Waiting for descriptors and for time to pass. */
#include <math.h>

#include "poller.h"
#include "system.h"

/* Longer waits are made in steps. */
#define MAX_WAIT_SECONDS 3600.0

/* A queue for each descriptor. A ticket's arm is the events that it waits for. */
static rt_queue **queues;
static intptr_t queue_count;
static size_t waiter_count;

bool rt_has_io_waiters(void) { return waiter_count > 0; }
intptr_t rt_io_limit(void) { return queue_count; }

static rt_ticket *first_ticket(intptr_t descriptor) {
  return descriptor >= 0 && descriptor < queue_count && queues[descriptor] ? queues[descriptor]->first : NULL;
}

static rt_queue *queue_of(intptr_t descriptor) {
  if (descriptor >= queue_count) {
    intptr_t count = 2 * descriptor + 16;
    rt_queue **grown = rt_alloc((size_t)count * sizeof *grown);
    if (queues)
      memcpy(grown, queues, (size_t)queue_count * sizeof *grown);
    else
      rt_add_roots(&queues, sizeof queues);
    queues = grown;
    queue_count = count;
  }
  if (!queues[descriptor]) queues[descriptor] = rt_alloc(sizeof(rt_queue));
  return queues[descriptor];
}

int rt_io_wanted(intptr_t descriptor) {
  int events = 0;
  for (const rt_ticket *ticket = first_ticket(descriptor); ticket; ticket = ticket->next) events |= (int)ticket->arm;
  return events;
}

bool rt_wait_io(intptr_t descriptor, int events, double seconds) {
  if (!rt_poller_watch(descriptor, events | rt_io_wanted(descriptor))) return true;
  rt_waiter *waiter = rt_waiter_new();
  rt_enlist(waiter, queue_of(descriptor))->arm = (size_t)events;
  waiter_count++;
  bool woken = rt_park(waiter, seconds) != NULL;
  waiter_count--;
  if (woken) return true;
  /* A task that computed past the deadline must not make this one time out. */
  struct pollfd request = {.fd = (rt_pollable)descriptor, .events = rt_poll_events(events)};
  return rt_os_poll(&request, 1, 0) > 0;
}

void rt_io_ready(intptr_t descriptor, int events) {
  for (rt_ticket *ticket = first_ticket(descriptor), *next; ticket; ticket = next) {
    next = ticket->next;
    if ((int)ticket->arm & events) rt_wake(ticket);
  }
  if (first_ticket(descriptor)) rt_poller_watch(descriptor, rt_io_wanted(descriptor));
}

void rt_cancel_io(intptr_t descriptor) { rt_io_ready(descriptor, RT_READABLE | RT_WRITABLE); }

void rt_forget_io_waiters(void) {
  for (intptr_t descriptor = 0; descriptor < queue_count; descriptor++) queues[descriptor] = NULL;
  waiter_count = 0;
  rt_poller_reset();
}

void rt_poll(double seconds) {
  if (seconds < 0 || seconds > MAX_WAIT_SECONDS) seconds = MAX_WAIT_SECONDS;
  if (waiter_count > 0)
    rt_poller_wait((int)ceil(seconds * 1000));
  else if (seconds > 0)
    rt_os_sleep(seconds);
}
