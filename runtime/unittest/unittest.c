/* What `tya test` needs within the program that it runs. */
#include <stdio.h>

#include "core/internal.h"

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>
#endif

/* The values that assertions were last given, by their places, oldest first. */
static rt_value notes;

rt_value rtp_unittest_notes(void) {
  static bool is_rooted;
  if (!is_rooted) rt_add_roots(&notes, sizeof notes);
  rt_value taken = is_rooted ? notes : rt_dict_new();
  is_rooted = true;
  notes = rt_dict_new();
  return taken;
}

rt_value rtp_unittest_note(rt_value place, rt_value value) {
  rt_want_string(place, "place");
  if (notes == RT_NIL) rtp_unittest_notes();
  rt_dict_delete(notes, place);
  rt_dict_set(notes, place, value);
  return value;
}

/* Leaves the standard output to a report. */
rt_value rtp_unittest_divert_output(void) {
  fflush(stdout);
  dup2(2, 1);
  return RT_NIL;
}

/* Ends the program after so many seconds, as SIGALRM does; 0 takes that back. A
 * test may hang anywhere, so nothing gentler is safe. */
#ifdef _WIN32

static VOID CALLBACK expire(PVOID context __attribute__((unused)), BOOLEAN fired __attribute__((unused))) { ExitProcess(128 + 14); }

static void set_limit(double seconds) {
  static HANDLE timer;
  if (timer) DeleteTimerQueueTimer(NULL, timer, NULL);
  timer = NULL;
  if (seconds > 0) CreateTimerQueueTimer(&timer, NULL, expire, NULL, (DWORD)(seconds * 1000), 0, 0);
}

#else

static void set_limit(double seconds) {
  signal(SIGALRM, SIG_DFL);
  struct itimerval timer = {.it_value = {(time_t)seconds, (int)((seconds - (double)(time_t)seconds) * 1e6)}};
  setitimer(ITIMER_REAL, &timer, NULL);
}

#endif

rt_value rtp_unittest_limit(rt_value seconds) {
  fflush(stdout);
  set_limit(rt_want_number(seconds, "seconds"));
  return RT_NIL;
}
