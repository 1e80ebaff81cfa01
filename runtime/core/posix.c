/* What the core needs from a POSIX system. */
#define _DEFAULT_SOURCE
#include "internal.h"

#if !defined(_WIN32) && !defined(__wasm__)

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* FreeBSD has none: it never sets swap aside. */
#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

static void *map(size_t size, int protection) {
  void *start = mmap(NULL, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return start == MAP_FAILED ? NULL : start;
}

void *rt_os_reserve(size_t size) { return map(size, PROT_NONE); }

bool rt_os_commit(void *start, size_t size, bool is_huge __attribute__((unused))) {
  if (mprotect(start, size, PROT_READ | PROT_WRITE) != 0) return false;
#ifdef MADV_HUGEPAGE
  /* Page faults and misses of the address cache dominate a growing heap. */
  if (is_huge) madvise(start, size, MADV_HUGEPAGE);
#endif
  return true;
}

void rt_os_release(void *start, size_t size) {
#ifdef __linux__
  madvise(start, size, MADV_DONTNEED);
#else
  madvise(start, size, MADV_FREE);
#endif
}

size_t rt_os_address_limit(void) {
  struct rlimit limit;
  return getrlimit(RLIMIT_AS, &limit) == 0 && (uint64_t)limit.rlim_cur < SIZE_MAX ? (size_t)limit.rlim_cur : SIZE_MAX;
}

void *rt_os_stack(size_t size) { return map(size, PROT_READ | PROT_WRITE); }

void rt_os_use_stack(char *low __attribute__((unused)), char *high __attribute__((unused))) {}

void rt_os_start(void) {}

const char *rt_os_getenv(const char *name) { return getenv(name); }

#endif
