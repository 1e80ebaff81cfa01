#include "core/output.h"
#include "io/io.h"

#ifndef _WIN32

#include "tasks/tasks.h"

#include <poll.h>
#include <stdio.h>

bool rt_await_input(int descriptor, double deadline) {
  double seconds = rt_seconds_until(deadline);
  if (seconds == 0) return false;
  struct pollfd request = {.fd = descriptor, .events = POLLIN};
  if (poll(&request, 1, 0) > 0) return true;
  /* Whoever is to write the input may be waiting for a prompt. */
  rt_flush_stream(stdout);
  return rt_wait_io(descriptor, RT_READABLE, seconds);
}

#endif
