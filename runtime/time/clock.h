/* Clocks. Each platform has a file that defines these functions. */
#ifndef RT_CLOCK_H
#define RT_CLOCK_H

#include "rt.h"

int64_t rt_clock_unix_nanoseconds(void);

/* The seconds by which the local zone is ahead of UTC at this Unix time. */
int64_t rt_clock_zone_offset(int64_t seconds);

#endif
