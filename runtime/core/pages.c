/* Hands out ranges of pages. */
#include "pages.h"

#define MAX_HEAP ((size_t)(sizeof(size_t) > 4 ? 256 : 1) << 30)
#define MIN_HEAP ((size_t)16 << 20)

/* A multiple of every system's page size, and the size of a huge page. */
#define COMMIT_UNIT ((size_t)2 << 20)

enum { BUCKETS = 64 };

/* Pages go back to the system in groups as large as any system's page, and only
 * after lying idle for a while, since a program that peaks often would pay for
 * fresh pages each time. */
enum { RELEASE_GROUP = 4, IDLE_COLLECTIONS = 3 };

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
  /* Under a limit, a quarter stays for the stacks, the libraries and malloc. */
  size_t allowed = rt_os_address_limit() / 4 * 3;
  for (size_t size = allowed < MAX_HEAP ? round_up(allowed) : MAX_HEAP; size >= MIN_HEAP; size = round_up(size / 4 * 3)) {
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

static rt_page *woken(rt_page *first, size_t count) {
  for (size_t index = 0; index < count; index++) first[index].idle = 0;
  return first;
}

rt_page *rt_add_pages(size_t count) {
  if (count > committed_pages - rt_page_count) pass_foreign_pages();
  if (count > reserved_pages - rt_page_count) return NULL;
  if (rt_page_count + count > committed_pages && !commit_up_to(rt_page_count + count)) return NULL;
  rt_page_count += count;
  if (rt_page_count > most_pages) most_pages = rt_page_count;
  return woken(&rt_pages[rt_page_count - count], count);
}

rt_page *rt_take_pages(size_t count) {
  rt_page *first = take_free_range(count);
  return first ? woken(first, count) : rt_add_pages(count);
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

/* Counts one more idle collection for a free group, and says whether it has just
 * had enough of them. */
static bool falls_idle(rt_page *group) {
  bool is_due = false, is_ripe = true;
  for (rt_page *page = group; page < group + RELEASE_GROUP; page++) {
    if (page->idle < IDLE_COLLECTIONS && ++page->idle == IDLE_COLLECTIONS) is_due = true;
    is_ripe &= page->idle == IDLE_COLLECTIONS;
  }
  return is_due && is_ripe;
}

void rt_release_idle_pages(uint64_t kept_bytes) {
  uint64_t kept = kept_bytes >> RT_PAGE_SHIFT;
  if (most_pages <= kept) return;
  size_t due = 0, number = 0;
  for (; number + RELEASE_GROUP <= most_pages; number += RELEASE_GROUP) {
    size_t free_pages = 0;
    for (size_t index = 0; index < RELEASE_GROUP; index++) free_pages += rt_pages[number + index].state == RT_PAGE_FREE;
    kept -= kept < free_pages ? kept : free_pages;
    if (kept == 0 && free_pages == RELEASE_GROUP && falls_idle(&rt_pages[number])) {
      due += RELEASE_GROUP;
    } else if (due > 0) {
      rt_os_release(rt_page_start(&rt_pages[number - due]), due << RT_PAGE_SHIFT);
      due = 0;
    }
  }
  if (due > 0) rt_os_release(rt_page_start(&rt_pages[number - due]), due << RT_PAGE_SHIFT);
}
