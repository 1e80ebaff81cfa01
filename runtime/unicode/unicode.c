#include "unicode/unicode.h"

/* All tables list runs of characters, each lasting until the next one starts.
 * In a run of PAIRS, characters alternate from upper to lower case. */
enum { PAIRS = 15, CLASS_BITS = 4, CASE_PAIRS = 1 << 30 };

#include "unicode/tables.h"

/* The last run that starts at or before `key`. */
static size_t find_run(const uint32_t *starts, size_t count, uint32_t key) {
  size_t low = 0;
  while (count - low > 1) {
    size_t middle = (low + count) / 2;
    if (starts[middle] <= key) low = middle;
    else count = middle;
  }
  return low;
}

rt_rune_class rt_class_of_rune(uint32_t rune) {
  uint32_t run = class_runs[find_run(class_runs, RT_COUNT(class_runs), rune << CLASS_BITS | PAIRS)];
  if ((run & PAIRS) != PAIRS) return (rt_rune_class)(run & PAIRS);
  return (rune - (run >> CLASS_BITS)) % 2 ? RT_RUNE_LOWER : RT_RUNE_UPPER;
}

uint32_t rt_next_case(uint32_t rune) {
  size_t run = find_run(case_starts, RT_COUNT(case_starts), rune);
  if (case_steps[run] != CASE_PAIRS) return rune + (uint32_t)case_steps[run];
  return (rune - case_starts[run]) % 2 ? rune - 1 : rune + 1;
}

uint32_t rt_fold_case(uint32_t rune) {
  uint32_t least = rune;
  for (uint32_t other = rt_next_case(rune); other != rune; other = rt_next_case(other))
    if (other < least) least = other;
  return least;
}

/* In a run of pairs here, every other character has the case already. */
uint32_t rt_upper_rune(uint32_t rune) {
  size_t run = find_run(upper_starts, RT_COUNT(upper_starts), rune);
  return upper_steps[run] == CASE_PAIRS ? rune - (rune - upper_starts[run]) % 2 : rune + (uint32_t)upper_steps[run];
}

uint32_t rt_lower_rune(uint32_t rune) {
  size_t run = find_run(lower_starts, RT_COUNT(lower_starts), rune);
  return lower_steps[run] == CASE_PAIRS ? rune + 1 - (rune - lower_starts[run]) % 2 : rune + (uint32_t)lower_steps[run];
}

/* "space", "punctuation" or "other", for the first character; "space" for none. */
rt_value rtp_unicode_class(rt_value text) {
  const rt_string *string = rt_want_string(text, "text");
  uint32_t rune = ' ';
  if (string->length > 0) rt_read_rune(string->data, string->data + string->length, &rune);
  switch (rt_class_of_rune(rune)) {
  case RT_RUNE_SPACE: return rt_intern("space", 5);
  case RT_RUNE_PUNCTUATION: return rt_intern("punctuation", 11);
  default: return rt_intern("other", 5);
  }
}

rt_value rtp_unicode_lower(rt_value text) {
  const rt_string *string = rt_want_string(text, "text");
  rt_buffer lowered;
  rt_buffer_init(&lowered);
  for (const char *at = string->data, *end = at + string->length; at < end;) {
    uint32_t rune;
    at += rt_read_rune(at, end, &rune);
    uint32_t other = rune;
    while (rt_class_of_rune(other) != RT_RUNE_LOWER && (other = rt_next_case(other)) != rune) {}
    rt_buffer_add_rune(&lowered, other);
  }
  return rt_buffer_string(&lowered);
}
