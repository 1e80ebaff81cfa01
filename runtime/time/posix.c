#include "time/clock.h"

#ifndef _WIN32

#include <time.h>

int64_t rt_clock_unix_nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

int64_t rt_clock_zone_offset(int64_t seconds) {
  time_t instant = (time_t)seconds;
  struct tm local;
#ifndef __wasi__ /* whose local time is UTC */
  tzset();
#endif
  return localtime_r(&instant, &local) ? local.tm_gmtoff : 0;
}

#endif
