/* Runs a main function or tests, on a stack whose size we know. */
#include "tau.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

enum { TAU_PANIC_STATUS = 101, TAU_MOST_STACK = 256 << 20, TAU_LEAST_STACK = 1 << 20 };

uintptr_t tau_stack_limit;
static size_t tau_stack_bytes;
static void (*tau_body)(void);

static const tau_test *tau_tests;
static size_t tau_test_count, tau_failed_count;
static jmp_buf tau_test_end;

/* What a panic abandons is never freed one by one, so leak checkers are skipped. */
static TAU_FATAL void tau_abandon(int status) {
  fflush(NULL);
  _Exit(status);
}

void tau_panic(const char *cause, const char *site) {
  fprintf(stderr, "%s: panic: %s\n", site, cause);
  if (tau_tests) longjmp(tau_test_end, 1);
  tau_abandon(TAU_PANIC_STATUS);
}

/* An eighth is kept for the calls that cannot recurse, which check nothing. */
static void tau_enter_body(void) {
  tau_stack_limit = tau_stack_position() - tau_stack_bytes / 8 * 7;
  tau_body();
}

#ifdef _WIN32
static DWORD WINAPI tau_thread(void *unused) {
  (void)unused;
  tau_enter_body();
  return 0;
}

static bool tau_run_thread(void) {
  enum { RESERVE_ONLY = 0x10000 };
  HANDLE thread = CreateThread(NULL, tau_stack_bytes, tau_thread, NULL, RESERVE_ONLY, NULL);
  if (thread) WaitForSingleObject(thread, INFINITE);
  return thread != NULL;
}
#else
static void *tau_thread(void *unused) {
  tau_enter_body();
  return unused;
}

static bool tau_run_thread(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  if (pthread_attr_init(&attributes) != 0) return false;
  bool started = pthread_attr_setstacksize(&attributes, tau_stack_bytes) == 0 &&
                 pthread_create(&thread, &attributes, tau_thread, NULL) == 0;
  pthread_attr_destroy(&attributes);
  if (started) pthread_join(thread, NULL);
  return started;
}
#endif

int tau_run_main(void (*body)(void)) {
  tau_body = body;
  tau_stack_bytes = TAU_MOST_STACK;
  while (tau_stack_bytes >= TAU_LEAST_STACK && !tau_run_thread()) tau_stack_bytes /= 2;
  if (tau_stack_bytes < TAU_LEAST_STACK) tau_enter_body();
  if (fflush(stdout) == 0 && !ferror(stdout)) return 0;
  perror("cannot write the result");
  return 1;
}

static bool tau_passes(const tau_test *test) {
  if (setjmp(tau_test_end)) return false;
  test->run();
  return true;
}

static void tau_run_each_test(void) {
  for (size_t i = 0; i < tau_test_count; i++) {
    bool passed = tau_passes(&tau_tests[i]);
    printf("%s %s\n", passed ? "ok" : "FAIL", tau_tests[i].name);
    fflush(stdout);
    tau_failed_count += !passed;
#ifndef TAU_MALLOC
    tau_reset_cells();
#endif
  }
  printf("%lu passed, %lu failed\n", (unsigned long)(tau_test_count - tau_failed_count),
         (unsigned long)tau_failed_count);
}

int tau_run_tests(const tau_test *tests, size_t count) {
  tau_tests = tests;
  tau_test_count = count;
  int status = tau_run_main(tau_run_each_test);
  if (tau_failed_count > 0) tau_abandon(1);
  return status;
}
