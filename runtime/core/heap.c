/* Allocation: each size class bumps a pointer through a run of free blocks, and
 * finds its next run in a page's bitmap. */
#include <stdlib.h>

#include "pages.h"

/* The first nine count granules, for rt_bump. The last ones divide a page well. */
static const uint16_t block_sizes[] = {
    16,  16,  32,  48,  64,   80,   96,   112,  128,  160,  192,  224,  256,  320,  384,
    448, 528, 640, 768, 896, 1088, 1360, 1632, 2048, 2336, 2720, 3264, 4096, 5456, 8192,
};

enum { CLASS_COUNT = RT_COUNT(block_sizes), MAX_SMALL = 8192 };

/* Where a size class looks for its next run. */
typedef struct {
  rt_page *page, *pages_with_room;
  size_t next_block;
} pool;

rt_run rt_scanned_runs[CLASS_COUNT], rt_raw_runs[CLASS_COUNT];
rt_heap_totals rt_totals = {.budget = RT_MIN_BUDGET};

static pool pools[2][CLASS_COUNT];
static uint8_t class_by_granules[MAX_SMALL / RT_GRANULE + 1];
static uint64_t allocated_at_collection;

void rt_heap_init(void) {
  rt_pages_init();
  uint8_t size_class = 1;
  for (size_t granules = 0; granules < RT_COUNT(class_by_granules); granules++) {
    if (block_sizes[size_class] < granules * RT_GRANULE) size_class++;
    class_by_granules[granules] = size_class;
  }
}

/* The first block at or after `from` whose bit is `wanted`, or the block count. */
static size_t find_block(const rt_page *page, size_t from, bool wanted) {
  for (size_t block = from; block < page->block_count; block = (block | 63) + 1) {
    uint64_t bits = (wanted ? page->used[block / 64] : ~page->used[block / 64]) >> block % 64;
    if (!bits) continue;
    block += (size_t)__builtin_ctzll(bits);
    return block < page->block_count ? block : page->block_count;
  }
  return page->block_count;
}

static void flip_blocks(rt_page *page, size_t from, size_t to) {
  for (size_t block = from; block < to; block = (block | 63) + 1) {
    uint64_t bits = to - block >= 64 ? ~(uint64_t)0 : ((uint64_t)1 << (to - block)) - 1;
    page->used[block / 64] ^= bits << block % 64;
  }
}

void rt_collect_if_due(void) {
#ifndef TYA_GC_STRESS
  if (rt_totals.allocated_bytes - allocated_at_collection < rt_totals.budget) return;
#endif
  rt_collect();
}

static rt_page *take_pages(size_t count) {
  rt_page *page = rt_take_pages(count);
  if (!page) {
    rt_collect();
    page = rt_take_pages(count);
  }
  if (!page) rt_fatal("TYA-E0900: out of memory");
  return page;
}

static rt_page *new_small_page(uint8_t size_class, bool scanned) {
  rt_page *page = take_pages(1);
  size_t size = block_sizes[size_class];
  page->state = RT_PAGE_SMALL;
  page->scanned = scanned;
  page->size_class = size_class;
  page->block_size = size;
  page->block_count = (uint16_t)(RT_PAGE_SIZE / size);
  page->reciprocal = (uint32_t)(UINT32_MAX / size + 1);
  return page;
}

static __attribute__((noinline)) void refill(rt_run *run, uint8_t size_class, bool scanned) {
  rt_collect_if_due();
  pool *source = &pools[scanned][size_class];
  size_t first = source->page ? find_block(source->page, source->next_block, false) : 0;
  if (!source->page || first == source->page->block_count) {
    rt_page *page = source->pages_with_room;
    if (page)
      source->pages_with_room = page->next;
    else
      page = new_small_page(size_class, scanned);
    source->page = page;
    first = find_block(page, 0, false);
  }
  rt_page *page = source->page;
#ifdef TYA_GC_STRESS
  size_t end = first + 1;
#else
  size_t end = find_block(page, first, true);
#endif
  flip_blocks(page, first, end);
  source->next_block = end;
  run->next = rt_page_start(page) + first * page->block_size;
  run->end = rt_page_start(page) + end * page->block_size;
  rt_totals.allocated_count += end - first;
  rt_totals.allocated_bytes += (end - first) * page->block_size;
  if (scanned) memset(run->next, 0, (end - first) * page->block_size);
}

RT_INLINE size_t whole_granules(size_t size) {
  if (size > SIZE_MAX / 2) rt_fatal("TYA-E0900: out of memory");
  return (size + RT_GRANULE - 1) & ~(size_t)(RT_GRANULE - 1);
}

RT_INLINE size_t pages_for(size_t size) { return (size + RT_PAGE_SIZE - 1) >> RT_PAGE_SHIFT; }

