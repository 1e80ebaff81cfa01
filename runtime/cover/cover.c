/* Counts the statements that run under `tya test --cover`. At exit the counts go,
 * as the H records of a profile, to the file that TYA_COVERAGE_COUNTS names. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/internal.h"
#include "file/file.h"

static struct {
  const char *path;
  uint64_t *counts;
  size_t capacity;
} state;

static void write_counts(void) {
  rt_buffer records;
  rt_buffer_init(&records);
  for (size_t id = 0; id < state.capacity; id++) {
    if (state.counts[id] == 0) continue;
    char record[48];
    snprintf(record, sizeof record, "H %" PRIu64 " %" PRIu64 "\n", (uint64_t)id, state.counts[id]);
    rt_buffer_add_c(&records, record);
  }
  int descriptor = rt_fs_open(state.path, RT_OPEN_WRITE | RT_OPEN_APPEND, 0600);
  if (descriptor < 0 || !rt_fs_write(descriptor, records.data, records.length) || !rt_fs_close(descriptor))
    perror(state.path);
}

/* The first statement comes before any that could change the environment. */
static void start(void) {
  rt_add_roots(&state, sizeof state);
  const char *path = rt_os_getenv("TYA_COVERAGE_COUNTS");
  if (!path) return;
  state.path = rt_c_string(rt_string_from_c(path));
  atexit(write_counts);
}

static __attribute__((noinline)) void make_room(size_t id) {
  if (!state.counts) start();
  size_t capacity = 2 * (id + 1);
  uint64_t *counts = memset(rt_alloc_raw(capacity * sizeof *counts), 0, capacity * sizeof *counts);
  if (state.counts) memcpy(counts, state.counts, state.capacity * sizeof *counts);
  state.counts = counts;
  state.capacity = capacity;
}

rt_value rtp_cover_hit(rt_value statement) {
  size_t id = (uint32_t)rt_small_value(statement);
  if (RT_UNLIKELY(id >= state.capacity)) make_room(id);
  state.counts[id]++;
  return RT_NIL;
}
