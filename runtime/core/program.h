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

/* The lines that one function may blame. The address of each is a site. */
typedef struct {
  const uint32_t *lines;
  size_t count;
} rt_line_table;

/* Lists end with a zeroed element, and any list may be NULL. */
typedef struct rt_unit {
  const char *label;

  /* A unit has one kind of site or the other. `lines` is never read: `lines + n`
   * is the site of line n. */
  const char *lines;
  size_t line_count;
  const rt_line_table *line_tables;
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

  /* Further C files with its functions, each with strings and selectors alone. */
  const struct rt_unit *const *pieces;
} rt_unit;

/* Prepares all the units, and then runs them in order. Under `strict` the
 * ordering operators take only numbers. */
int rt_main(int argc, char **argv, const rt_unit *const *units, bool strict);

/* A large literal: each array is followed by its items, and each dictionary by
 * its keys and values. `integer` is also a length, or the number of a string. */
typedef struct {
  enum { RT_DATUM_WORD, RT_DATUM_INTEGER, RT_DATUM_FLOAT, RT_DATUM_STRING, RT_DATUM_ARRAY, RT_DATUM_DICT } sort;
  union {
    int64_t integer;
    double real;
  };
} rt_datum;

rt_value rt_from_data(const rt_datum *data, const rt_value *strings);

/* As given to main. */
extern int rt_argc;
extern char **rt_argv;

#endif
