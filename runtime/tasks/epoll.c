#include "poller.h"

#ifdef __linux__

#include <errno.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { MAX_REPORTS = 256 };

static int epoll = -1;

/* A descriptor stays registered between waits, and closing it removes it. */
bool rt_poller_watch(intptr_t descriptor, int events) {
  struct epoll_event request = {
      .events = EPOLLONESHOT | (events & RT_READABLE ? EPOLLIN : 0) | (events & RT_WRITABLE ? EPOLLOUT : 0),
      .data.fd = (int)descriptor,
  };
  if (epoll < 0) epoll = epoll_create1(EPOLL_CLOEXEC);
  if (epoll >= 0) {
    if (epoll_ctl(epoll, EPOLL_CTL_MOD, (int)descriptor, &request) == 0) return true;
    if (errno == ENOENT && epoll_ctl(epoll, EPOLL_CTL_ADD, (int)descriptor, &request) == 0) return true;
  }
  if (errno == EPERM || errno == EBADF) return false;
  rt_fail_as("io", "os_error", "cannot wait for input or output: %s", strerror(errno));
}

void rt_poller_reset(void) {
  if (epoll >= 0) close(epoll);
  epoll = -1;
}

void rt_poller_wait(int milliseconds) {
  static struct epoll_event reports[MAX_REPORTS];
  for (int i = 0, count = epoll_wait(epoll, reports, MAX_REPORTS, milliseconds); i < count; i++) {
    uint32_t happened = reports[i].events;
    /* A failure or a hang-up concerns readers and writers alike. */
    rt_io_ready(reports[i].data.fd, (happened & ~EPOLLOUT ? RT_READABLE : 0) | (happened & ~EPOLLIN ? RT_WRITABLE : 0));
  }
}

#endif