/* Makes a large block this long. Pages that were never used are zero already,
 * and cost no memory until they are touched. */
static void *stretch(rt_page *page, size_t size, size_t zero_from, const char *untouched) {
  for (size_t later = page->span; later < pages_for(size); later++) {
    page[later].state = RT_PAGE_CONTINUED;
    page[later].span = later;
  }
  rt_totals.allocated_bytes += size - page->block_size;
  page->span = pages_for(size);
  page->block_size = size;
  char *block = rt_page_start(page);
  const char *end = block + size < untouched ? block + size : untouched;
  if (block + zero_from < end) memset(block + zero_from, 0, (size_t)(end - block) - zero_from);
  return block;
}

static __attribute__((noinline)) void *allocate_large(size_t size, bool scanned, size_t zero_from) {
  size = whole_granules(size);
  rt_collect_if_due();
  const char *untouched = rt_untouched_start();
  rt_page *page = take_pages(pages_for(size));
  *page = (rt_page){.state = RT_PAGE_LARGE, .scanned = scanned, .block_count = 1, .span = 1, .used = {1}};
  rt_totals.allocated_count++;
  return stretch(page, size, scanned ? zero_from : size, untouched);
}

RT_INLINE void *allocate(rt_run *runs, size_t size, bool scanned) {
  if (size > MAX_SMALL) return allocate_large(size, scanned, 0);
  uint8_t size_class = class_by_granules[(size + RT_GRANULE - 1) / RT_GRANULE];
  rt_run *run = &runs[size_class];
  if (RT_UNLIKELY(run->next == run->end)) refill(run, size_class, scanned);
  char *block = run->next;
  run->next = block + block_sizes[size_class];
  return block;
}

void *rt_alloc(size_t size) { return allocate(rt_scanned_runs, size, true); }
void *rt_alloc_raw(size_t size) { return allocate(rt_raw_runs, size, false); }

void *rt_alloc_copy(const void *source, size_t used, size_t size) {
  return memcpy(size <= MAX_SMALL ? rt_alloc(size) : allocate_large(size, true, used), source, used);
}

void *rt_enlarge(void *block, size_t used, size_t size) {
  if (used > MAX_SMALL) {
    rt_collect_if_due();
    rt_page *page = &rt_pages[(size_t)((char *)block - rt_heap_start) >> RT_PAGE_SHIFT];
    const char *untouched = rt_untouched_start();
    size = whole_granules(size);
    rt_page *behind = page + page->span;
    if (block == rt_page_start(page) && page->state == RT_PAGE_LARGE && behind == rt_pages + rt_page_count && rt_add_pages(pages_for(size) - page->span) == behind)
      return stretch(page, size, page->block_size, untouched);
  }
  return rt_alloc_copy(block, used, size);
}

void rt_block_around(const void *inside, char **start, char **end) {
  size_t offset = (size_t)((const char *)inside - rt_heap_start);
  const rt_page *page = &rt_pages[offset >> RT_PAGE_SHIFT];
  if (page->state == RT_PAGE_CONTINUED) page -= page->span;
  *start = rt_page_start(page) + (size_t)((offset % RT_PAGE_SIZE * (uint64_t)page->reciprocal) >> 32) * page->block_size;
  *end = *start + page->block_size;
}

void *rt_permanent(size_t count, size_t size) {
  void *memory = calloc(count, size);
#ifndef _WIN32
  /* A value keeps its tag in an address's low bits, and some C libraries align to 8. */
  if ((uintptr_t)memory % RT_GRANULE != 0) {
    free(memory);
    memory = aligned_alloc(RT_GRANULE, whole_granules(count * size));
    if (memory) memset(memory, 0, count * size);
  }
#endif
  if (!memory) rt_fatal("TYA-E0900: out of memory");
  return memory;
}

static void retire(rt_run *run, pool *source) {
  if (run->next != run->end) {
    size_t bytes = (size_t)(run->end - run->next), count = bytes / source->page->block_size;
    flip_blocks(source->page, source->next_block - count, source->next_block);
    source->next_block -= count;
    rt_totals.allocated_count -= count;
    rt_totals.allocated_bytes -= bytes;
  }
  *run = (rt_run){0};
}

rt_heap_totals rt_heap_statistics(void) {
  for (size_t size_class = 1; size_class < CLASS_COUNT; size_class++) {
    retire(&rt_raw_runs[size_class], &pools[false][size_class]);
    retire(&rt_scanned_runs[size_class], &pools[true][size_class]);
  }
  return rt_totals;
}

void rt_retire_runs(void) {
  allocated_at_collection = rt_heap_statistics().allocated_bytes;
  memset(pools, 0, sizeof pools);
}

void rt_offer_page(rt_page *page) {
  pool *owner = &pools[page->scanned][page->size_class];
  page->next = owner->pages_with_room;
  owner->pages_with_room = page;
}
