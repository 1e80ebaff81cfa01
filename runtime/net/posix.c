#include "net/system.h"

#ifndef _WIN32

#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

void rt_net_start(void) {}

static void turn_on(int descriptor, int option) { setsockopt(descriptor, SOL_SOCKET, option, &(int){1}, sizeof(int)); }

bool rt_net_prepare(int descriptor) {
#ifdef SO_NOSIGPIPE
  turn_on(descriptor, SO_NOSIGPIPE);
#endif
  return fcntl(descriptor, F_SETFD, FD_CLOEXEC) == 0 && fcntl(descriptor, F_SETFL, O_NONBLOCK) == 0;
}

void rt_net_reuse_address(int descriptor) { turn_on(descriptor, SO_REUSEADDR); }
void rt_net_close(int descriptor) { close(descriptor); }

int rt_net_last_error(void) { return errno == EINTR || errno == EINPROGRESS ? EAGAIN : errno; }

int rt_net_connect_error(int descriptor) {
  int number;
  return getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &number, &(socklen_t){sizeof number}) == 0 ? number : errno;
}

/* musl words this one differently, and programs match on the text. */
const char *rt_net_error_text(int number) { return number == EADDRINUSE ? "Address already in use" : strerror(number); }

static void *run_job(void *job) {
  ((rt_net_job *)job)->run(job);
  return NULL;
}

bool rt_net_start_thread(rt_net_job *job) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, run_job, job) != 0) return false;
  pthread_detach(thread);
  return true;
}

#endif
