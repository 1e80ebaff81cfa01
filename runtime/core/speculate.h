/* The steps of a function's speculative version, which holds numbers unpacked
 * and calls nothing to calculate. A step that cannot give its result says so
 * and changes nothing; the general version then does it again. */
#ifndef RT_SPECULATE_H
#define RT_SPECULATE_H

#include "fast_access.h"

typedef rt_value rt_form_value, *rt_form_place;
typedef bool rt_form_truth;
typedef int64_t rt_form_integer;
typedef double rt_form_float;

/* A float, or an integer that a float holds exactly, such as a sum begun at 0. */
typedef struct {
  double real;
  bool is_integer;
} rt_form_number;

/* `TRY(...).real` would make a temporary, and clang 21 miscompiles a jump out of
 * an expression that has one. */
RT_INLINE double rt_real_of(rt_form_number number) { return number.real; }
RT_INLINE rt_form_number rt_number_of(double real) { return (rt_form_number){real, false}; }

/* A function's steps share one outcome of each form. With a variable for each step,
 * gcc's analysis of pointers and clang's exits from scopes take quadratic time.
 * Other compilers may not copy a variable that ends a statement expression. */
#ifdef RT_GNU_C
#define RT_OUTCOME(form) rt_form_##form outcome_##form __attribute__((unused))
#define RT_SHARED_OUTCOMES \
  RT_OUTCOME(value); RT_OUTCOME(place); RT_OUTCOME(truth); RT_OUTCOME(integer); RT_OUTCOME(float); RT_OUTCOME(number)
#define RT_OWN_OUTCOME(form)
#else
#define RT_SHARED_OUTCOMES
#define RT_OWN_OUTCOME(form) rt_form_##form outcome_##form;
#endif

