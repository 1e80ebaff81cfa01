#include "signal/signal.h"

#if !defined(_WIN32) && !defined(__wasm__)

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#define NUMBER(name) SIG##name,
static const int numbers[] = {RT_SIGNALS(NUMBER)};

static int bell[2] = {-1, -1};

intptr_t rt_os_open_bell(void) {
  if (pipe(bell) != 0) return -1;
  for (size_t end = 0; end < RT_COUNT(bell); end++) {
    fcntl(bell[end], F_SETFD, FD_CLOEXEC);
    fcntl(bell[end], F_SETFL, O_NONBLOCK);
  }
  return bell[0];
}

/* A full pipe is readable already. */
void rt_os_ring(void) {
  int saved = errno;
  if (write(bell[1], "", 1) < 0) errno = saved;
}

void rt_os_silence(void) {
  char rings[64];
  while (read(bell[0], rings, sizeof rings) > 0) continue;
}

static void note_signal(int number) {
  for (int signal = 0; signal < RT_SIGNAL_COUNT; signal++)
    if (numbers[signal] == number) rt_signal_arrived((rt_signal)signal);
}

void rt_os_catch(rt_signal signal, bool catches) {
  static struct sigaction former[RT_SIGNAL_COUNT];
  struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  if (catches)
    sigaction(numbers[signal], &action, &former[signal]);
  else
    sigaction(numbers[signal], &former[signal], NULL);
}

bool rt_os_send_signal(rt_signal signal, int64_t process) {
  return (process ? kill((pid_t)process, numbers[signal]) : raise(numbers[signal])) == 0;
}

#endif
