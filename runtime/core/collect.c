/* The collector: marks whatever any word might point into, and frees the rest. */
#include <stdlib.h>

#include "pages.h"

#define MIB ((uint64_t)1 << 20)
#define MIN_KEPT_FREE (16 * MIB)

/* The collector reads memory of every type. */
typedef uintptr_t __attribute__((may_alias)) word;

typedef struct {
  const word *start, *end;
} range;

typedef struct {
  range *items;
  size_t count, capacity;
} range_list;

int rt_collector_pauses;

static range_list roots, pending;

static __attribute__((noinline)) void grow(range_list *list) {
  list->capacity = list->capacity ? 2 * list->capacity : 256;
  list->items = realloc(list->items, list->capacity * sizeof(range));
  if (!list->items) rt_fatal("TYA-E0900: out of memory");
}

RT_INLINE void add_range(range_list *list, const void *start, size_t size) {
  if (RT_UNLIKELY(list->count == list->capacity)) grow(list);
  list->items[list->count++] = (range){start, (const word *)start + size / sizeof(word)};
}

void rt_add_roots(const void *start, size_t size) {
  if (size > 0) add_range(&roots, start, size);
}

/* Blocks wait in a short queue after being prefetched, so that several cache
 * misses are under way at once. A long block goes in pieces, which keeps the
 * list of pending ones short. */
enum { QUEUE_LENGTH = 8, PIECE_WORDS = 256 };

__attribute__((no_sanitize("address"))) static void mark_pending(void) {
  const uintptr_t heap = (uintptr_t)rt_heap_start, heap_size = rt_page_count << RT_PAGE_SHIFT;
  rt_page *const pages = rt_pages;
  range queue[QUEUE_LENGTH];
  size_t head = 0, tail = 0;
  for (;;) {
    while (tail - head < QUEUE_LENGTH && pending.count > 0) {
      range next = pending.items[--pending.count];
      __builtin_prefetch(next.start);
      queue[tail++ % QUEUE_LENGTH] = next;
    }
    if (head == tail) return;
    range block = queue[head++ % QUEUE_LENGTH];
    if (RT_UNLIKELY(block.end - block.start > PIECE_WORDS)) {
      const word *rest = block.start + PIECE_WORDS;
      add_range(&pending, rest, (size_t)(block.end - rest) * sizeof(word));
      block.end = rest;
    }
    for (const word *at = block.start; at < block.end; at++) {
      uintptr_t offset = *at - heap;
      if (offset >= heap_size) continue;
      size_t number = offset >> RT_PAGE_SHIFT;
      if (RT_UNLIKELY(pages[number].state == RT_PAGE_CONTINUED)) number -= pages[number].span;
      rt_page *page = &pages[number];
      size_t index = (size_t)((offset % RT_PAGE_SIZE * (uint64_t)page->reciprocal) >> 32);
      uint64_t bit = (uint64_t)1 << index % 64;
      if (!(page->used[index / 64] & ~page->marked[index / 64] & bit)) continue;
      page->marked[index / 64] |= bit;
      if (!page->scanned) continue;
      add_range(&pending, (char *)heap + (number << RT_PAGE_SHIFT) + index * page->block_size, page->block_size);
    }
  }
}

#ifdef TYA_GC_STRESS
/* The pattern is neither a valid value nor a valid address. */
static void poison_freed_blocks(const rt_page *page) {
  for (size_t index = 0; index * 64 < page->block_count; index++)
    for (uint64_t freed = page->used[index] & ~page->marked[index]; freed; freed &= freed - 1) {
      size_t block = index * 64 + (size_t)__builtin_ctzll(freed);
      memset(rt_page_start(page) + block * page->block_size, 0xd4, page->block_size);
    }
}
#endif

/* Gives the number of blocks that survive. */
static size_t sweep_page(rt_page *page) {
#ifdef TYA_GC_STRESS
  poison_freed_blocks(page);
#endif
  size_t live = 0;
  for (size_t index = 0; index * 64 < page->block_count; index++) {
    if (page->marked[index]) live += (size_t)__builtin_popcountll(page->marked[index]);
    page->used[index] = page->marked[index];
    page->marked[index] = 0;
  }
  if (live == 0) {
    size_t span = page->state == RT_PAGE_LARGE ? page->span : 1;
    for (size_t index = 0; index < span; index++) page[index].state = RT_PAGE_FREE;
  } else if ((page->block_count - live) * 8 >= page->block_count) {
    /* A fuller page would yield runs too short to pay for finding them. */
    rt_offer_page(page);
  }
  return live;
}

/* Gives the work of marking what survived, in bytes read. */
static uint64_t sweep(void) {
  uint64_t live_count = 0, live_bytes = 0, work = 0;
  for (size_t number = rt_page_count; number-- > 0;) {
    rt_page *page = &rt_pages[number];
    if (page->state != RT_PAGE_SMALL && page->state != RT_PAGE_LARGE) continue;
    size_t live = sweep_page(page);
    live_count += live;
    live_bytes += live * page->block_size;
    work += page->scanned ? live * page->block_size : live * sizeof(word);
  }
  rt_list_free_pages();
  rt_totals.freed_count = rt_totals.allocated_count - live_count;
  rt_totals.freed_bytes = rt_totals.allocated_bytes - live_bytes;
  return work + rt_page_count * sizeof(rt_page) / 8;
}

/* Allocating in proportion to the work of a collection keeps the cost of an
 * allocation constant. The smaller the heap, the more room it gets, since there
 * room is cheap, and the smallest stay within the processor's cache. */
static uint64_t next_budget(uint64_t work, uint64_t live) {
  uint64_t budget = 12 * work;
  if (budget > 2 * work + 16 * MIB) budget = 2 * work + 16 * MIB;
  if (budget > work + 256 * MIB) budget = work + 256 * MIB;
  if (budget < live / 2) budget = live / 2;
  return budget > RT_MIN_BUDGET ? budget : RT_MIN_BUDGET;
}

static __attribute__((noinline)) size_t mark_from_roots(void) {
  /* The caller's frame, with the registers that it saved, lies above this one. */
  const char *frames = __builtin_frame_address(0);
  size_t running = (size_t)(rt_current_stack.high - frames);
  size_t parked = (uintptr_t)rt_parked_frames.high - (uintptr_t)rt_parked_frames.low;
  add_range(&pending, frames, running);
  if (parked > 0) add_range(&pending, rt_parked_frames.low, parked);
  for (size_t index = 0; index < roots.count; index++) {
    range root = roots.items[index];
    add_range(&pending, root.start, (size_t)(root.end - root.start) * sizeof(word));
  }
  mark_pending();
  return running + parked;
}

void rt_collect(void) {
  if (rt_collector_pauses > 0) return;
  rt_context registers;
  rt_context_save(&registers);
  rt_retire_runs();
  rt_forget_landmarks();
  size_t stack_bytes = mark_from_roots();
  uint64_t work = sweep() + stack_bytes;
  rt_totals.collections++;
  rt_totals.budget = next_budget(work, rt_totals.allocated_bytes - rt_totals.freed_bytes);
  rt_release_idle_pages(rt_totals.budget + MIN_KEPT_FREE);
}