#define TRY(form, step, leave, ...) \
  ({ \
    RT_OWN_OUTCOME(form) \
    if (RT_UNLIKELY(!rt_try_##form##_##step(__VA_ARGS__, &outcome_##form))) goto leave; \
    outcome_##form; \
  })

#if defined(__clang__) || !defined(RT_GNU_C)
#define LEFT_AT(label) label:
#else
#define LEFT_AT(label) label: __attribute__((cold))
#endif

/* A conditional move would make the next load wait for the comparison, where a
 * branch lets the processor start it at once. */
#define KEEP_BRANCH() __asm__ __volatile__("")

#define RT_STEP(form, step, ...) RT_INLINE bool rt_try_##form##_##step(__VA_ARGS__, rt_form_##form *out)
#define RT_GIVE_IF(condition, result) return RT_LIKELY(condition) ? (*out = (result), true) : false

#define RT_EXACT_LIMIT ((int64_t)1 << 53)

__attribute__((cold)) rt_value rt_pack_integer(int64_t integer);
__attribute__((cold)) rt_value rt_pack_float(double real);
__attribute__((cold)) rt_value rt_pack_either(double real, bool is_integer);

RT_INLINE rt_value rt_pack_number(rt_form_number number) { return rt_pack_either(number.real, number.is_integer); }

RT_STEP(integer, of_value, rt_value value) { RT_GIVE_IF(rt_is_small(value), rt_small_value(value)); }
RT_STEP(truth, of_value, rt_value value) { RT_GIVE_IF(rt_is_bool(value), value == RT_TRUE); }
RT_STEP(integer, word, rt_value value) { RT_GIVE_IF(rt_is_small(value), (int64_t)value); }
RT_STEP(integer, of_number, rt_form_number number) { RT_GIVE_IF(number.is_integer, (int64_t)number.real); }
RT_STEP(float, of_value, rt_value value) { RT_GIVE_IF(rt_is_flonum(value), rt_flonum_value(value)); }
RT_STEP(float, of_number, rt_form_number number) { RT_GIVE_IF(!number.is_integer, number.real); }
RT_STEP(number, of_float, double real) { RT_GIVE_IF(true, ((rt_form_number){real, false})); }

RT_STEP(number, of_integer, int64_t integer) {
  RT_GIVE_IF(integer > -RT_EXACT_LIMIT && integer < RT_EXACT_LIMIT, ((rt_form_number){(double)integer, true}));
}

RT_STEP(number, of_value, rt_value value) {
  if (RT_LIKELY(rt_is_flonum(value))) return rt_try_number_of_float(rt_flonum_value(value), out);
  return rt_is_small(value) && rt_try_number_of_integer(rt_small_value(value), out);
}

RT_STEP(value, of_integer, int64_t integer) {
  int64_t doubled;
  RT_GIVE_IF(!__builtin_add_overflow(integer, integer, &doubled), (rt_value)doubled + 1);
}

RT_STEP(value, of_float, double real) {
  rt_value word = rt_flonum_word(real);
  RT_GIVE_IF(rt_is_flonum(word), word);
}

RT_STEP(value, of_number, rt_form_number number) {
  if (RT_LIKELY(!number.is_integer)) return rt_try_value_of_float(number.real, out);
  RT_GIVE_IF(true, RT_SMALL((int64_t)number.real));
}

RT_STEP(integer, add, int64_t left, int64_t right) { return !__builtin_add_overflow(left, right, out); }
RT_STEP(integer, subtract, int64_t left, int64_t right) { return !__builtin_sub_overflow(left, right, out); }
RT_STEP(integer, multiply, int64_t left, int64_t right) { return !__builtin_mul_overflow(left, right, out); }
RT_STEP(integer, negate, int64_t integer) { RT_GIVE_IF(integer != INT64_MIN, -integer); }
RT_STEP(integer, abs, int64_t integer) { RT_GIVE_IF(integer != INT64_MIN, integer < 0 ? -integer : integer); }

/* A 32-bit division is much the quicker on many processors. */
#define RT_DIVIDE(left, operator, right) \
  (!__builtin_constant_p(right) && (uint64_t)(left | right) >> 32 == 0 \
       ? (int64_t)((uint32_t)left operator(uint32_t) right) \
       : left operator right)

RT_STEP(integer, divide, int64_t left, int64_t right) { RT_GIVE_IF(right > 0, RT_DIVIDE(left, /, right)); }
RT_STEP(integer, modulo, int64_t left, int64_t right) { RT_GIVE_IF(right > 0, RT_DIVIDE(left, %, right)); }
RT_STEP(integer, shift_right, int64_t bits, int64_t count) { RT_GIVE_IF((uint64_t)count < 64, bits >> count); }

RT_STEP(integer, shift_left, int64_t bits, int64_t count) {
  RT_GIVE_IF((uint64_t)count < 64, (int64_t)((uint64_t)bits << count));
}

RT_STEP(integer, to_i, double real) { RT_GIVE_IF(__builtin_fabs(real) < RT_EXACT_LIMIT, (int64_t)real); }

RT_STEP(integer, floor, double real) {
  RT_GIVE_IF(__builtin_fabs(real) < RT_EXACT_LIMIT, (int64_t)real - ((double)(int64_t)real > real));
}

RT_STEP(integer, ceil, double real) {
  RT_GIVE_IF(__builtin_fabs(real) < RT_EXACT_LIMIT, (int64_t)real + ((double)(int64_t)real < real));
}

RT_STEP(integer, round, double real) {
  if (RT_UNLIKELY(!(__builtin_fabs(real) < RT_EXACT_LIMIT))) return false;
  double fraction = real - (double)(int64_t)real;
  RT_GIVE_IF(true, (int64_t)real + (fraction >= 0.5) - (fraction <= -0.5));
}

/* As the library's Math has them: the right one on a tie, or beside a NaN. */
#define RT_BOUNDS(form, key) \
  RT_INLINE rt_form_##form rt_##form##_max(rt_form_##form left, rt_form_##form right) { \
    return left key > right key ? left : right; \
  } \
  RT_INLINE rt_form_##form rt_##form##_min(rt_form_##form left, rt_form_##form right) { \
    return left key < right key ? left : right; \
  } \
  RT_STEP(form, clamp, rt_form_##form value, rt_form_##form low, rt_form_##form high) { \
    RT_GIVE_IF(!(low key > high key), value key < low key ? low : value key > high key ? high : value); \
  }

RT_BOUNDS(integer, )
RT_BOUNDS(float, )
RT_BOUNDS(number, .real)

/* The C compiler would work out a constant's sine itself, perhaps to another last
 * digit than libm, so these are out of its sight. */
#define RT_REAL_FUNCTIONS(X) X(sin) X(cos) X(tan) X(asin) X(acos) X(atan) X(exp) X(log)
#define RT_DECLARE_REAL(name) __attribute__((const)) double rt_real_##name(double real);
RT_REAL_FUNCTIONS(RT_DECLARE_REAL)
__attribute__((const)) double rt_real_atan2(double y, double x);
__attribute__((const)) double rt_real_pow(double base, double exponent);

