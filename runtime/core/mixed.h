/* The mixed form, for a local that is likely to be a float but may be anything.
 *
 * The C compiler keeps its two halves in registers, so a chain of float
 * operations packs and unpacks nothing in between. */
#ifndef RT_MIXED_H
#define RT_MIXED_H

#include "call.h"
#include "fast_numbers.h"

typedef struct {
  rt_value word; /* the value, or RT_UNPACKED for the float in `real` */
  double real;   /* of a small integer too */
} rt_mixed;

#define RT_UNPACKED ((rt_value)2)

RT_INLINE rt_mixed rt_mixed_float(double real) { return (rt_mixed){RT_UNPACKED, real}; }
RT_INLINE rt_mixed rt_mixed_word(rt_value word) { return (rt_mixed){word, (double)rt_small_value(word)}; }
RT_INLINE bool rt_has_real(rt_mixed number) { return number.word & 3; }

RT_INLINE rt_mixed rt_mixed_of(rt_value value) {
  return RT_LIKELY(rt_is_flonum(value)) ? rt_mixed_float(rt_flonum_value(value)) : rt_mixed_word(value);
}

RT_INLINE rt_value rt_mixed_value(rt_mixed mixed) {
  return mixed.word == RT_UNPACKED ? rt_float(mixed.real) : mixed.word;
}

typedef rt_value rt_operator(rt_value, rt_value, rt_site);
typedef bool rt_relation(rt_value, rt_value, rt_site);

__attribute__((cold)) rt_mixed rt_mixed_apply(rt_operator *operator, rt_mixed left, rt_mixed right, rt_site site);
__attribute__((cold)) bool rt_mixed_relate(rt_relation *relation, rt_mixed left, rt_mixed right, rt_site site);
__attribute__((cold)) rt_mixed rt_mixed_send(rt_mixed receiver, rt_selector selector, rt_site site);
__attribute__((cold)) double rt_boxed_operand(rt_value operand, rt_operator *operator, rt_site site);
RT_NORETURN void rt_divided_by_zero(rt_site site);

/* The operand beside a float: its number, or the operator's error. */
RT_INLINE double rt_float_operand(rt_mixed operand, rt_operator *operator, rt_site site) {
  return RT_LIKELY(rt_has_real(operand)) ? operand.real : rt_boxed_operand(operand.word, operator, site);
}

RT_INLINE double rt_float_divide(double left, double right, rt_site site) {
  if (RT_UNLIKELY(right == 0)) rt_divided_by_zero(site);
  return left / right;
}

#define RT_MIXED_OPERATOR(name, on_floats) \
  RT_INLINE rt_mixed rt_mixed_##name(rt_mixed left, rt_mixed right, rt_site site) { \
    int64_t word; \
    if (rt_is_small(left.word & right.word)) { \
      if (RT_LIKELY(rt_small_##name(left.word, right.word, &word))) return rt_mixed_word((rt_value)word); \
    } else if (RT_LIKELY(rt_has_real(left)) && RT_LIKELY(rt_has_real(right))) { \
      return rt_mixed_float(on_floats); \
    } \
    return rt_mixed_apply(rt_##name, left, right, site); \
  }

RT_MIXED_OPERATOR(add, left.real + right.real)
RT_MIXED_OPERATOR(subtract, left.real - right.real)
RT_MIXED_OPERATOR(multiply, left.real * right.real)
RT_MIXED_OPERATOR(divide, rt_float_divide(left.real, right.real, site))

RT_INLINE rt_mixed rt_mixed_negate(rt_mixed operand, rt_site site) {
  if (RT_LIKELY(operand.word == RT_UNPACKED)) return rt_mixed_float(-operand.real);
  return rt_mixed_of(rt_negate(operand.word, site));
}

/* Below 2^53 the right side is exact, and rounding the left cannot cross it. */
#define RT_MIXED_RELATION(name, operator) \
  RT_INLINE bool rt_mixed_##name(rt_mixed left, rt_mixed right, rt_site site) { \
    if (rt_is_small(left.word & right.word)) return (int64_t)left.word operator(int64_t) right.word; \
    bool exact = (left.word | right.word) == RT_UNPACKED || __builtin_fabs(right.real) < 0x1p53; \
    if (RT_LIKELY(rt_has_real(left) && rt_has_real(right) && exact)) return left.real operator right.real; \
    return rt_mixed_relate(rt_##name, left, right, site); \
  }

RT_MIXED_RELATION(equal, ==)
RT_MIXED_RELATION(less, <)
RT_MIXED_RELATION(less_equal, <=)
RT_MIXED_RELATION(greater, >)
RT_MIXED_RELATION(greater_equal, >=)

RT_INLINE rt_mixed rt_mixed_sqrt(rt_mixed number, rt_selector selector, rt_site site) {
  if (RT_LIKELY(rt_has_real(number) && number.real >= 0)) return rt_mixed_float(__builtin_sqrt(number.real));
  return rt_mixed_send(number, selector, site);
}

RT_INLINE rt_mixed rt_mixed_to_f(rt_mixed number, rt_selector selector, rt_site site) {
  return RT_LIKELY(rt_has_real(number)) ? rt_mixed_float(number.real) : rt_mixed_send(number, selector, site);
}

RT_INLINE rt_mixed rt_mixed_abs(rt_mixed number, rt_selector selector, rt_site site) {
  int64_t negated;
  if (number.word == RT_UNPACKED) return rt_mixed_float(__builtin_fabs(number.real));
  if (RT_LIKELY(rt_is_small(number.word) && rt_small_subtract(RT_SMALL(0), number.word, &negated)))
    return rt_mixed_word(negated > 0 ? (rt_value)negated : number.word);
  return rt_mixed_send(number, selector, site);
}

RT_INLINE rt_value rt_mixed_to_i(rt_mixed number, rt_selector selector, rt_site site) {
  if (rt_is_small(number.word)) return number.word;
  if (number.word == RT_UNPACKED && __builtin_fabs(number.real) < 0x1p53) return RT_SMALL((int64_t)number.real);
  return rt_send0(rt_mixed_value(number), selector, site);
}

RT_INLINE rt_value rt_mixed_floor(rt_mixed number, rt_selector selector, rt_site site) {
  if (rt_is_small(number.word)) return number.word;
  if (number.word == RT_UNPACKED && __builtin_fabs(number.real) < 0x1p53) {
    int64_t whole = (int64_t)number.real;
    return RT_SMALL(whole - ((double)whole > number.real));
  }
  return rt_send0(rt_mixed_value(number), selector, site);
}

#endif
