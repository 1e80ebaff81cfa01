/* Memory, work lists and strings: what both programs and libraries need. */
#include "tau.h"

#include <stdlib.h>
#include <string.h>

TAU_API bool tau_same_bytes(const char *a, const char *b, size_t length) {
  return length == 0 || memcmp(a, b, length) == 0;
}

static void *tau_obtained(void *memory) {
  if (!memory) tau_panic("out of memory", "tau");
  return memory;
}

TAU_API void *tau_malloc(size_t size) { return tau_obtained(malloc(size)); }

TAU_API void tau_unmalloc(void *memory) { free(memory); }

#ifndef TAU_MALLOC
enum { TAU_CHUNK_BYTES = 1 << 20, TAU_CHUNK_HEADER = 64 };

tau_free_cell *tau_free_cells[TAU_LARGEST_POOLED / 8 + 1];
static tau_free_cell *tau_chunks;
static size_t tau_chunk_used = TAU_CHUNK_BYTES;

void *tau_cut_cell(size_t size) {
  if (tau_chunk_used + size > TAU_CHUNK_BYTES) {
    tau_free_cell *chunk = tau_malloc(TAU_CHUNK_BYTES);
    chunk->next = tau_chunks;
    tau_chunks = chunk;
    /* Cells start on a line of the processor's cache. */
    tau_chunk_used = TAU_CHUNK_HEADER - (uintptr_t)chunk % TAU_CHUNK_HEADER;
  }
  tau_chunk_used += size;
  return (char *)tau_chunks + tau_chunk_used - size;
}

void tau_reset_cells(void) {
  while (tau_chunks) {
    tau_free_cell *next = tau_chunks->next;
    free(tau_chunks);
    tau_chunks = next;
  }
  memset(tau_free_cells, 0, sizeof tau_free_cells);
  tau_chunk_used = TAU_CHUNK_BYTES;
}
#endif

typedef struct {
  tau_step *step;
  void *item;
} tau_job;

enum { TAU_FIRST_JOBS = 32 };

struct tau_work {
  tau_job *jobs;
  size_t count, capacity;
  tau_job first[TAU_FIRST_JOBS];
};

TAU_API void tau_later(tau_work *work, tau_step *step, void *item) {
  if (work->count == work->capacity) {
    tau_job *grown = work->jobs == work->first ? NULL : work->jobs;
    work->capacity *= 2;
    grown = tau_obtained(realloc(grown, work->capacity * sizeof *grown));
    if (work->count == TAU_FIRST_JOBS) memcpy(grown, work->first, sizeof work->first);
    work->jobs = grown;
  }
  work->jobs[work->count].step = step;
  work->jobs[work->count++].item = item;
}

TAU_API void tau_finish(tau_step *step, void *item) {
  tau_work work;
  work.jobs = work.first;
  work.count = 0;
  work.capacity = TAU_FIRST_JOBS;
  step(&work, item);
  while (work.count > 0) {
    tau_job job = work.jobs[--work.count];
    job.step(&work, job.item);
  }
  if (work.jobs != work.first) free(work.jobs);
}