RT_STEP(float, log, double real) { RT_GIVE_IF(real > 0, rt_real_log(real)); }
RT_STEP(float, divide, double left, double right) { RT_GIVE_IF(right != 0, left / right); }
RT_STEP(float, negate, double real) { RT_GIVE_IF(true, -real); }
RT_STEP(float, abs, double real) { RT_GIVE_IF(true, __builtin_fabs(real)); }
RT_STEP(float, sqrt, double real) { RT_GIVE_IF(real >= 0, __builtin_sqrt(real)); }

/* Between two integers the result is one too, and must be exact. Adding zero
 * drops the sign that only a float's zero may have. */
RT_STEP(number, result, double real, bool is_integer) {
  if (RT_LIKELY(!is_integer)) return rt_try_number_of_float(real, out);
  RT_GIVE_IF(__builtin_fabs(real) < RT_EXACT_LIMIT, ((rt_form_number){real + 0.0, true}));
}

#define RT_NUMBER_STEP(step, operator) \
  RT_STEP(number, step, rt_form_number left, rt_form_number right) { \
    return rt_try_number_result(left.real operator right.real, left.is_integer && right.is_integer, out); \
  }

RT_NUMBER_STEP(add, +)
RT_NUMBER_STEP(subtract, -)
RT_NUMBER_STEP(multiply, *)

RT_STEP(number, divide, rt_form_number left, rt_form_number right) {
  if (RT_UNLIKELY(right.real == 0)) return false;
  if (RT_LIKELY(!left.is_integer || !right.is_integer)) return rt_try_number_of_float(left.real / right.real, out);
  return rt_try_number_of_integer((int64_t)left.real / (int64_t)right.real, out);
}

RT_STEP(number, negate, rt_form_number number) { return rt_try_number_result(-number.real, number.is_integer, out); }
RT_STEP(number, abs, rt_form_number number) { return rt_try_number_result(__builtin_fabs(number.real), number.is_integer, out); }

RT_STEP(value, instance, rt_value value, const rt_class *class) {
  RT_GIVE_IF(RT_LIKELY(rt_is_object(value)) && rt_object_class(value) == class, value);
}

RT_STEP(value, array, rt_value value) { RT_GIVE_IF(rt_is_array(value), value); }
RT_STEP(value, running, rt_value value, size_t count, rt_code code) { RT_GIVE_IF(rt_runs(value, count, code), value); }

RT_STEP(integer, array_length, rt_value value) { RT_GIVE_IF(rt_is_array(value), rt_as_array(value)->length); }
RT_STEP(integer, text_length, rt_value value) { RT_GIVE_IF(rt_is_string(value), rt_as_string(value)->runes); }

RT_STEP(place, item, rt_value value, int64_t index) {
  const rt_array *array = rt_as_array(value);
  RT_GIVE_IF(RT_LIKELY(rt_is_array(value)) && rt_may_write(array, (uint64_t)index), &array->items[index]);
}

/* Quicker than `item`, and it serves arrays that share their items too. */
RT_STEP(place, item_to_read, rt_value value, int64_t index) {
  const rt_array *array = rt_as_array(value);
  RT_GIVE_IF(RT_LIKELY(rt_is_array(value)) && (uint64_t)index < array->length, &array->items[index]);
}

RT_STEP(value, push, rt_value value, rt_value item) {
  rt_array *array = rt_as_array(value);
  if (RT_UNLIKELY(!rt_is_array(value))) return false;
  if (RT_LIKELY(array->length < array->capacity))
    array->items[array->length++] = item;
  else if (array->length < RT_MAX_LENGTH)
    rt_array_push(value, item);
  else
    return false;
  RT_GIVE_IF(true, RT_NIL);
}

RT_STEP(value, remembered, rt_value receiver, rt_selector selector) {
  uintptr_t offset = rt_remembered(receiver, selector);
  RT_GIVE_IF(offset, *(rt_value *)((uintptr_t)receiver + offset));
}

RT_STEP(value, letter, rt_value text, int64_t index) {
  RT_GIVE_IF(RT_LIKELY(rt_is_string(text)) && (uint64_t)index < rt_as_string(text)->runes,
             rt_letter(rt_as_string(text), (size_t)index));
}

RT_STEP(truth, same_text, rt_value left, rt_value right) {
  RT_GIVE_IF(RT_LIKELY(rt_is_string(left)) && rt_is_string(right), rt_same_text(left, right));
}

RT_STEP(value, next, rt_value source, int64_t position) {
  RT_GIVE_IF(rt_is_array(source), rt_item_or_missing(source, (size_t)position));
}

#endif
