/* The process's generator for random.Random: xoshiro256**, seeded through SplitMix64. */
#include "tasks/tasks.h"
#include "time/clock.h"

static uint64_t state[4];
static bool seeded;
static uint64_t owner; /* the rt_process_number for which it was seeded */

static void seed(uint64_t counter) {
  for (size_t i = 0; i < RT_COUNT(state); i++) {
    uint64_t bits = counter += 0x9E3779B97F4A7C15u;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
    state[i] = bits ^ bits >> 31;
  }
  seeded = true;
  owner = rt_process_number;
}

static uint64_t rotate(uint64_t bits, int count) { return bits << count | bits >> (64 - count); }

static uint64_t draw(void) {
  /* The address tells apart processes that start within one tick of the clock. */
  if (RT_UNLIKELY(!seeded)) seed((uint64_t)rt_clock_unix_nanoseconds() ^ rotate((uintptr_t)state, 32) ^ rt_process_number);
  /* Otherwise all workers would draw the numbers that their parent is about to. */
  if (RT_UNLIKELY(owner != rt_process_number)) seed(state[0] ^ rt_process_number);
  uint64_t result = rotate(state[1] * 5, 7) * 9, shifted = state[1] << 17;
  state[2] ^= state[0];
  state[3] ^= state[1];
  state[1] ^= state[2];
  state[0] ^= state[3];
  state[2] ^= shifted;
  state[3] = rotate(state[3], 45);
  return result;
}

static int64_t truncated(rt_value number) {
  if (rt_is_int(number)) return rt_int_value(number);
  double real = rt_number_value(number);
  return real >= 0x1p63 ? INT64_MAX : real > -0x1p63 ? (int64_t)real : INT64_MIN;
}

static uint64_t fnv1a(const rt_string *text) {
  uint64_t hash = 0xCBF29CE484222325u;
  for (uint32_t i = 0; i < text->length; i++) hash = (hash ^ (unsigned char)text->data[i]) * 0x100000001B3u;
  return hash;
}

rt_value rtp_random_seed(rt_value value) {
  if (!rt_is_string(value) && !rt_is_number(value)) rt_fail("random.seed: argument must be int or string");
  seed(rt_is_string(value) ? fnv1a(rt_as_string(value)) : (uint64_t)truncated(value));
  return RT_NIL;
}

rt_value rtp_random_int(rt_value min, rt_value max) {
  if (!rt_is_number(min) || !rt_is_number(max)) rt_fail("random.int: arguments must be numbers");
  int64_t low = truncated(min), high = truncated(max);
  if (high < low) rt_fail("random.int: max < min");
  uint64_t span = (uint64_t)high - (uint64_t)low + 1; /* zero for all 64 bits */
  return rt_int((int64_t)((uint64_t)low + (span ? draw() % span : draw())));
}

rt_value rtp_random_float(void) { return rt_float((double)(draw() >> 11) * 0x1p-53); }
