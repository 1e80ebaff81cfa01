/* Arithmetic, bit operations and ordering. */
#include <math.h>

#include "internal.h"
#include "speculate.h"

#define TWO_TO_63 9223372036854775808.0

rt_class rt_boxed_int_class, rt_boxed_float_class;
bool rt_strict;
const rt_class *rt_instant_class;

rt_value rt_box_int(int64_t number) {
  rt_boxed_number *box = rt_alloc_raw_inline(sizeof *box);
  *box = (rt_boxed_number){&rt_boxed_int_class, .integer = number};
  return rt_object(box);
}

rt_value rt_box_float(double number) {
  rt_boxed_number *box = rt_alloc_raw_inline(sizeof *box);
  *box = (rt_boxed_number){&rt_boxed_float_class, .real = number};
  return rt_object(box);
}

rt_value rt_pack_integer(int64_t integer) { return rt_int(integer); }
rt_value rt_pack_float(double real) { return rt_float(real); }
rt_value rt_pack_either(double real, bool is_integer) { return is_integer ? rt_int((int64_t)real) : rt_float(real); }

bool rt_is_int(rt_value value) { return rt_is_small(value) || rt_is(value, &rt_boxed_int_class); }
bool rt_is_float(rt_value value) { return rt_is_flonum(value) || rt_is(value, &rt_boxed_float_class); }
bool rt_is_number(rt_value value) { return (value & 3) != 0 || rt_is_int(value) || rt_is_float(value); }

int64_t rt_int_value(rt_value integer) {
  return rt_is_small(integer) ? rt_small_value(integer) : ((rt_boxed_number *)rt_as_object(integer))->integer;
}

double rt_number_value(rt_value number) {
  if (rt_is_flonum(number)) return rt_flonum_value(number);
  if (rt_is_int(number)) return (double)rt_int_value(number);
  return ((rt_boxed_number *)rt_as_object(number))->real;
}

bool rt_whole_value(rt_value value, int64_t *result) {
  if (rt_is_int(value)) {
    *result = rt_int_value(value);
    return true;
  }
  if (!rt_is_float(value)) return false;
  double real = rt_number_value(value);
  if (!(real >= -TWO_TO_63 && real < TWO_TO_63)) return false;
  *result = (int64_t)real;
  return (double)*result == real;
}

static RT_NORETURN void fail_at(rt_site site, const char *message) {
  rt_here = site;
  rt_fail("%s", message);
}

static RT_NORETURN void refuse_pair(rt_site site, const char *message, rt_value left, rt_value right, bool left_fits) {
  rt_here = site;
  rt_fail_operands(message, left, right, left_fits);
}

static RT_NORETURN void refuse_one(rt_site site, const char *message, rt_value operand) {
  rt_here = site;
  rt_fail_operand(message, "operand", operand);
}

RT_INLINE bool both_small(rt_value left, rt_value right) { return rt_is_small(left & right); }
RT_INLINE bool both_flonums(rt_value left, rt_value right) { return rt_is_flonum(left) && rt_is_flonum(right); }
RT_INLINE bool both_immediate(rt_value left, rt_value right) { return (left & 3) != 0 && (right & 3) != 0; }
RT_INLINE double real_of(rt_value number) { return rt_is_small(number) ? (double)rt_small_value(number) : rt_flonum_value(number); }

/* Both are immediate, and at least one is a float. */
RT_INLINE bool gives_float(rt_value left, rt_value right) { return both_immediate(left, right) && !both_small(left, right); }

RT_INLINE bool both_ints(rt_value left, rt_value right) { return rt_is_int(left) && rt_is_int(right); }
RT_INLINE bool both_numbers(rt_value left, rt_value right) { return rt_is_number(left) && rt_is_number(right); }

static bool both_instants(rt_value left, rt_value right) {
  return rt_is(left, rt_instant_class) && rt_is(right, rt_instant_class);
}

static rt_value seconds_between(rt_value later, rt_value earlier) {
  return rt_send_named(later, RT_TEXT("seconds_after"), 1, &earlier, RT_NIL);
}

