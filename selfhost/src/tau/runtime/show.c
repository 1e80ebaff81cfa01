/* Prints values as tau expressions. */
#include "tau.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tau_print(tau_step *show, void *value) {
  tau_finish(show, value);
  putchar('\n');
}

/* The decimal number digits * 10^exponent. */
typedef struct {
  unsigned long long digits;
  int exponent;
} tau_decimal;

static bool tau_reads_back(tau_decimal decimal, double value, bool single) {
  char text[48];
  snprintf(text, sizeof text, "%llue%d", decimal.digits, decimal.exponent);
  return (single ? (double)strtof(text, NULL) : strtod(text, NULL)) == value;
}

/* Above a power of two the floats lie further apart than below it, so where the
 * nearest decimal of some length fails, the next one up may still read back. */
static tau_decimal tau_shortest(double value, bool single) {
  for (int places = 0;; places++) {
    char text[48];
    snprintf(text, sizeof text, "%.*e", places % 20, value);
    tau_decimal decimal = {0, atoi(strchr(text, 'e') + 1) - places};
    for (const char *at = text; *at != 'e'; at++)
      if (*at != '.') decimal.digits = decimal.digits * 10 + (unsigned)(*at - '0');
    if (places == 16 || tau_reads_back(decimal, value, single)) return decimal;
    decimal.digits++;
    if (tau_reads_back(decimal, value, single)) return decimal;
  }
}

static void tau_put_zeros(int count) {
  while (count-- > 0) putchar('0');
}

static void tau_put_float(double value, bool single) {
  if (value != value) {
    fputs("nan", stdout);
    return;
  }
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  if (bits >> 63) putchar('-');
  bits &= UINT64_MAX >> 1;
  memcpy(&value, &bits, sizeof bits);
  if (value > DBL_MAX) {
    fputs("inf", stdout);
    return;
  }
  tau_decimal decimal = tau_shortest(value, single);
  char digits[24];
  int whole = snprintf(digits, sizeof digits, "%llu", decimal.digits) + decimal.exponent;
  if (decimal.exponent >= 0) {
    fputs(digits, stdout);
    tau_put_zeros(decimal.exponent);
    fputs(".0", stdout);
  } else if (whole > 0) {
    printf("%.*s.%s", whole, digits, digits + whole);
  } else {
    fputs("0.", stdout);
    tau_put_zeros(-whole);
    fputs(digits, stdout);
  }
}

static void tau_put_quoted(tau_str text) {
  putchar('"');
  for (size_t i = 0; i < text.length; i++) {
    char c = text.bytes[i];
    if (c == '"' || c == '\\' || c == '\n' || c == '\t') putchar('\\');
    putchar(c == '\n' ? 'n' : c == '\t' ? 't' : c);
  }
  putchar('"');
}

#define TAU_SHOW(name, statement)                      \
  void tau_show_##name(tau_work *work, void *item) {   \
    (void)work, (void)item;                            \
    statement;                                         \
  }

TAU_SHOW(text, fputs(item, stdout))
TAU_SHOW(i32, printf("%lld", (long long)*(int32_t *)item))
TAU_SHOW(i64, printf("%lld", (long long)*(int64_t *)item))
TAU_SHOW(f32, tau_put_float(*(float *)item, true))
TAU_SHOW(f64, tau_put_float(*(double *)item, false))
TAU_SHOW(bool, fputs(*(bool *)item ? "true" : "false", stdout))
TAU_SHOW(str, tau_put_quoted(*(tau_str *)item))
TAU_SHOW(unit, fputs("()", stdout))
