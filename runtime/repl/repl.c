/* Adds units to a running program, for `tya repl`. Each entry of a session is a
 * shared object that lists its new units in `tya_repl_units`. */
#include <stdlib.h>

#include "core/internal.h"

#if defined(_WIN32) || defined(__wasm__)

rt_value rtp_repl_load(rt_value path __attribute__((unused))) { rt_fail("this system cannot load code into a running program"); }

#else

#include <dlfcn.h>

/* class.c sizes its tables once, so room for later selectors is claimed before main. */
extern size_t rt_selector_room;
enum { SELECTOR_ROOM = 1 << 14 };

__attribute__((constructor)) static void claim_room(void) { rt_selector_room = SELECTOR_ROOM; }

static size_t count_units(const rt_unit *const *units) {
  size_t count = 0;
  while (units[count]) count++;
  return count;
}

static void enlist(const rt_unit *const *added) {
  static const rt_unit **all;
  size_t old_count = count_units(rt_units), added_count = count_units(added);
  const rt_unit **longer = calloc(old_count + added_count + 1, sizeof *longer);
  if (!longer) rt_fatal("TYA-E0900: out of memory");
  memcpy(longer, rt_units, old_count * sizeof *longer);
  memcpy(longer + old_count, added, added_count * sizeof *longer);
  free(all);
  rt_units = all = longer;
}

/* In program.c. */
void rt_describe_units(const rt_unit *const *units);
void rt_link_units(const rt_unit *const *units);

rt_value rtp_repl_load(rt_value path) {
  void *object = dlopen(rt_want_c_string(path, "path"), RTLD_NOW | RTLD_GLOBAL);
  const rt_unit *const *added = object ? dlsym(object, "tya_repl_units") : NULL;
  if (!added) rt_fail("cannot load the entry: %s", dlerror());
  enlist(added);
  rt_collector_pauses++;
  rt_describe_units(added);
  rt_link_units(added);
  rt_collector_pauses--;
  for (; *added; added++)
    if ((*added)->run) (*added)->run();
  return RT_NIL;
}

#endif
