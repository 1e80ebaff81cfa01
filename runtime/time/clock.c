#include "time/clock.h"

#include "tasks/tasks.h"

rt_value rtp_time_enable_operators(rt_value class) {
  if (rt_kind_of(class) == RT_KIND_CLASS) rt_instant_class = rt_as_object(class);
  return RT_NIL;
}

rt_value rtp_time_now(void) { return rt_int(rt_clock_unix_nanoseconds()); }

rt_value rtp_time_monotonic(void) { return rt_int((int64_t)(rt_monotonic_seconds() * 1e9)); }

rt_value rtp_time_zone_offset(rt_value seconds) {
  return rt_int(rt_clock_zone_offset(rt_want_int(seconds, "seconds")));
}

rt_value rtp_time_sleep(rt_value seconds) {
  rt_sleep(rt_want_number(seconds, "time.sleep: seconds"));
  return RT_NIL;
}
