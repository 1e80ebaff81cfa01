/* Where an error was raised, and by which calls.
 *
 * Raising saves the return addresses that the frame pointers lead to. Only when
 * the trace is shown are they matched against the marks that generated
 * code leaves after each call (CALL_AT in compiled.h). Without such marks a
 * trace gives the place alone. */
#include "internal.h"

enum { MAX_FRAMES = 48 };

struct rt_trace {
  rt_site site;
  size_t count;
  uintptr_t returns[];
};

const rt_unit *rt_unit_of(rt_site site, size_t *line) {
  for (const rt_unit *const *unit = rt_units; *unit; unit++) {
    *line = (uintptr_t)site - (uintptr_t)(*unit)->lines;
    if (*line < (*unit)->line_count) return *unit;
    for (const rt_line_table *table = (*unit)->line_tables; table && table->lines; table++) {
      size_t index = ((uintptr_t)site - (uintptr_t)table->lines) / sizeof *table->lines;
      if (index >= table->count) continue;
      *line = table->lines[index];
      return *unit;
    }
  }
  return NULL;
}

#ifdef RT_ELF

/* Both are relative to their own address. */
typedef struct {
  int32_t code, site;
} call_mark;

extern const call_mark __start_tya_calls[] __attribute__((weak)), __stop_tya_calls[] __attribute__((weak));

/* Saving a call's result may come between the call and its mark. */
enum { MAX_MARK_DISTANCE = 12 };

static rt_site caller_at(uintptr_t return_address) {
  rt_site site = NULL;
  uintptr_t nearest = MAX_MARK_DISTANCE + 1;
  for (const call_mark *mark = __start_tya_calls; mark < __stop_tya_calls; mark++) {
    uintptr_t distance = (uintptr_t)&mark->code + (uintptr_t)mark->code - return_address;
    if (distance >= nearest) continue;
    nearest = distance;
    site = (rt_site)((uintptr_t)&mark->site + (uintptr_t)mark->site);
  }
  return site;
}

/* Where a frame has a return address and the next frame, in words from its pointer. */
#ifdef __riscv
enum { RETURN_SLOT = -1, OUTER_SLOT = -2 };
#elif defined(__powerpc64__)
enum { RETURN_SLOT = 2, OUTER_SLOT = 0 };
#else
enum { RETURN_SLOT = 1, OUTER_SLOT = 0 };
#endif

__attribute__((no_sanitize("address"))) static size_t find_returns(uintptr_t *returns) {
  size_t count = 0;
  const uintptr_t *frame = __builtin_frame_address(0);
  while (count < MAX_FRAMES) {
    returns[count++] = frame[RETURN_SLOT];
    /* Foreign code may have used the register for something else. */
    uintptr_t outer = frame[OUTER_SLOT];
    if (outer <= (uintptr_t)frame || outer > (uintptr_t)rt_current_stack.high - 8 * (RETURN_SLOT + 1) || outer % 8 != 0) break;
    frame = (const uintptr_t *)outer;
  }
  return count;
}

#else

static rt_site caller_at(uintptr_t return_address __attribute__((unused))) { return NULL; }
static size_t find_returns(uintptr_t *returns __attribute__((unused))) { return 0; }

#endif

const struct rt_trace *rt_capture_trace(rt_site site) {
  uintptr_t returns[MAX_FRAMES];
  size_t count = find_returns(returns);
  struct rt_trace *trace = rt_alloc_raw(sizeof *trace + count * sizeof *returns);
  trace->site = site;
  trace->count = count;
  for (size_t index = 0; index < count; index++) trace->returns[index] = returns[index];
  return trace;
}

size_t rt_trace_size(const struct rt_trace *trace) { return sizeof *trace + trace->count * sizeof *trace->returns; }

static void add_place(rt_value places, rt_site site) {
  size_t line;
  const rt_unit *unit = rt_unit_of(site, &line);
  if (!unit) return;
  const char *function = "the top level";
  for (const rt_extent *extent = unit->functions; extent && extent->name; extent++)
    if (extent->first_line <= line && line <= extent->last_line) function = extent->name;
  rt_value place = rt_dict_new();
  rt_dict_set_c(place, "file", rt_string_from_c(unit->label));
  rt_dict_set_c(place, "line", RT_SMALL(line));
  rt_dict_set_c(place, "function", rt_string_from_c(function));
  rt_array_push(places, place);
}

rt_value rt_trace_places(const struct rt_trace *trace) {
  rt_value places = rt_array_new(0);
  add_place(places, trace->site);
  rt_site previous = trace->site;
  for (size_t index = 0; index < trace->count; index++) {
    rt_site site = caller_at(trace->returns[index]);
    if (!site || site == previous) continue;
    add_place(places, site);
    previous = site;
  }
  return places;
}

static void write_field(rt_buffer *out, const char *lead, rt_value place, const char *name) {
  rt_buffer_add_c(out, lead);
  rt_buffer_display(out, rt_dict_get_c(place, name));
}

void rt_write_trace(rt_buffer *out, const struct rt_trace *trace) {
  const rt_array *places = rt_as_array(rt_trace_places(trace));
  for (size_t index = 0; index < places->length; index++) {
    write_field(out, index == 0 && rt_unit_of(trace->site, &(size_t){0}) ? "  at " : "  called from ", places->items[index], "file");
    write_field(out, ":", places->items[index], "line");
    write_field(out, " in ", places->items[index], "function");
    rt_buffer_add_byte(out, '\n');
  }
  if (trace->count == MAX_FRAMES) rt_buffer_add_c(out, "  and from further calls\n");
}
