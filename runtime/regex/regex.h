/* Regular expressions: POSIX extended syntax over Unicode characters.
 *
 * A pattern is parsed to a tree (parse.c) and compiled to a program
 * (compile.c). A search finds the leftmost match and, of those, the longest;
 * when several ways give that match, the groups are those of the way that
 * prefers earlier alternatives and more repeats. A lazy repeat prefers fewer,
 * and with one in the pattern the preferred way wins whatever its length. All
 * ways are followed at once (simulate.c), so time is linear in the text. Only
 * programs with back-references try one way after another (backtrack.c). */
#ifndef RT_REGEX_H
#define RT_REGEX_H

#include "unicode/unicode.h"

enum { RX_IGNORE_CASE = 1, RX_MULTI_LINE = 2, RX_DOT_ALL = 4 };

enum { RX_MAX_NESTING = 1000, RX_MAX_REPEAT = 32767, RX_MAX_PROGRAM = 250000, RX_UNBOUNDED = -1, RX_UNSET = -1 };

typedef struct rx_range {
  uint32_t first, last;
  struct rx_range *next;
} rx_range;

typedef struct {
  bool ascii[128]; /* the answers for ASCII, worked out ahead */
  rx_range *ranges;
  uint32_t named, opposed; /* a bit for each named class that it holds, or whose opposite it holds */
  bool negated, ignore_case;
} rx_set;

typedef enum {
  RX_TEXT_START, RX_TEXT_END, RX_LINE_START, RX_LINE_END,
  RX_WORD_EDGE, RX_NO_WORD_EDGE, RX_WORD_START, RX_WORD_END,
} rx_place;

typedef enum {
  /* Leaves of the tree, and instructions. */
  RX_RUNE,  /* takes the character `value` */
  RX_SET,   /* takes a character of `set` */
  RX_PLACE, /* goes on only at the rx_place `value` */
  RX_AGAIN, /* takes the text of group `value` */
  /* Instructions alone. */
  RX_FORK,     /* goes on at `value`, or else at `other` */
  RX_JUMP,     /* goes on at `value` */
  RX_SAVE,     /* stores the position in slot `value` */
  RX_PROGRESS, /* goes on at `other` if the position is still that in slot `value` */
  RX_MATCH,
  /* Branches of the tree. */
  RX_SEQUENCE, RX_CHOICE, RX_REPEAT, RX_GROUP,
} rx_op;

typedef struct rx_node {
  rx_op op;
  int32_t value;
  int32_t min, max;
  const rx_set *set;
  bool may_be_empty, is_lazy;
  int height;
  struct rx_node *child, *sibling;
} rx_node;

typedef struct {
  rx_op op;
  int32_t value, other;
  bool is_lazy; /* of a fork being compiled, whose ways are then swapped */
  const rx_set *set;
} rx_instruction;

typedef struct {
  rt_class *class;
  rx_instruction *code;
  int32_t length;
  int32_t groups;
  int32_t slots; /* start and end of the match, then of each group; then those of RX_PROGRESS */
  int flags;
  bool backtracks;
  bool takes_first;  /* the preferred match, and not the longest */
  bool anchored;     /* matches only at the start of the text */
  bool starts_blind; /* may match without looking at a character */
  bool starts[256];  /* otherwise, the bytes that a match can begin with */
  struct rx_machine *machine; /* working memory of simulate.c */
} rx_program;

/* One pass over a text, which finds its matches in order. */
typedef struct {
  rx_program *program;
  const char *text;
  int32_t length;
  int32_t slots;  /* how many the caller reads: 2, or all */
  int32_t *found; /* their byte offsets in the latest match */
  bool any_match; /* whether it is enough to know that there is one */
  int32_t doomed_count, doomed_at; /* see simulate.c */
  int64_t budget;                  /* see backtrack.c */
} rx_search;

RT_NORETURN void rx_invalid(const char *why);

/* Sets the program's `groups`, `backtracks` and `takes_first`. */
rx_node *rx_parse(const rt_string *pattern, rx_program *program);
void rx_compile(const rx_node *tree, rx_program *program);

rx_set *rx_new_set(bool negated, bool ignore_case);
void rx_add_range(rx_set *set, uint32_t first, uint32_t last);
bool rx_add_named(rx_set *set, const char *name, size_t length, bool opposite);
const rx_set *rx_finish_set(rx_set *set);
bool rx_in_set(const rx_set *set, uint32_t rune);
bool rx_is_at(const rx_search *search, rx_place place, int32_t position);

/* Each looks for the first match that starts at or after `from`. */
bool rx_simulate(rx_search *search, int32_t from);
bool rx_backtrack(rx_search *search, int32_t from);

RT_INLINE bool rx_takes(const rx_instruction *instruction, uint32_t rune) {
  if (instruction->op == RX_RUNE) return rune == (uint32_t)instruction->value;
  return rune < 128 ? instruction->set->ascii[rune] : rx_in_set(instruction->set, rune);
}

/* The width of the character at a position, which is 0 at the end of the text. */
RT_INLINE int32_t rx_read(const rx_search *search, int32_t position, uint32_t *rune) {
  *rune = 0;
  if (position == search->length) return 0;
  return (int32_t)rt_read_rune(search->text + position, search->text + search->length, rune);
}

/* The first position from `from` on where a match could start, or RX_UNSET. */
RT_INLINE int32_t rx_next_start(const rx_search *search, int32_t from) {
  const rx_program *program = search->program;
  if (program->anchored) return from == 0 ? 0 : RX_UNSET;
  if (program->starts_blind) return from;
  while (from < search->length && !program->starts[(unsigned char)search->text[from]]) from++;
  return from < search->length ? from : RX_UNSET;
}

#endif
