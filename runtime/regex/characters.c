/* What a pattern can ask of one character, or of the place between two. */
#include "regex/regex.h"

#include <string.h>

#define CLASS(name) (1u << RT_RUNE_##name)
#define LETTERS (CLASS(UPPER) | CLASS(LOWER) | CLASS(LETTER))
#define VISIBLE (LETTERS | CLASS(DIGIT) | CLASS(PUNCTUATION) | CLASS(OTHER))

/* A named class holds the characters of `classes` that are not in `except`, and
 * those in `also`. */
static const struct {
  const char *name;
  uint32_t classes;
  const char *also, *except;
} named_classes[] = {
    {"alnum", LETTERS | CLASS(DIGIT), "", ""},
    {"alpha", LETTERS, "", ""},
    {"blank", CLASS(SPACE), "", "\n\v\f\r"},
    {"cntrl", CLASS(CONTROL), "\t\n\v\f\r", ""},
    {"digit", CLASS(DIGIT), "", ""},
    {"graph", VISIBLE, "", ""},
    {"lower", CLASS(LOWER), "", ""},
    {"print", VISIBLE | CLASS(SPACE), "", "\t\n\v\f\r"},
    {"punct", CLASS(PUNCTUATION), "", ""},
    {"space", CLASS(SPACE), "", ""},
    {"upper", CLASS(UPPER), "", ""},
    {"word", LETTERS | CLASS(DIGIT), "_", ""},
    {"xdigit", CLASS(DIGIT), "abcdefABCDEF", ""},
};

rx_set *rx_new_set(bool negated, bool ignore_case) {
  rx_set *set = rt_alloc(sizeof *set);
  set->negated = negated;
  set->ignore_case = ignore_case;
  return set;
}

void rx_add_range(rx_set *set, uint32_t first, uint32_t last) {
  rx_range *range = rt_alloc(sizeof *range);
  *range = (rx_range){first, last, set->ranges};
  set->ranges = range;
}

bool rx_add_named(rx_set *set, const char *name, size_t length, bool opposite) {
  for (size_t i = 0; i < RT_COUNT(named_classes); i++) {
    if (strlen(named_classes[i].name) != length || memcmp(named_classes[i].name, name, length) != 0) continue;
    *(opposite ? &set->opposed : &set->named) |= 1u << i;
    return true;
  }
  return false;
}

static bool among(const char *characters, uint32_t rune) {
  return rune > 0 && rune < 128 && strchr(characters, (int)rune);
}

static bool lists(const rx_set *set, uint32_t rune) {
  for (const rx_range *range = set->ranges; range; range = range->next)
    if (rune >= range->first && rune <= range->last) return true;
  uint32_t asked = set->named | set->opposed;
  if (!asked) return false;
  uint32_t class = 1u << rt_class_of_rune(rune);
  for (size_t i = 0; asked >> i; i++) {
    if (!(asked >> i & 1)) continue;
    bool is_in = ((named_classes[i].classes & class) && !among(named_classes[i].except, rune)) ||
                 among(named_classes[i].also, rune);
    if ((is_in ? set->named : set->opposed) >> i & 1) return true;
  }
  return false;
}

bool rx_in_set(const rx_set *set, uint32_t rune) {
  uint32_t variant = rune;
  do {
    if (lists(set, variant)) return !set->negated;
  } while (set->ignore_case && (variant = rt_next_case(variant)) != rune);
  return set->negated;
}

const rx_set *rx_finish_set(rx_set *set) {
  for (uint32_t rune = 0; rune < RT_COUNT(set->ascii); rune++) set->ascii[rune] = rx_in_set(set, rune);
  return set;
}

static bool word_at(const rx_search *search, int32_t position) {
  uint32_t rune;
  rx_read(search, position, &rune);
  if (rune < 128) return rune == '_' || rune - '0' < 10 || (rune | 0x20) - 'a' < 26;
  return LETTERS >> rt_class_of_rune(rune) & 1;
}

static bool word_before(const rx_search *search, int32_t position) {
  if (position == 0) return false;
  int32_t start = position - 1;
  while (start > 0 && position - start < 4 && (search->text[start] & 0xC0) == 0x80) start--;
  return word_at(search, start);
}

bool rx_is_at(const rx_search *search, rx_place place, int32_t position) {
  switch (place) {
  case RX_TEXT_START: return position == 0;
  case RX_TEXT_END: return position == search->length;
  case RX_LINE_START: return position == 0 || search->text[position - 1] == '\n';
  case RX_LINE_END: return position == search->length || search->text[position] == '\n';
  case RX_WORD_EDGE: return word_before(search, position) != word_at(search, position);
  case RX_NO_WORD_EDGE: return word_before(search, position) == word_at(search, position);
  case RX_WORD_START: return !word_before(search, position) && word_at(search, position);
  case RX_WORD_END: return word_before(search, position) && !word_at(search, position);
  }
  return false;
}