rt_value rt_add(rt_value left, rt_value right, rt_site site) {
  int64_t sum;
  if (RT_LIKELY(both_small(left, right))) return rt_int(rt_small_value(left) + rt_small_value(right));
  if (gives_float(left, right)) return rt_float(real_of(left) + real_of(right));
  rt_here = site;
  if (rt_is_string(left) && rt_is_string(right)) return rt_concat(left, right);
  if (both_ints(left, right) && !__builtin_add_overflow(rt_int_value(left), rt_int_value(right), &sum))
    return rt_int(sum);
  if (both_numbers(left, right)) return rt_float(rt_number_value(left) + rt_number_value(right));
  if (rt_is_bytes(left) && rt_is_bytes(right))
    return rt_bytes_sharing(rt_concat(rt_string_value(rt_as_bytes(left)), rt_string_value(rt_as_bytes(right))));
  bool left_fits = rt_is_number(left) || rt_is_string(left) || rt_is_bytes(left);
  refuse_pair(site, "+ expects numbers, strings, or bytes of the same kind", left, right, left_fits);
}

rt_value rt_subtract(rt_value left, rt_value right, rt_site site) {
  int64_t difference;
  if (gives_float(left, right)) return rt_float(real_of(left) - real_of(right));
  if (both_ints(left, right) && !__builtin_sub_overflow(rt_int_value(left), rt_int_value(right), &difference))
    return rt_int(difference);
  if (both_numbers(left, right)) return rt_float(rt_number_value(left) - rt_number_value(right));
  if (!both_instants(left, right))
    refuse_pair(site, "- expects numbers", left, right, rt_is_number(left) || rt_is(left, rt_instant_class));
  return seconds_between(left, right);
}

rt_value rt_multiply(rt_value left, rt_value right, rt_site site) {
  int64_t product;
  if (gives_float(left, right)) return rt_float(real_of(left) * real_of(right));
  if (both_ints(left, right) && !__builtin_mul_overflow(rt_int_value(left), rt_int_value(right), &product))
    return rt_int(product);
  if (!both_numbers(left, right)) refuse_pair(site, "* expects numbers", left, right, rt_is_number(left));
  return rt_float(rt_number_value(left) * rt_number_value(right));
}

rt_value rt_divide(rt_value left, rt_value right, rt_site site) {
  if (gives_float(left, right) && real_of(right) != 0) return rt_float(real_of(left) / real_of(right));
  if (!both_numbers(left, right)) refuse_pair(site, "/ expects numbers", left, right, rt_is_number(left));
  if (rt_number_value(right) == 0) fail_at(site, "division by zero");
  if (!both_ints(left, right)) return rt_float(rt_number_value(left) / rt_number_value(right));
  return right == RT_SMALL(-1) ? rt_negate(left, site) : rt_int(rt_int_value(left) / rt_int_value(right));
}

rt_value rt_modulo(rt_value left, rt_value right, rt_site site) {
  if (!both_ints(left, right)) {
    if (!both_numbers(left, right)) refuse_pair(site, "% expects numbers", left, right, rt_is_number(left));
    refuse_pair(site, "% expects integers", left, right, rt_is_int(left));
  }
  if (right == RT_SMALL(0)) fail_at(site, "modulo by zero");
  return right == RT_SMALL(-1) ? RT_SMALL(0) : rt_int(rt_int_value(left) % rt_int_value(right));
}

rt_value rt_negate(rt_value operand, rt_site site) {
  if (rt_is_int(operand)) return rt_subtract(RT_SMALL(0), operand, site);
  if (!rt_is_float(operand)) refuse_one(site, "- expects numbers", operand);
  return rt_float(-rt_number_value(operand));
}

typedef struct {
  int64_t left, right;
} bit_operands;

RT_INLINE bit_operands bits_of(rt_value left, rt_value right, const char *complaint, rt_site site) {
  bit_operands bits = {rt_small_value(left), rt_small_value(right)};
  if (RT_LIKELY(both_small(left, right))) return bits;
  bool left_fits = rt_whole_value(left, &bits.left);
  if (!left_fits || !rt_whole_value(right, &bits.right)) refuse_pair(site, complaint, left, right, left_fits);
  return bits;
}

rt_value rt_bit_and(rt_value left, rt_value right, rt_site site) {
  bit_operands bits = bits_of(left, right, "& expects integers", site);
  return rt_int(bits.left & bits.right);
}

rt_value rt_bit_or(rt_value left, rt_value right, rt_site site) {
  bit_operands bits = bits_of(left, right, "| expects integers", site);
  return rt_int(bits.left | bits.right);
}

rt_value rt_bit_xor(rt_value left, rt_value right, rt_site site) {
  bit_operands bits = bits_of(left, right, "^ expects integers", site);
  return rt_int(bits.left ^ bits.right);
}

