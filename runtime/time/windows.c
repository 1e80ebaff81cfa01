#include "time/clock.h"

#ifdef _WIN32

#include "core/win32.h"

enum { TICKS_PER_SECOND = 10000000 };

int64_t rt_clock_unix_nanoseconds(void) {
  FILETIME now;
  GetSystemTimePreciseAsFileTime(&now);
  return rt_win_unix_nanoseconds(now);
}

int64_t rt_clock_zone_offset(int64_t seconds) {
  uint64_t ticks = (uint64_t)seconds * TICKS_PER_SECOND + RT_WIN_UNIX_EPOCH;
  FILETIME instant = {(DWORD)ticks, (DWORD)(ticks >> 32)}, shifted;
  SYSTEMTIME universal, local;
  if (!FileTimeToSystemTime(&instant, &universal) || !SystemTimeToTzSpecificLocalTime(NULL, &universal, &local) ||
      !SystemTimeToFileTime(&local, &shifted)) {
    return 0;
  }
  return (rt_win_ticks(shifted) - rt_win_ticks(instant)) / TICKS_PER_SECOND;
}

#endif
