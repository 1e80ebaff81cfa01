/* Starting and ending a program. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "internal.h"
#include "output.h"

int rt_argc;
char **rt_argv;
const rt_unit *const *rt_units;

#define EACH_UNIT(unit) for (const rt_unit *const *at = units, *unit; (unit = *at); at++)
#define EACH_TYPE(unit, type) for (const rt_type *const *next = unit->types, *type; next && (type = *next); next++)

static void fill_tables(const rt_unit *unit) {
  for (size_t index = 0; unit->literals && unit->literals[index].data; index++)
    unit->strings[index] = rt_intern(unit->literals[index].data, unit->literals[index].length);
  rt_number_selectors(unit->selector_names, unit->selectors);
  for (const rt_unit *const *piece = unit->pieces; piece && *piece; piece++) fill_tables(*piece);
}

void rt_describe_units(const rt_unit *const *units) {
  EACH_UNIT(unit) {
    rt_add_roots(unit->globals, unit->global_count * sizeof(rt_value));
    fill_tables(unit);
    EACH_TYPE(unit, type) type->class->type = type;
  }
}

void rt_link_units(const rt_unit *const *units) {
  EACH_UNIT(unit) {
    EACH_TYPE(unit, type) rt_link_class(type->class, type, RT_KIND_OBJECT);
  }
  EACH_UNIT(unit) {
    EACH_TYPE(unit, type) if (type->set_literals) type->set_literals(rt_object(type->class));
  }
}

static rt_value take_datum(const rt_datum **cursor, const rt_value *strings) {
  const rt_datum *datum = (*cursor)++;
  rt_value container;
  switch (datum->sort) {
  case RT_DATUM_INTEGER: return rt_int(datum->integer);
  case RT_DATUM_FLOAT: return rt_float(datum->real);
  case RT_DATUM_STRING: return strings[datum->integer];
  case RT_DATUM_ARRAY:
    container = rt_array_new((size_t)datum->integer);
    for (int64_t left = datum->integer; left > 0; left--) rt_array_push(container, take_datum(cursor, strings));
    return container;
  case RT_DATUM_DICT:
    container = rt_dict_new();
    for (int64_t left = datum->integer; left > 0; left--) {
      rt_value key = take_datum(cursor, strings);
      rt_dict_set(container, key, take_datum(cursor, strings));
    }
    return container;
  default: return (rt_value)datum->integer;
  }
}

rt_value rt_from_data(const rt_datum *data, const rt_value *strings) { return take_datum(&data, strings); }

static void run_program(void) {
  rt_stack_arrive();
  rt_collector_pauses++;
  rt_heap_init();
  rt_strings_init();
  rt_os_start();
  rt_add_roots(&rt_caught, sizeof rt_caught);
  /* Selectors come before classes, whose tables have a word for each. */
  const rt_unit *const *units = rt_units;
  rt_describe_units(units);
  rt_classes_init();
  rt_link_units(units);
  rt_collector_pauses--;
  EACH_UNIT(unit) {
    if (unit->run) unit->run();
  }
  rt_exit(0);
}

int rt_main(int argc, char **argv, const rt_unit *const *units, bool strict) {
  rt_argc = argc;
  rt_argv = argv;
  rt_units = units;
  rt_strict = strict;
  rt_stack_leave_for(rt_stack_new());
  rt_context_start(rt_current_stack.high, run_program);
}

void rt_exit(int status) {
  /* A failed write drops its text, so the last flush may have nothing to fail on. */
  const char *cause = !rt_flush_stream(stdout) ? strerror(errno) : ferror(stdout) ? "an earlier write failed" : NULL;
  if (cause != NULL && status == 0) {
    fprintf(stderr, "TYA-E0900: cannot write to standard output: %s\n", cause);
    status = 1;
  }
  exit(status);
}
