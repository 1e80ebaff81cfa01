/* Operators with the case of small integers inline. They work on the tagged
 * words, where an overflow of 64 bits is an overflow of the small range. */
#ifndef RT_FAST_NUMBERS_H
#define RT_FAST_NUMBERS_H

#include "generic.h"
#include "number.h"

RT_INLINE bool rt_small_add(rt_value left, rt_value right, int64_t *word) {
  return !__builtin_add_overflow((int64_t)left, (int64_t)(right - 1), word);
}

RT_INLINE bool rt_small_subtract(rt_value left, rt_value right, int64_t *word) {
  return !__builtin_sub_overflow((int64_t)left, (int64_t)(right - 1), word);
}

RT_INLINE bool rt_small_multiply(rt_value left, rt_value right, int64_t *word) {
  if (__builtin_mul_overflow((int64_t)(left - 1), rt_small_value(right), word)) return false;
  *word |= 1;
  return true;
}

/* A 32-bit division is much the quicker on many processors. */
RT_INLINE bool rt_divides_short(rt_value left, rt_value right) {
  return !__builtin_constant_p(right) && (left | right) >> 33 == 0;
}

RT_INLINE bool rt_small_divide(rt_value left, rt_value right, int64_t *word) {
  if ((int64_t)right <= 1) return false;
  *word = (int64_t)(rt_divides_short(left, right) ? RT_SMALL((uint32_t)(left >> 1) / (uint32_t)(right >> 1))
                                                  : RT_SMALL(rt_small_value(left) / rt_small_value(right)));
  return true;
}

RT_INLINE bool rt_small_modulo(rt_value left, rt_value right, int64_t *word) {
  if ((int64_t)right <= 1) return false;
  if (rt_divides_short(left, right))
    *word = (int64_t)RT_SMALL((uint32_t)(left >> 1) % (uint32_t)(right >> 1));
  else if (RT_LIKELY((int64_t)left > 0))
    *word = (int64_t)(left % (right - 1));
  else
    *word = (int64_t)RT_SMALL(rt_small_value(left) % rt_small_value(right));
  return true;
}

RT_INLINE bool rt_small_shift_left(rt_value left, rt_value right, int64_t *word) {
  if (right >= RT_SMALL(63)) return false;
  int64_t shifted = (int64_t)((left - 1) << (right >> 1));
  *word = shifted | 1;
  return shifted >> (right >> 1) == (int64_t)(left - 1);
}

RT_INLINE bool rt_small_shift_right(rt_value left, rt_value right, int64_t *word) {
  if (right >= RT_SMALL(64)) return false;
  *word = (int64_t)left >> (right >> 1) | 1;
  return true;
}

#define RT_FAST_CHECKED(name) \
  RT_INLINE rt_value rt_fast_##name(rt_value left, rt_value right, rt_site site) { \
    int64_t word; \
    if (RT_LIKELY(rt_is_small(left & right)) && RT_LIKELY(rt_small_##name(left, right, &word))) return (rt_value)word; \
    return rt_##name(left, right, site); \
  }

RT_FAST_CHECKED(add)
RT_FAST_CHECKED(subtract)
RT_FAST_CHECKED(multiply)
RT_FAST_CHECKED(divide)
RT_FAST_CHECKED(modulo)
RT_FAST_CHECKED(shift_left)
RT_FAST_CHECKED(shift_right)

#define RT_FAST_TOTAL(type, name, result) \
  RT_INLINE type rt_fast_##name(rt_value left, rt_value right, rt_site site) { \
    return RT_LIKELY(rt_is_small(left & right)) ? (result) : rt_##name(left, right, site); \
  }

RT_FAST_TOTAL(rt_value, bit_and, left & right)
RT_FAST_TOTAL(rt_value, bit_or, left | right)
RT_FAST_TOTAL(rt_value, bit_xor, (left ^ right) | 1)
RT_FAST_TOTAL(bool, equal, left == right)
RT_FAST_TOTAL(bool, less, (int64_t)left < (int64_t)right)
RT_FAST_TOTAL(bool, less_equal, (int64_t)left <= (int64_t)right)
RT_FAST_TOTAL(bool, greater, (int64_t)left > (int64_t)right)
RT_FAST_TOTAL(bool, greater_equal, (int64_t)left >= (int64_t)right)

RT_INLINE rt_value rt_fast_negate(rt_value operand, rt_site site) {
  int64_t word;
  return RT_LIKELY(rt_is_small(operand) && rt_small_subtract(RT_SMALL(0), operand, &word)) ? (rt_value)word
                                                                                           : rt_negate(operand, site);
}

RT_INLINE rt_value rt_fast_bit_not(rt_value operand, rt_site site) {
  return RT_LIKELY(rt_is_small(operand)) ? ~operand | 1 : rt_bit_not(operand, site);
}

#endif
