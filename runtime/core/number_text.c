/* Numbers as text. A float is the shortest text that reads back equal, with an
 * exponent only below 0.0001 and from 10^21 up. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "internal.h"

const uint64_t rt_powers_of_ten[20] = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 10000000000000000000u,
};

#define TENS(digit) digit "0" digit "1" digit "2" digit "3" digit "4" digit "5" digit "6" digit "7" digit "8" digit "9"

static const char digit_pairs[] = TENS("0") TENS("1") TENS("2") TENS("3") TENS("4") TENS("5") TENS("6") TENS("7") TENS("8") TENS("9");

size_t rt_format_int(int64_t number, char *text) {
  uint64_t magnitude = rt_magnitude(number);
  size_t length = rt_int_width(number);
  char *at = text + length;
  for (; magnitude >= 100; magnitude /= 100) memcpy(at -= 2, &digit_pairs[magnitude % 100 * 2], 2);
  /* One or two digits are left. Writing a place twice is quicker than asking. */
  text[0] = '-';
  at[-1] = digit_pairs[magnitude * 2 + 1];
  text[number < 0] = digit_pairs[magnitude * 2 + (magnitude < 10)];
  return length;
}

/* The number is `digits` with the decimal point after the first `point` of them. */
typedef struct {
  char digits[RT_NUMBER_TEXT_MAX];
  int count, point;
} decimal;

/* Decimals of up to 15 digits are distinct floats, and dividing two exact floats
 * rounds just as reading does, so the first scale that fits is the shortest. */
static bool find_short_decimal(double number, decimal *result) {
  double scale = 1;
  for (int places = 0; places <= 15 && number * scale < 1e15; places++, scale *= 10) {
    int64_t scaled = (int64_t)(number * scale + 0.5);
    if ((double)scaled / scale != number) continue;
    result->count = (int)rt_format_int(scaled, result->digits);
    result->point = result->count - places;
    return true;
  }
  return false;
}

static void find_long_decimal(double number, decimal *result) {
  char text[RT_NUMBER_TEXT_MAX];
  for (int count = number < DBL_MIN ? 1 : 15; count <= 17; count++) {
    snprintf(text, sizeof text, "%.*e", count - 1, number);
    if (strtod(text, NULL) == number) break;
  }
  const char *at = text;
  for (result->count = 0; *at != 'e'; at++)
    if (*at >= '0' && *at <= '9') result->digits[result->count++] = *at;
  result->point = atoi(at + 1) + 1;
  while (result->digits[result->count - 1] == '0') result->count--;
}

static char *put_digits(const decimal *number, int point, char *at) {
  if (point <= 0) *at++ = '0';
  for (int place = point < 0 ? point : 0; place < number->count || place < point; place++) {
    if (place == point) *at++ = '.';
    *at++ = place >= 0 && place < number->count ? number->digits[place] : '0';
  }
  return at;
}

size_t rt_format_float(double number, char *text) {
  if (!isfinite(number)) return strlen(strcpy(text, isnan(number) ? "nan" : number < 0 ? "-inf" : "inf"));
  char *at = text;
  if (number < 0) *at++ = '-';
  decimal shortest;
  if (!find_short_decimal(fabs(number), &shortest)) find_long_decimal(fabs(number), &shortest);
  int exponent = shortest.point - 1;
  if (exponent >= -4 && exponent < 21) return (size_t)(put_digits(&shortest, shortest.point, at) - text);
  at = put_digits(&shortest, 1, at);
  *at++ = 'e';
  *at++ = exponent < 0 ? '-' : '+';
  if (abs(exponent) < 10) *at++ = '0';
  return (size_t)(at - text) + rt_format_int(abs(exponent), at);
}
