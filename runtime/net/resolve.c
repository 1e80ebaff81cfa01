/* Host names. The system's resolver blocks, so each look-up gets a thread. */
#include "net/socket.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_PAUSE 0.0002
#define LONGEST_PAUSE 0.01

/* The thread and the task both hold it, and the one that lets go last frees it. */
typedef struct {
  rt_net_job job;
  int holders, status;
  struct addrinfo *found;
  char service[8], host[];
} lookup;

static int ask(lookup *self, int flags) {
  const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags};
  return self->status = getaddrinfo(self->host, self->service, &hints, &self->found);
}

static void let_go(lookup *self) {
  if (__atomic_sub_fetch(&self->holders, 1, __ATOMIC_ACQ_REL) > 0) return;
  if (self->status == 0) freeaddrinfo(self->found);
  free(self);
}

static void run_lookup(rt_net_job *job) {
  ask((lookup *)job, 0);
  let_go((lookup *)job);
}

/* False when the time ran out. */
static bool ask_in_background(lookup *self, double timeout) {
  self->holders++;
  if (!rt_net_start_thread(&self->job)) run_lookup(&self->job);
  double started = rt_monotonic_seconds();
  for (double pause = FIRST_PAUSE; __atomic_load_n(&self->holders, __ATOMIC_ACQUIRE) > 1;) {
    if (timeout != RT_FOREVER && rt_monotonic_seconds() - started > timeout) return false;
    rt_sleep(pause);
    if (pause < LONGEST_PAUSE) pause *= 2;
  }
  return true;
}

static rt_net_address *copy_addresses(const struct addrinfo *found) {
  rt_net_address *first = NULL;
  for (rt_net_address **link = &first; found; found = found->ai_next, link = &(*link)->next) {
    *link = rt_alloc(sizeof **link);
    (*link)->length = (socklen_t)found->ai_addrlen;
    memcpy(&(*link)->storage, found->ai_addr, found->ai_addrlen);
  }
  return first;
}

rt_net_address *rt_net_resolve(const char *host, int port, double timeout, const char *operation) {
  lookup *self = calloc(1, sizeof *self + strlen(host) + 1);
  if (!self) rt_net_fail(operation, ENOMEM);
  self->job.run = run_lookup;
  self->holders = 1;
  strcpy(self->host, host);
  snprintf(self->service, sizeof self->service, "%u", (uint16_t)port);
  if (ask(self, AI_NUMERICHOST) != 0 && !ask_in_background(self, timeout)) {
    let_go(self);
    rt_net_fail(operation, EAGAIN);
  }
  int status = self->status;
  rt_net_address *addresses = status == 0 ? copy_addresses(self->found) : NULL;
  let_go(self);
  if (status != 0) rt_fail_as("net", "unknown_host", "%s: %s: %s", operation, host, gai_strerror(status));
  return addresses;
}
