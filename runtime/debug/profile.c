/* The sampler of `tya run --profile`. A timer interrupts the program, and the
 * innermost Tya function on the stack is charged, so time in the runtime goes to
 * the function that called it. The table is written at exit. */
#define _GNU_SOURCE
#include "core/internal.h"
#include "functions.h"

#if defined(__linux__) && (defined(__x86_64__) || defined(__aarch64__))

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>
#include <ucontext.h>

enum { INTERVAL_MICROSECONDS = 1000, MAX_FRAMES = 2000, MAX_SCANNED = 64, MAX_ROWS = 20 };

extern const char __start_tya_text[] __attribute__((weak)), __stop_tya_text[] __attribute__((weak));

typedef struct {
  const tya_function *function;
  uint64_t own, total, last_sample;
} tally;

static tally *tallies; /* by address */
static size_t tally_count;
static uint64_t samples;

static tally *tally_at(uintptr_t address) {
  if (address < (uintptr_t)__start_tya_text || address >= (uintptr_t)__stop_tya_text) return NULL;
  size_t low = 0, high = tally_count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *((uintptr_t)tallies[middle].function->code <= address ? &low : &high) = middle;
  }
  return &tallies[low];
}

/* Gives whether the address is in a Tya function. */
static bool charge(uintptr_t address, bool is_innermost) {
  tally *found = tally_at(address);
  if (!found) return false;
  found->own += is_innermost;
  found->total += found->last_sample != samples;
  found->last_sample = samples;
  return true;
}

static bool on_stack(const uintptr_t *word) {
  return (const char *)word >= rt_current_stack.low && (const char *)(word + 2) <= rt_current_stack.high && (uintptr_t)word % 8 == 0;
}

__attribute__((no_sanitize("address"))) static void sample(int number __attribute__((unused)), siginfo_t *details __attribute__((unused)), void *context) {
  const mcontext_t *machine = &((const ucontext_t *)context)->uc_mcontext;
#ifdef __x86_64__
  const uintptr_t *top = (const uintptr_t *)machine->gregs[REG_RSP], *frame = (const uintptr_t *)machine->gregs[REG_RBP];
  uintptr_t counter = (uintptr_t)machine->gregs[REG_RIP], link = on_stack(top) ? *top : 0;
#else
  const uintptr_t *top = (const uintptr_t *)machine->sp, *frame = (const uintptr_t *)machine->regs[29];
  uintptr_t counter = machine->pc, link = machine->regs[30];
#endif
  samples++;
  /* A function that calls nothing may have no frame, and libc may keep none. */
  bool is_charged = charge(counter, true) || charge(link, true);
  for (size_t index = 0; !is_charged && !on_stack(frame) && index < MAX_SCANNED && on_stack(top + index); index++)
    is_charged = charge(top[index], true);
  for (size_t depth = 0; depth < MAX_FRAMES && frame >= top && on_stack(frame); depth++) {
    is_charged |= charge(frame[1], !is_charged);
    top = frame + 2;
    frame = (const uintptr_t *)frame[0];
  }
}

static int by_address(const void *left, const void *right) {
  uintptr_t first = (uintptr_t)((const tally *)left)->function->code, second = (uintptr_t)((const tally *)right)->function->code;
  return (first > second) - (first < second);
}

static int hottest_first(const void *left, const void *right) {
  const tally *first = left, *second = right;
  if (first->own != second->own) return first->own < second->own ? 1 : -1;
  return (first->total < second->total) - (first->total > second->total);
}

static void report(void) {
  signal(SIGPROF, SIG_IGN);
  qsort(tallies, tally_count, sizeof *tallies, hottest_first);
  fflush(stdout);
  fprintf(stderr, "profile: %llu samples in %.2f s of CPU time\n", (unsigned long long)samples, (double)clock() / CLOCKS_PER_SEC);
  if (tally_count == 0 || tallies[0].total == 0) return;
  fputs("  self  total  function\n", stderr);
  for (const tally *row = tallies; row < tallies + tally_count && row < tallies + MAX_ROWS && row->total > 0; row++)
    fprintf(stderr, "%5.1f%% %5.1f%%  %s (%s)\n", 100.0 * (double)row->own / (double)samples, 100.0 * (double)row->total / (double)samples,
            row->function->name, row->function->place);
}

__attribute__((constructor)) static void start(void) {
  tally_count = (size_t)(__stop_tya_functions - __start_tya_functions);
  tallies = calloc(tally_count + 1, sizeof *tallies);
  if (!tallies) return;
  for (size_t index = 0; index < tally_count; index++) tallies[index].function = &__start_tya_functions[index];
  qsort(tallies, tally_count, sizeof *tallies, by_address);
  atexit(report);
  struct sigaction action = {.sa_sigaction = sample, .sa_flags = SA_SIGINFO | SA_RESTART};
  sigaction(SIGPROF, &action, NULL);
  struct itimerval timer = {{0, INTERVAL_MICROSECONDS}, {0, INTERVAL_MICROSECONDS}};
  setitimer(ITIMER_PROF, &timer, NULL);
}

#endif
