/* What the core needs from a POSIX system. */
#define _DEFAULT_SOURCE
#include "internal.h"

#if !defined(_WIN32) && !defined(__wasm__)

#include <signal.h>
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

static struct rlimit given_descriptors;

/* The usual limit of 1,024 descriptors protects only `select`, which the runtime
 * does not use. macOS refuses more than its own maximum, whatever the hard limit says. */
void rt_os_start(void) {
  enum { MOST_DESCRIPTORS = 1 << 20 };
  if (getrlimit(RLIMIT_NOFILE, &given_descriptors) != 0) return;
  struct rlimit raised = given_descriptors;
  raised.rlim_cur = raised.rlim_max < MOST_DESCRIPTORS ? raised.rlim_max : MOST_DESCRIPTORS;
  while (raised.rlim_cur > given_descriptors.rlim_cur && setrlimit(RLIMIT_NOFILE, &raised) != 0) raised.rlim_cur /= 2;
}

void rt_os_restore_limits(void) {
  if (given_descriptors.rlim_max > 0) setrlimit(RLIMIT_NOFILE, &given_descriptors);
}

/* While SIGCHLD is ignored, as a parent may have left it, the system discards statuses. */
void rt_os_keep_statuses(void) {
  struct sigaction action;
  if (sigaction(SIGCHLD, NULL, &action) != 0 || (action.sa_handler != SIG_IGN && !(action.sa_flags & SA_NOCLDWAIT))) return;
  if (action.sa_handler == SIG_IGN) action.sa_handler = SIG_DFL;
  action.sa_flags &= ~SA_NOCLDWAIT;
  sigaction(SIGCHLD, &action, NULL);
}

const char *rt_os_getenv(const char *name) { return getenv(name); }

#endif
