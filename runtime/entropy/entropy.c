/* Random bytes from the operating system. */
#include "rt.h"

#ifdef _WIN32
/* RtlGenRandom, under the name by which advapi32 exports it. */
unsigned char __stdcall SystemFunction036(void *buffer, unsigned long length);
static bool draw(void *buffer, size_t length) { return SystemFunction036(buffer, (unsigned long)length); }
#else
#include <unistd.h>
#ifdef __APPLE__
#include <sys/random.h>
#endif
static bool draw(void *buffer, size_t length) { return getentropy(buffer, length) == 0; }
#endif

enum { MAX_DRAW = 256 };

static void fill(void *buffer, size_t length) {
  for (size_t done = 0; done < length; done += MAX_DRAW) {
    if (!draw((char *)buffer + done, length - done < MAX_DRAW ? length - done : MAX_DRAW)) {
      rt_fail_as("crypto", "entropy_unavailable", "secure_random: the system's generator failed");
    }
  }
}

rt_value rtp_entropy_bytes(rt_value count) {
  int64_t length = rt_want_int(count, "secure_random: count");
  if ((uint64_t)length > RT_MAX_LENGTH) rt_fail_as("crypto", "invalid_argument", "secure_random: count out of range");
  rt_buffer output;
  rt_buffer_init(&output);
  fill(rt_buffer_reserve(&output, (size_t)length), (size_t)length);
  output.length = (size_t)length;
  return rt_buffer_bytes(&output);
}

/* Both ends are included. A draw beyond the range is repeated, so none is favoured. */
rt_value rtp_entropy_between(rt_value min, rt_value max) {
  uint64_t low = (uint64_t)rt_want_int(min, "secure_random.int: min");
  uint64_t span = (uint64_t)rt_want_int(max, "secure_random.int: max") - low, offset;
  uint64_t mask = span ? UINT64_MAX >> __builtin_clzll(span) : 0;
  do fill(&offset, sizeof offset);
  while ((offset &= mask) > span);
  return rt_int((int64_t)(low + offset));
}