rt_value rt_bit_not(rt_value operand, rt_site site) {
  int64_t bits;
  if (!rt_whole_value(operand, &bits)) refuse_one(site, "~ expects integers", operand);
  return rt_int(~bits);
}

rt_value rt_shift_left(rt_value left, rt_value right, rt_site site) {
  bit_operands bits = bits_of(left, right, "<< expects integers", site);
  if (bits.right < 0) fail_at(site, "<< expects a count that is not negative");
  return rt_int(bits.right >= 64 ? 0 : (int64_t)((uint64_t)bits.left << bits.right));
}

rt_value rt_shift_right(rt_value left, rt_value right, rt_site site) {
  bit_operands bits = bits_of(left, right, ">> expects integers", site);
  if (bits.right < 0) fail_at(site, ">> expects a count that is not negative");
  return rt_int(bits.left >> (bits.right >= 64 ? 63 : bits.right));
}

#define ORDER(left, right) (((left) > (right)) - ((left) < (right)))

/* Exact, although converting the integer to a float would round it. */
static int compare_int_with_float(int64_t integer, double real) {
  if (isnan(real)) return RT_UNORDERED;
  if (real >= TWO_TO_63) return -1;
  if (real < -TWO_TO_63) return 1;
  int64_t whole = (int64_t)real;
  return integer != whole ? ORDER(integer, whole) : ORDER((double)whole, real);
}

int rt_compare_numbers(rt_value left, rt_value right) {
  if (both_flonums(left, right)) {
    double a = rt_flonum_value(left), b = rt_flonum_value(right);
    return isunordered(a, b) ? RT_UNORDERED : ORDER(a, b);
  }
  if (both_ints(left, right)) return ORDER(rt_int_value(left), rt_int_value(right));
  if (rt_is_int(left)) return compare_int_with_float(rt_int_value(left), rt_number_value(right));
  if (rt_is_int(right)) {
    int reversed = compare_int_with_float(rt_int_value(right), rt_number_value(left));
    return reversed == RT_UNORDERED ? reversed : -reversed;
  }
  double a = rt_number_value(left), b = rt_number_value(right);
  return isunordered(a, b) ? RT_UNORDERED : ORDER(a, b);
}

static __attribute__((noinline)) int order_slowly(rt_value left, rt_value right, rt_site site) {
  if (!rt_strict && rt_is_string(left) && rt_is_string(right)) return rt_compare_strings(left, right);
  if (both_numbers(left, right)) return rt_compare_numbers(left, right);
  if (both_instants(left, right)) return rt_compare_numbers(seconds_between(left, right), RT_SMALL(0));
  if (rt_strict) refuse_pair(site, "< expects numbers", left, right, rt_is_number(left));
  if (left == RT_NIL && rt_is_number(right)) return -1;
  if (right == RT_NIL && rt_is_number(left)) return 1;
  refuse_pair(site, "< expects numbers or strings of the same kind", left, right, rt_is_number(left) || rt_is_string(left));
}

/* An integer of 32 bits converts exactly. */
RT_INLINE bool is_short(rt_value value) { return rt_is_small(value) && (int64_t)value == (int32_t)value; }

RT_INLINE bool compare_as_floats(rt_value left, rt_value right) {
  return rt_is_flonum(left) ? rt_is_flonum(right) || is_short(right) : rt_is_flonum(right) && is_short(left);
}

bool rt_less(rt_value left, rt_value right, rt_site site) {
  if (compare_as_floats(left, right)) return real_of(left) < real_of(right);
  return both_small(left, right) ? (int64_t)left < (int64_t)right : order_slowly(left, right, site) < 0;
}

bool rt_less_equal(rt_value left, rt_value right, rt_site site) {
  if (compare_as_floats(left, right)) return real_of(left) <= real_of(right);
  return both_small(left, right) ? (int64_t)left <= (int64_t)right : order_slowly(left, right, site) <= 0;
}

bool rt_greater(rt_value left, rt_value right, rt_site site) {
  if (compare_as_floats(left, right)) return real_of(left) > real_of(right);
  if (both_small(left, right)) return (int64_t)left > (int64_t)right;
  int order = order_slowly(left, right, site);
  return order > 0 && order != RT_UNORDERED;
}

bool rt_greater_equal(rt_value left, rt_value right, rt_site site) {
  if (compare_as_floats(left, right)) return real_of(left) >= real_of(right);
  if (both_small(left, right)) return (int64_t)left >= (int64_t)right;
  int order = order_slowly(left, right, site);
  return order >= 0 && order != RT_UNORDERED;
}
