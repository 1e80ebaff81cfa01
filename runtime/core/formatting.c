/* The methods that lay out text and numbers for people, and read numbers back. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../unicode/unicode.h"
#include "internal.h"

enum { MAX_DECIMALS = 100, MAX_WHOLE_DIGITS = 309, GROUP_DIGITS = 3 };

static void add_text(rt_buffer *out, const rt_string *text) { rt_buffer_add(out, text->data, text->length); }

static void add_copies(rt_buffer *out, const rt_string *text, uint64_t count, const char *method) {
  if (text->length == 0) return;
  if (count > (RT_MAX_LENGTH - out->length) / text->length)
    rt_fail("string.%s: the result is longer than the limit of %zu bytes", method, RT_MAX_LENGTH);
  rt_buffer_reserve(out, (size_t)count * text->length);
  while (count-- > 0) add_text(out, text);
}

static rt_value string_repeat(rt_value self, rt_value times) {
  int64_t count = rt_want_int(times, "string.repeat: count");
  if (count < 0) rt_fail("string.repeat: count must not be negative");
  rt_buffer out;
  rt_buffer_init(&out);
  add_copies(&out, rt_as_string(self), (uint64_t)count, "repeat");
  return rt_buffer_string(&out);
}

static void add_filling(rt_buffer *out, rt_string *fill, uint64_t runes, const char *method) {
  add_copies(out, fill, runes / fill->runes, method);
  rt_buffer_add(out, fill->data, rt_rune_offset(fill, (size_t)(runes % fill->runes)));
}

/* `halves_before` of what is missing go before the text: 0, 1 or 2. */
static rt_value pad(rt_value self, rt_value width_value, rt_value fill, unsigned halves_before, const char *method) {
  int64_t width;
  if (!rt_whole_value(width_value, &width)) rt_fail("string.%s: width must be an integer", method);
  if (fill == RT_MISSING) fill = rt_char(' ');
  if (!rt_is_string(fill) || rt_as_string(fill)->runes == 0) rt_fail("string.%s: fill must be a string that is not empty", method);
  if (width <= rt_as_string(self)->runes) return self;
  uint64_t missing = (uint64_t)width - rt_as_string(self)->runes, before = missing * halves_before / 2;
  rt_buffer out;
  rt_buffer_init(&out);
  add_filling(&out, rt_as_string(fill), before, method);
  add_text(&out, rt_as_string(self));
  add_filling(&out, rt_as_string(fill), missing - before, method);
  return rt_buffer_string(&out);
}

static rt_value string_pad_left(rt_value self, rt_value width, rt_value fill) { return pad(self, width, fill, 2, "pad_left"); }
static rt_value string_pad_right(rt_value self, rt_value width, rt_value fill) { return pad(self, width, fill, 0, "pad_right"); }
static rt_value string_center(rt_value self, rt_value width, rt_value fill) { return pad(self, width, fill, 1, "center"); }

/* The letters of Latin scripts whose other case takes several characters. */
static const char *expansion(uint32_t rune, bool upward) {
  static const char *const ligatures[] = {"FF", "FI", "FL", "FFI", "FFL", "ST", "ST"};
  if (!upward) return rune == 0x130 ? "i\xCC\x87" : NULL;
  if (rune - 0xFB00 < RT_COUNT(ligatures)) return ligatures[rune - 0xFB00];
  return rune == 0xDF ? "SS" : NULL;
}

static bool has_case(uint32_t rune) {
  return rt_class_of_rune(rune) == RT_RUNE_UPPER || rt_class_of_rune(rune) == RT_RUNE_LOWER;
}

static bool ends_word(uint32_t previous, const char *rest, const char *end) {
  uint32_t next = ' ';
  if (rest < end) rt_read_rune(rest, end, &next);
  return has_case(previous) && !has_case(next);
}

/* Raises the first `raised` characters, and lowers the others. */
static rt_value change_case(rt_value self, size_t raised) {
  enum { CAPITAL_SIGMA = 0x3A3, FINAL_SIGMA = 0x3C2 };
  const char *at = rt_as_string(self)->data, *end = at + rt_as_string(self)->length;
  rt_buffer out;
  rt_buffer_init(&out);
  uint32_t previous = ' ', rune = 0;
  for (size_t position = 0; at < end; position++, previous = rune) {
    bool upward = position < raised;
    at += rt_read_rune(at, end, &rune);
    if (expansion(rune, upward))
      rt_buffer_add_c(&out, expansion(rune, upward));
    else if (!upward && rune == CAPITAL_SIGMA && ends_word(previous, at, end))
      rt_buffer_add_rune(&out, FINAL_SIGMA);
    else
      rt_buffer_add_rune(&out, upward ? rt_upper_rune(rune) : rt_lower_rune(rune));
  }
  return rt_buffer_string(&out);
}

static rt_value string_upcase(rt_value self) { return change_case(self, SIZE_MAX); }
static rt_value string_downcase(rt_value self) { return change_case(self, 0); }
static rt_value string_capitalize(rt_value self) { return change_case(self, 1); }

static const char *skip_blanks(const char *at) { return at + strspn(at, " \t\r\n"); }
static const char *skip_sign(const char *at) { return at + (*at == '+' || *at == '-'); }

