/* Reads JSON (RFC 8259) by recursive descent. */
#include "json/json.h"

#include <stdlib.h>
#include <string.h>

enum { RECENT_KEYS = 64, REPLACEMENT_CHARACTER = 0xFFFD };

typedef struct {
  const char *start, *at, *end;
  rt_value on_failure;
  int depth;
  rt_value recent_keys[RECENT_KEYS]; /* so that the objects of a list share their keys */
} reader;

static RT_NORETURN void fail(reader *r, const char *what) {
  rt_value before = rt_string_from(r->start, (size_t)(r->at - r->start));
  rt_raise(rt_call2(r->on_failure, rt_here, rt_string_from_c(what), before), rt_here);
}

static int peek(const reader *r) { return r->at < r->end ? (unsigned char)*r->at : -1; }

static bool accept(reader *r, char wanted) {
  if (peek(r) != wanted) return false;
  r->at++;
  return true;
}

static void skip_space(reader *r) {
  while (r->at < r->end && (*r->at == ' ' || *r->at == '\n' || *r->at == '\t' || *r->at == '\r')) r->at++;
}

static bool is_digit(int c) { return c >= '0' && c <= '9'; }

static rt_value read_word(reader *r, const char *word, rt_value value) {
  size_t length = strlen(word);
  if ((size_t)(r->end - r->at) < length || memcmp(r->at, word, length) != 0) fail(r, "invalid token");
  r->at += length;
  return value;
}

/* Adds one or more digits to `*value`, which wraps around, and counts them. */
static ptrdiff_t read_digits(reader *r, uint64_t *value) {
  const char *first = r->at;
  while (is_digit(peek(r))) *value = *value * 10 + (uint64_t)(*r->at++ - '0');
  if (r->at == first) fail(r, "invalid number");
  return r->at - first;
}

static rt_value nearest_float(reader *r, const char *first) {
  double number = strtod(rt_c_string(rt_string_from(first, (size_t)(r->at - first))), NULL);
  if (__builtin_isinf(number)) {
    r->at = first;
    fail(r, "number out of range");
  }
  return rt_float(number);
}

static rt_value read_number(reader *r) {
  static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,
                                         1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
  const char *first = r->at;
  bool negative = accept(r, '-'), leading_zero = peek(r) == '0';
  uint64_t mantissa = 0, exponent = 0;
  ptrdiff_t whole_digits = read_digits(r, &mantissa);
  if (leading_zero && whole_digits > 1) {
    r->at = first;
    fail(r, "invalid number");
  }
  ptrdiff_t decimals = accept(r, '.') ? read_digits(r, &mantissa) : 0;
  if (accept(r, 'e') || accept(r, 'E')) {
    if (!accept(r, '+')) accept(r, '-');
    read_digits(r, &exponent);
  } else if (whole_digits + decimals < (ptrdiff_t)RT_COUNT(powers_of_ten)) {
    if (decimals == 0 && mantissa <= (uint64_t)INT64_MAX + negative) {
      return rt_int((int64_t)(negative ? -mantissa : mantissa));
    }
    /* Both operands are exact, so the one rounding of the division is the right one. */
    if (mantissa < (uint64_t)1 << 53) {
      double magnitude = (double)mantissa / powers_of_ten[decimals];
      return rt_float(negative ? -magnitude : magnitude);
    }
  }
  return nearest_float(r, first);
}

static uint32_t read_code_unit(reader *r) {
  if (r->end - r->at < 4) fail(r, "truncated unicode escape");
  uint32_t unit = 0;
  for (int i = 0; i < 4; i++, r->at++) {
    int c = peek(r), letter = c | 0x20;
    if (!is_digit(c) && (letter < 'a' || letter > 'f')) fail(r, "invalid hex digit");
    unit = unit * 16 + (uint32_t)(is_digit(c) ? c - '0' : letter - 'a' + 10);
  }
  return unit;
}

/* Half a surrogate pair is no character, and no string can hold it. */
static uint32_t read_unicode_escape(reader *r) {
  uint32_t high = read_code_unit(r);
  if (high < 0xD800 || high > 0xDFFF) return high;
  const char *behind = r->at;
  if (high < 0xDC00 && accept(r, '\\') && accept(r, 'u')) {
    uint32_t low = read_code_unit(r);
    if (low >= 0xDC00 && low <= 0xDFFF) return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
  }
  r->at = behind;
  return REPLACEMENT_CHARACTER;
}

