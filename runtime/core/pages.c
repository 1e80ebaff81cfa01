/* Hands out ranges of pages. */
#include "pages.h"

#define MAX_HEAP ((size_t)(sizeof(size_t) > 4 ? 256 : 1) << 30)
#define MIN_HEAP ((size_t)16 << 20)

/* A multiple of every system's page size, and the size of a huge page. */
#define COMMIT_UNIT ((size_t)2 << 20)

enum { BUCKETS = 64 };

char *rt_heap_start;
rt_page *rt_pages;
size_t rt_page_count;

static size_t reserved_pages, committed_pages, committed_table, most_pages;

/* Free ranges, by the logarithm of their length. */
static rt_page *free_ranges[BUCKETS];
static uint64_t filled_buckets;

static size_t round_up(size_t size) { return (size + COMMIT_UNIT - 1) & ~(COMMIT_UNIT - 1); }
static int bucket_of(size_t count) { return 63 - __builtin_clzll(count); }

static bool commit_up_to(size_t count) {
  size_t wanted = round_up((count + committed_pages / 2) << RT_PAGE_SHIFT) >> RT_PAGE_SHIFT;
  if (wanted > reserved_pages) wanted = reserved_pages;
  size_t table = round_up(wanted * sizeof(rt_page));
  if (table > committed_table && !rt_os_commit((char *)rt_pages + committed_table, table - committed_table, false))
    return false;
  committed_table = table;
  char *start = rt_heap_start + (committed_pages << RT_PAGE_SHIFT);
  if (!rt_os_commit(start, (wanted - committed_pages) << RT_PAGE_SHIFT, committed_pages > 0)) return false;
  committed_pages = wanted;
  return true;
}

void rt_pages_init(void) {
  for (size_t size = MAX_HEAP; size >= MIN_HEAP; size /= 2) {
    size_t table_size = round_up((size >> RT_PAGE_SHIFT) * sizeof(rt_page));
    char *start = rt_os_reserve(COMMIT_UNIT + table_size + size);
    if (!start) continue;
    start = (char *)round_up((uintptr_t)start);
    rt_pages = (rt_page *)start;
    rt_heap_start = start + table_size;
    reserved_pages = size >> RT_PAGE_SHIFT;
    if (commit_up_to(1)) return;
    break;
  }
  rt_fatal("TYA-E0900: out of memory: no room for a heap");
}

static void add_free_range(rt_page *first, size_t count) {
  int bucket = bucket_of(count);
  first->span = count;
  first->next = free_ranges[bucket];
  free_ranges[bucket] = first;
  filled_buckets |= (uint64_t)1 << bucket;
}

/* Only the first range of a bucket is tried, so this takes constant time. */
static rt_page *take_free_range(size_t count) {
  int bucket = bucket_of(count);
  if (!free_ranges[bucket] || free_ranges[bucket]->span < count) {
    uint64_t larger = filled_buckets >> bucket >> 1;
    if (!larger) return NULL;
    bucket += 1 + __builtin_ctzll(larger);
  }
  rt_page *first = free_ranges[bucket];
  free_ranges[bucket] = first->next;
  if (!first->next) filled_buckets &= ~((uint64_t)1 << bucket);
  if (first->span > count) add_free_range(first + count, first->span - count);
  return first;
}

/* In WebAssembly malloc may have taken the memory behind the heap, which then
 * goes on behind that. */
static void pass_foreign_pages(void) {
#ifdef __wasm__
  size_t end = (size_t)(rt_wasm_memory_end() - rt_heap_start) >> RT_PAGE_SHIFT;
  if (end > reserved_pages) end = reserved_pages;
  if (end == committed_pages) return;
  while (committed_pages < end) rt_pages[committed_pages++].state = RT_PAGE_FOREIGN;
  rt_page_count = most_pages = end;
#endif
}

rt_page *rt_add_pages(size_t count) {
  if (count > committed_pages - rt_page_count) pass_foreign_pages();
  if (count > reserved_pages - rt_page_count) return NULL;
  if (rt_page_count + count > committed_pages && !commit_up_to(rt_page_count + count)) return NULL;
  rt_page_count += count;
  if (rt_page_count > most_pages) most_pages = rt_page_count;
  return &rt_pages[rt_page_count - count];
}

rt_page *rt_take_pages(size_t count) {
  rt_page *first = take_free_range(count);
  return first ? first : rt_add_pages(count);
}

const char *rt_untouched_start(void) { return rt_heap_start + (most_pages << RT_PAGE_SHIFT); }

/* Goes downward, so that each list begins with its lowest range. */
void rt_list_free_pages(void) {
  memset(free_ranges, 0, sizeof free_ranges);
  filled_buckets = 0;
  while (rt_page_count > 0 && rt_pages[rt_page_count - 1].state == RT_PAGE_FREE) rt_page_count--;
  for (size_t end = rt_page_count; end > 0;) {
    size_t start = end;
    while (start > 0 && rt_pages[start - 1].state == RT_PAGE_FREE) start--;
    if (start < end) add_free_range(&rt_pages[start], end - start);
    end = start < end ? start : end - 1;
  }
}