static const char *skip_digits(const char *at, int64_t base) {
  for (;; at++) {
    int letter = *at | 0x20, worth = *at >= '0' && *at <= '9' ? *at - '0' : letter >= 'a' && letter <= 'z' ? letter - 'a' + 10 : 36;
    if (worth >= base) return at;
  }
}

static RT_NORETURN void refuse_number(rt_value self, const char *method, const char *code, const char *reason) {
  rt_fail_as("number", code, "string.%s: %s %s", method, rt_describe(self), reason);
}

/* Whether only blanks lie between `at` and the end of the string that `text` copies. */
static bool is_end(rt_value self, const char *text, const char *at) { return skip_blanks(at) == text + rt_as_string(self)->length; }

static rt_value whole_number(rt_value self, const char *text, int base, const char *method) {
  errno = 0;
  long long number = strtoll(text, NULL, base);
  if (errno == ERANGE) refuse_number(self, method, "out_of_range", "does not fit in an integer of 64 bits");
  return rt_int(number);
}

static rt_value string_parse_int(rt_value self, rt_value base_value) {
  int64_t base = base_value == RT_MISSING ? 10 : rt_want_int(base_value, "string.parse_int: base");
  if (base < 2 || base > 36) rt_fail("string.parse_int: base must be from 2 to 36");
  const char *text = rt_c_string(self), *digits = skip_sign(skip_blanks(text)), *end = skip_digits(digits, base);
  if (end == digits || !is_end(self, text, end)) refuse_number(self, "parse_int", "invalid_number", "is not an integer");
  return whole_number(self, text, (int)base, "parse_int");
}

static rt_value string_parse_number(rt_value self) {
  const char *text = rt_c_string(self), *digits = skip_sign(skip_blanks(text)), *whole_end = skip_digits(digits, 10);
  const char *end = *whole_end == '.' ? skip_digits(whole_end + 1, 10) : whole_end;
  bool valid = end - digits > (*whole_end == '.');
  if (*end == 'e' || *end == 'E') {
    const char *exponent = skip_sign(end + 1);
    end = skip_digits(exponent, 10);
    valid = valid && end > exponent;
  }
  if (!valid || !is_end(self, text, end)) refuse_number(self, "parse_number", "invalid_number", "is not a number");
  if (end == whole_end) return whole_number(self, text, 10, "parse_number");
  double number = strtod(text, NULL);
  if (!isfinite(number)) refuse_number(self, "parse_number", "out_of_range", "is too large for a float");
  return rt_float(number);
}

static rt_value number_to_fixed(rt_value self, rt_value decimals_value, rt_value separator_value, rt_value point_value) {
  int64_t decimals = rt_want_int(decimals_value, "number.to_fixed: decimals");
  if (decimals < 0 || decimals > MAX_DECIMALS) rt_fail("number.to_fixed: decimals must be from 0 to %d", MAX_DECIMALS);
  const rt_string *separator = rt_want_string(separator_value == RT_MISSING ? RT_TEXT("") : separator_value, "number.to_fixed: separator");
  const rt_string *point = rt_want_string(point_value == RT_MISSING ? rt_char('.') : point_value, "number.to_fixed: point");
  if (!isfinite(rt_number_value(self))) return rt_display(self, rt_here);

  /* An integer may have more digits than a float keeps. */
  char text[MAX_WHOLE_DIGITS + MAX_DECIMALS + sizeof "-."];
  if (rt_is_int(self))
    snprintf(text, sizeof text, "%lld.%0*d", (long long)rt_int_value(self), (int)decimals, 0);
  else
    snprintf(text, sizeof text, "%.*f", (int)decimals, rt_number_value(self));
  const char *digit = skip_sign(text), *whole_end = skip_digits(digit, 10);
  rt_buffer out;
  rt_buffer_init(&out);
  if (digit > text && strpbrk(digit, "123456789")) rt_buffer_add_byte(&out, '-');
  while (digit < whole_end) {
    rt_buffer_add_byte(&out, *digit++);
    if (digit < whole_end && (whole_end - digit) % GROUP_DIGITS == 0) add_text(&out, separator);
  }
  if (decimals > 0) {
    add_text(&out, point);
    rt_buffer_add_c(&out, whole_end + 1);
  }
  return rt_buffer_string(&out);
}

const rt_function rt_string_formatting_methods[] = {
    RT_METHOD("repeat", string_repeat, 1),
    RT_METHOD_OPTIONAL("pad_left", string_pad_left, 2, 1),
    RT_METHOD_OPTIONAL("pad_right", string_pad_right, 2, 1),
    RT_METHOD_OPTIONAL("center", string_center, 2, 1),
    RT_METHOD("upcase", string_upcase, 0),
    RT_METHOD("downcase", string_downcase, 0),
    RT_METHOD("capitalize", string_capitalize, 0),
    RT_METHOD_OPTIONAL("parse_int", string_parse_int, 1, 0),
    RT_METHOD("parse_number", string_parse_number, 0),
    {0},
};

const rt_function rt_number_formatting_methods[] = {
    RT_METHOD_OPTIONAL("to_fixed", number_to_fixed, 3, 1),
    {0},
};
