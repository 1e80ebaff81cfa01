/* Classes of characters and letter case, from our own tables so that every
 * platform agrees. */
#ifndef RT_UNICODE_H
#define RT_UNICODE_H

#include "rt.h"

typedef enum {
  RT_RUNE_UNASSIGNED,
  RT_RUNE_CONTROL,
  RT_RUNE_SPACE,
  RT_RUNE_PUNCTUATION, /* symbols too */
  RT_RUNE_DIGIT,       /* 0 to 9 alone */
  RT_RUNE_UPPER,
  RT_RUNE_LOWER,
  RT_RUNE_LETTER, /* without case; also marks, and the digits of other scripts */
  RT_RUNE_OTHER,
} rt_rune_class;

rt_rune_class rt_class_of_rune(uint32_t rune);

/* The next character that differs only in case. Repeating it leads back to the
 * first: K, k, the Kelvin sign, K. */
uint32_t rt_next_case(uint32_t rune);

/* The least of the characters that differ from this one only in case. */
uint32_t rt_fold_case(uint32_t rune);

/* The one character of that case, or the character itself if there is none. */
uint32_t rt_upper_rune(uint32_t rune);
uint32_t rt_lower_rune(uint32_t rune);

/* Decodes the character at `at`, which is before `end`, and gives its width. A
 * byte that starts no character stands for itself. */
RT_INLINE size_t rt_read_rune(const char *at, const char *end, uint32_t *rune) {
  unsigned char lead = (unsigned char)*at;
  *rune = lead;
  if (RT_LIKELY(lead < 0xC0)) return 1;
  size_t width = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if ((size_t)(end - at) < width) return 1;
  *rune = lead & (0x7Fu >> width);
  for (size_t i = 1; i < width; i++) *rune = *rune << 6 | (at[i] & 0x3F);
  return width;
}

#endif
