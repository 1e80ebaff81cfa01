/* The console's events stand for signals: Ctrl-C and Ctrl-Break are INT, and
 * closing the console, logging off and shutting down are TERM. */
#include "signal/signal.h"

#ifdef _WIN32

#include "net/system.h"

#include <stdio.h>

static SOCKET bell = INVALID_SOCKET;
static volatile bool caught[RT_SIGNAL_COUNT];

/* Only sockets can be polled, so the bell is one that talks to itself alone. */
intptr_t rt_os_open_bell(void) {
  struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  struct sockaddr *address = (struct sockaddr *)&own;
  int length = sizeof own;
  rt_net_start();
  bell = socket(AF_INET, SOCK_DGRAM, 0);
  if (bell != INVALID_SOCKET && bind(bell, address, length) == 0 && getsockname(bell, address, &length) == 0 &&
      connect(bell, address, length) == 0 && rt_net_prepare(bell)) {
    return (intptr_t)bell;
  }
  errno = rt_net_last_error();
  return -1;
}

void rt_os_ring(void) { send(bell, "", 1, 0); }

void rt_os_silence(void) {
  char ring;
  while (recv(bell, &ring, 1, 0) > 0) continue;
}

static BOOL WINAPI note_event(DWORD event) {
  rt_signal signal = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT ? RT_SIGNAL_INT : RT_SIGNAL_TERM;
  if (!caught[signal]) return FALSE;
  rt_signal_arrived(signal);
  /* Windows ends the process once this returns, or after a few seconds of its own choosing. */
  if (signal == RT_SIGNAL_TERM) Sleep(INFINITE);
  return TRUE;
}

void rt_os_catch(rt_signal signal, bool catches) {
  static bool installed;
  caught[signal] = catches;
  if (!installed) installed = SetConsoleCtrlHandler(note_event, TRUE);
}

/* A signal that nobody listens for ends the program with the status that a shell would give. */
bool rt_os_send_signal(rt_signal signal, int64_t process) {
  static const UINT numbers[RT_SIGNAL_COUNT] = {
      [RT_SIGNAL_HUP] = 1, [RT_SIGNAL_INT] = 2, [RT_SIGNAL_QUIT] = 3, [RT_SIGNAL_USR1] = 10, [RT_SIGNAL_USR2] = 12, [RT_SIGNAL_TERM] = 15,
  };
  errno = ENOSYS;
  if (process && process != GetCurrentProcessId()) return false;
  if (caught[signal]) {
    rt_signal_arrived(signal);
  } else if (numbers[signal]) {
    fflush(stdout);
    ExitProcess(128 + numbers[signal]);
  }
  return true;
}

#endif