static uint32_t read_escape(reader *r) {
  static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
  if (r->at == r->end) fail(r, "truncated escape");
  if (accept(r, 'u')) return read_unicode_escape(r);
  const char *letter = memchr(letters, *r->at, sizeof letters - 1);
  if (!letter) fail(r, "invalid escape");
  r->at++;
  return (uint32_t)meanings[letter - letters];
}

static size_t skip_plain_text(reader *r) {
  const char *first = r->at, *at = first;
  while (at < r->end && !rt_json_is_special((unsigned char)*at)) at++;
  r->at = at;
  return (size_t)(at - first);
}

/* Out of line, to keep its buffer out of the frames of the recursion. */
static __attribute__((noinline)) rt_value read_escaped_string(reader *r, const char *plain) {
  rt_buffer text;
  rt_buffer_init(&text);
  for (;;) {
    rt_buffer_add(&text, plain, (size_t)(r->at - plain));
    if (accept(r, '"')) return rt_buffer_string(&text);
    if (r->at == r->end) fail(r, "unterminated string");
    if (!accept(r, '\\')) fail(r, "unescaped control character in string");
    rt_buffer_add_rune(&text, read_escape(r));
    plain = r->at;
    skip_plain_text(r);
  }
}

static rt_value shared_key(reader *r, const char *text, size_t length) {
  size_t hash = length * 7 + (unsigned char)text[0] * 3u + (unsigned char)text[length / 2];
  rt_value *recent = &r->recent_keys[hash % RECENT_KEYS];
  if (*recent == RT_NIL || rt_as_string(*recent)->length != length || memcmp(rt_as_string(*recent)->data, text, length)) {
    *recent = rt_string_from(text, length);
  }
  return *recent;
}

/* From behind the opening quote. */
static rt_value read_string(reader *r, bool is_key) {
  const char *text = r->at;
  size_t length = skip_plain_text(r);
  if (!accept(r, '"')) return read_escaped_string(r, text);
  return is_key ? shared_key(r, text, length) : rt_string_from(text, length);
}

/* Takes the opening bracket, and tells whether any element follows. */
static bool open_list(reader *r, char closer) {
  if (r->depth == RT_JSON_MAX_DEPTH) fail(r, RT_JSON_TOO_DEEP);
  RT_CHECK_STACK(rt_here);
  r->at++;
  skip_space(r);
  if (accept(r, closer)) return false;
  r->depth++;
  return true;
}

static bool list_goes_on(reader *r, char closer) {
  skip_space(r);
  if (accept(r, ',')) return true;
  if (!accept(r, closer)) fail(r, "expected ','");
  r->depth--;
  return false;
}

static rt_value read_value(reader *r);

static rt_value read_array(reader *r) {
  if (!open_list(r, ']')) return rt_array_new(0);
  rt_value array = rt_array_new(4);
  do rt_array_push(array, read_value(r));
  while (list_goes_on(r, ']'));
  return array;
}

static rt_value read_object(reader *r) {
  rt_value dict = rt_dict_new();
  if (!open_list(r, '}')) return dict;
  do {
    skip_space(r);
    if (!accept(r, '"')) fail(r, "expected string");
    rt_value key = read_string(r, true);
    skip_space(r);
    if (!accept(r, ':')) fail(r, "expected ':'");
    rt_dict_set(dict, key, read_value(r));
  } while (list_goes_on(r, '}'));
  return dict;
}

static rt_value read_value(reader *r) {
  skip_space(r);
  int c = peek(r);
  switch (c) {
  case '"': r->at++; return read_string(r, false);
  case '[': return read_array(r);
  case '{': return read_object(r);
  case 't': return read_word(r, "true", RT_TRUE);
  case 'f': return read_word(r, "false", RT_FALSE);
  case 'n': return read_word(r, "null", RT_NIL);
  case -1: fail(r, "unexpected end of input");
  }
  if (c != '-' && !is_digit(c)) fail(r, "unexpected character");
  return read_number(r);
}

/* `on_failure(what, text_before)` gives the error to raise. */
rt_value rtp_json_parse(rt_value text, rt_value on_failure) {
  const rt_string *source = rt_want_string(text, "json.parse: text");
  reader r = {.start = source->data, .at = source->data, .end = source->data + source->length, .on_failure = on_failure};
  rt_value value = read_value(&r);
  skip_space(&r);
  if (r.at != r.end) fail(&r, "trailing characters");
  return value;
}
