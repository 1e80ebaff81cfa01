/* The heap: blocks that never move, freed by a conservative mark and sweep.
 *
 * A block lives while any word on the stack, in a root or in a live rt_alloc
 * block points into it, tagged or not. Compiling the runtime with
 * -DTYA_GC_STRESS collects at every allocation and poisons what it frees. */
#ifndef RT_HEAP_H
#define RT_HEAP_H

#include "value.h"

enum { RT_GRANULE = 16, RT_INLINE_ALLOC_MAX = 128 };

/* A run of free blocks of one size. */
typedef struct {
  char *next, *end;
} rt_run;

/* By size class, of which the first ones count granules. */
extern rt_run rt_scanned_runs[], rt_raw_runs[];

/* Zeroed memory that may hold values and pointers. */
void *rt_alloc(size_t size);

/* Memory that the collector does not look into, and does not clear. */
void *rt_alloc_raw(size_t size);

RT_INLINE void *rt_bump(rt_run *runs, size_t size, void *(*refill)(size_t)) {
  size_t granules = (size + RT_GRANULE - 1) / RT_GRANULE;
  if (size > RT_INLINE_ALLOC_MAX) return refill(size);
  rt_run *run = &runs[granules];
  char *block = run->next;
  if (RT_UNLIKELY(block == run->end)) return refill(size);
  run->next = block + granules * RT_GRANULE;
  return block;
}

RT_INLINE void *rt_alloc_inline(size_t size) { return rt_bump(rt_scanned_runs, size, rt_alloc); }
RT_INLINE void *rt_alloc_raw_inline(size_t size) { return rt_bump(rt_raw_runs, size, rt_alloc_raw); }

/* Keeps alive, for ever, whatever this static memory points to at the time. */
void rt_add_roots(const void *start, size_t size);

void rt_collect(void);
void rt_collect_if_due(void);

/* Nothing is collected while this is above zero. */
extern int rt_collector_pauses;

#endif
