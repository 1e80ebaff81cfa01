#include "system.h"

#ifdef _WIN32

#include <math.h>

double rt_monotonic_seconds(void) {
  LARGE_INTEGER ticks, per_second;
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&per_second);
  return (double)ticks.QuadPart / (double)per_second.QuadPart;
}

int rt_os_poll(struct pollfd *requests, size_t count, int milliseconds) {
  return WSAPoll(requests, (ULONG)count, milliseconds);
}

/* Sleep rounds up to 15 ms, and serves only where there is no finer timer. */
void rt_os_sleep(double seconds) {
  static HANDLE timer;
  if (!timer) timer = CreateWaitableTimerExW(NULL, NULL, CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, TIMER_ALL_ACCESS);
  LARGE_INTEGER from_now = {.QuadPart = -(LONGLONG)ceil(seconds * 1e7)};
  if (timer && SetWaitableTimer(timer, &from_now, 0, NULL, NULL, FALSE))
    WaitForSingleObject(timer, INFINITE);
  else
    Sleep((DWORD)ceil(seconds * 1000));
}

#endif
