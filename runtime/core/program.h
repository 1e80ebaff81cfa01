/* How a compiled source file, a unit, describes itself to the runtime. */
#ifndef RT_PROGRAM_H
#define RT_PROGRAM_H

#include "class.h"

typedef struct {
  const char *data;
  size_t length;
} rt_literal;

typedef struct {
  const char *name;
  uint32_t first_line, last_line;
} rt_extent;

/* Lists end with a zeroed element, and any list may be NULL. */
typedef struct {
  const char *label;

  /* Never read: `lines + n` is the site of line n. */
  const char *lines;
  size_t line_count;
  const rt_extent *functions; /* names the lines in a trace, outer functions first */

  rt_value *globals;
  size_t global_count;

  /* Start-up interns each literal into `strings`. */
  const rt_literal *literals;
  rt_value *strings;

  /* Start-up numbers each of these words into `selectors`: `name` reads a member,
   * `name=` writes it, and `name/2` calls it with two positional arguments. */
  const char *selector_names;
  rt_selector *selectors;

  const rt_type *const *types;
  void (*run)(void); /* the top-level code */
} rt_unit;

/* Prepares all the units, and then runs them in order. Under `strict` the
 * ordering operators take only numbers. */
int rt_main(int argc, char **argv, const rt_unit *const *units, bool strict);

/* As given to main. */
extern int rt_argc;
extern char **rt_argv;

#endif
