#include <math.h>

#include "internal.h"
#include "speculate.h"

#define DEFINE_REAL(name) double rt_real_##name(double real) { return name(real); }
RT_REAL_FUNCTIONS(DEFINE_REAL)
double rt_real_atan2(double y, double x) { return atan2(y, x); }
double rt_real_pow(double base, double exponent) { return pow(base, exponent); }

/* A float too large for an integer, or not finite, stays as it is. */
static rt_value to_whole(rt_value self, double (*round_off)(double)) {
  if (rt_is_int(self)) return self;
  rt_value rounded = rt_float(round_off(rt_number_value(self)));
  int64_t whole;
  return rt_whole_value(rounded, &whole) ? rt_int(whole) : rounded;
}

static rt_value number_trunc(rt_value self) { return to_whole(self, trunc); }
static rt_value number_floor(rt_value self) { return to_whole(self, floor); }
static rt_value number_ceil(rt_value self) { return to_whole(self, ceil); }
static rt_value number_round(rt_value self) { return to_whole(self, round); }
static rt_value number_to_f(rt_value self) { return rt_float(rt_number_value(self)); }

static rt_value number_abs(rt_value self) {
  if (!rt_is_int(self)) return rt_float(fabs(rt_number_value(self)));
  return rt_int_value(self) < 0 ? rt_negate(self, rt_here) : self;
}

static bool integer_power(int64_t base, int64_t exponent, int64_t *power) {
  for (*power = 1; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1 && __builtin_mul_overflow(*power, base, power)) return false;
    if (exponent > 1 && __builtin_mul_overflow(base, base, &base)) return false;
  }
  return true;
}

static rt_value number_pow(rt_value self, rt_value exponent) {
  double real_exponent = rt_want_number(exponent, "pow: exponent");
  int64_t power;
  if (rt_is_int(self) && rt_is_int(exponent) && real_exponent >= 0 &&
      integer_power(rt_int_value(self), rt_int_value(exponent), &power))
    return rt_int(power);
  return rt_float(pow(rt_number_value(self), real_exponent));
}

static rt_value number_sqrt(rt_value self) {
  double number = rt_number_value(self);
  if (number < 0) rt_fail("math.sqrt: negative argument");
  return rt_float(sqrt(number));
}

static double positive(rt_value self) {
  double number = rt_number_value(self);
  if (number <= 0) rt_fail("math: non-positive argument to log");
  return number;
}

#define LIBM_METHOD(function, argument_of) \
  static rt_value number_##function(rt_value self) { return rt_float(function(argument_of(self))); }

LIBM_METHOD(log, positive)
LIBM_METHOD(log2, positive)
LIBM_METHOD(log10, positive)
LIBM_METHOD(exp, rt_number_value)
LIBM_METHOD(sin, rt_number_value)
LIBM_METHOD(cos, rt_number_value)
LIBM_METHOD(tan, rt_number_value)
LIBM_METHOD(asin, rt_number_value)
LIBM_METHOD(acos, rt_number_value)
LIBM_METHOD(atan, rt_number_value)

static rt_value number_atan2(rt_value self, rt_value x) {
  return rt_float(atan2(rt_number_value(self), rt_want_number(x, "atan2: argument")));
}

static rt_value number_is_integer(rt_value self) {
  double number = rt_number_value(self);
  return rt_bool(isfinite(number) && trunc(number) == number);
}

static rt_value number_is_finite(rt_value self) { return rt_bool(isfinite(rt_number_value(self))); }
static rt_value number_is_nan(rt_value self) { return rt_bool(isnan(rt_number_value(self))); }

const rt_function rt_number_methods[] = {
    RT_METHOD("to_i", number_trunc, 0),
    RT_METHOD("to_f", number_to_f, 0),
    RT_METHOD("to_number", number_to_f, 0),
    RT_METHOD("floor", number_floor, 0),
    RT_METHOD("ceil", number_ceil, 0),
    RT_METHOD("trunc", number_trunc, 0),
    RT_METHOD("round", number_round, 0),
    RT_METHOD("abs", number_abs, 0),
    RT_METHOD("pow", number_pow, 1),
    RT_METHOD("sqrt", number_sqrt, 0),
    RT_METHOD("log", number_log, 0),
    RT_METHOD("log2", number_log2, 0),
    RT_METHOD("log10", number_log10, 0),
    RT_METHOD("exp", number_exp, 0),
    RT_METHOD("sin", number_sin, 0),
    RT_METHOD("cos", number_cos, 0),
    RT_METHOD("tan", number_tan, 0),
    RT_METHOD("asin", number_asin, 0),
    RT_METHOD("acos", number_acos, 0),
    RT_METHOD("atan", number_atan, 0),
    RT_METHOD("atan2", number_atan2, 1),
    RT_METHOD("integer?", number_is_integer, 0),
    RT_METHOD("finite?", number_is_finite, 0),
    RT_METHOD("nan?", number_is_nan, 0),
    RT_METHOD("equal?", rt_method_equal, 1),
    RT_COMPARABLE_METHODS,
    {0},
};
