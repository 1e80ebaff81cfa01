/* The heap's layout, shared by the allocator and the collector.
 *
 * The heap is one range of addresses cut into pages. A page holds blocks of one
 * size, or is part of one large block. What is known of it stands in a table
 * beside the heap, so sweeping never touches the blocks. */
#ifndef RT_PAGES_H
#define RT_PAGES_H

#include "internal.h"

enum {
  RT_PAGE_SHIFT = 14,
  RT_PAGE_SIZE = 1 << RT_PAGE_SHIFT,
  RT_BITMAP_WORDS = RT_PAGE_SIZE / RT_GRANULE / 64,
  RT_MIN_BUDGET = 320 << 10, /* bytes allocated between two collections */
};

typedef enum { RT_PAGE_FREE, RT_PAGE_SMALL, RT_PAGE_LARGE, RT_PAGE_CONTINUED, RT_PAGE_FOREIGN } rt_page_state;

typedef struct rt_page {
  uint8_t state;
  bool scanned;
  uint8_t size_class;
  uint8_t idle; /* collections that have found it free and not needed */
  uint16_t block_count;
  uint32_t reciprocal; /* divides an offset by the block size; zero for a large block */
  size_t block_size;
  size_t span; /* pages in this block or free range; when continued, pages back to its first */
  struct rt_page *next;
  uint64_t used[RT_BITMAP_WORDS], marked[RT_BITMAP_WORDS];
} rt_page;

extern char *rt_heap_start;
extern rt_page *rt_pages;
extern size_t rt_page_count;

RT_INLINE char *rt_page_start(const rt_page *page) {
  return rt_heap_start + ((size_t)(page - rt_pages) << RT_PAGE_SHIFT);
}

/* pages.c */
void rt_pages_init(void);
rt_page *rt_take_pages(size_t count); /* NULL when memory has run out */
rt_page *rt_add_pages(size_t count);  /* the same, but at the end of the heap */
const char *rt_untouched_start(void); /* no page from here on was ever handed out */
void rt_list_free_pages(void);
void rt_release_idle_pages(uint64_t kept_bytes); /* gives the system what is free beyond that */

/* heap.c: around a collection, the allocator gives back its runs and then is
 * offered the pages that have room. */
extern rt_heap_totals rt_totals;
void rt_retire_runs(void);
void rt_offer_page(rt_page *page);

#endif
