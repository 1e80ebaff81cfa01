/* Numbers: integers exact to 64 bits that continue as floats beyond. */
#ifndef RT_NUMBER_H
#define RT_NUMBER_H

#include "class.h"

#define RT_SMALL_MAX (INT64_MAX / 2)
#define RT_SMALL_MIN (INT64_MIN / 2)

/* An integer between RT_SMALL_MIN and RT_SMALL_MAX. */
#define RT_SMALL(n) (((rt_value)(n) << 1) | 1)

RT_INLINE bool rt_is_small(rt_value value) { return value & 1; }
RT_INLINE int64_t rt_small_value(rt_value value) { return (int64_t)value >> 1; }

/* Adding the bias turns the middle two of the exponent's top four bits into the
 * tag, for just the floats that value.h names; rotating brings them down. */
#define RT_FLOAT_BIAS (((uint64_t)1 << 59) + ((uint64_t)2 << 60))

RT_INLINE bool rt_is_flonum(rt_value value) { return ((value - 2) & 3) == 0; }

RT_INLINE double rt_flonum_value(rt_value value) {
  uint64_t bits = (value >> 4 | value << 60) - RT_FLOAT_BIAS;
  double number;
  __builtin_memcpy(&number, &bits, sizeof number);
  return number;
}

rt_value rt_box_int(int64_t number);
rt_value rt_box_float(double number);

RT_INLINE rt_value rt_int(int64_t number) {
  return RT_LIKELY(number >= RT_SMALL_MIN && number <= RT_SMALL_MAX) ? RT_SMALL(number) : rt_box_int(number);
}

/* The float's value, provided that the result passes rt_is_flonum. */
RT_INLINE rt_value rt_flonum_word(double number) {
  uint64_t bits;
  __builtin_memcpy(&bits, &number, sizeof bits);
  bits += RT_FLOAT_BIAS;
  return bits << 4 | bits >> 60;
}

RT_INLINE rt_value rt_float(double number) {
  rt_value word = rt_flonum_word(number);
  return RT_LIKELY(rt_is_flonum(word)) ? word : rt_box_float(number);
}

bool rt_is_int(rt_value value);
bool rt_is_float(rt_value value);
bool rt_is_number(rt_value value);
int64_t rt_int_value(rt_value integer);
double rt_number_value(rt_value number);

/* Gives an integer, or a float without a fraction, as an integer. */
bool rt_whole_value(rt_value value, int64_t *result);

rt_value rt_add(rt_value left, rt_value right, rt_site site);
rt_value rt_subtract(rt_value left, rt_value right, rt_site site);
rt_value rt_multiply(rt_value left, rt_value right, rt_site site);
rt_value rt_divide(rt_value left, rt_value right, rt_site site);
rt_value rt_modulo(rt_value left, rt_value right, rt_site site);
rt_value rt_bit_and(rt_value left, rt_value right, rt_site site);
rt_value rt_bit_or(rt_value left, rt_value right, rt_site site);
rt_value rt_bit_xor(rt_value left, rt_value right, rt_site site);
rt_value rt_shift_left(rt_value left, rt_value right, rt_site site);
rt_value rt_shift_right(rt_value left, rt_value right, rt_site site);
rt_value rt_negate(rt_value operand, rt_site site);
rt_value rt_bit_not(rt_value operand, rt_site site);

/* The library's instants, the only objects that `-` and the ordering operators
 * take. It is NULL until one is made. */
extern const rt_class *rt_instant_class;

bool rt_less(rt_value left, rt_value right, rt_site site);
bool rt_less_equal(rt_value left, rt_value right, rt_site site);
bool rt_greater(rt_value left, rt_value right, rt_site site);
bool rt_greater_equal(rt_value left, rt_value right, rt_site site);

#endif
