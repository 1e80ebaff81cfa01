/* See output.h. */
#define _DEFAULT_SOURCE
#include "output.h"

#include <errno.h>

#include "internal.h"

#ifdef RT_GNU_C
#include <stdatomic.h>
#else
/* tcc has no atomics. It reorders nothing, and only one thread sets the flag. */
typedef volatile int atomic_int;
typedef volatile bool atomic_bool;
#endif

enum { FLUSH_DELAY_MILLISECONDS = 50 };

/* The errno of the first failure of standard output, or 0. */
static atomic_int failure;

/* Whether a flush of standard output is on its way. */
static atomic_bool flush_is_due;

static void note_failure(void) {
  if (!failure) failure = errno ? errno : EIO;
}

#if defined(__wasm__)

/* There are neither threads nor signals. */
static void enter_stdio(void) {}
static void leave_stdio(void) {}
static bool wake_flusher(void) { return true; }

#elif defined(_WIN32)

#include "core/win32.h"

static HANDLE wake_up;

static DWORD WINAPI run_flusher(void *unused __attribute__((unused))) {
  while (WaitForSingleObject(wake_up, INFINITE) == WAIT_OBJECT_0) {
    Sleep(FLUSH_DELAY_MILLISECONDS);
    flush_is_due = false;
    if (fflush(stdout) != 0) note_failure();
  }
  return 0;
}

static bool wake_flusher(void) {
  static HANDLE thread;
  if (!wake_up) wake_up = CreateEventW(NULL, FALSE, FALSE, NULL);
  if (wake_up && !thread) thread = CreateThread(NULL, 0, run_flusher, NULL, 0, NULL);
  return thread && SetEvent(wake_up);
}

/* It runs on a thread of its own, so stdio's locks are enough. */
static BOOL WINAPI flush_before_ending(DWORD event __attribute__((unused))) {
  fflush(stdout);
  return FALSE;
}

static void enter_stdio(void) {
  static bool is_guarded;
  if (!is_guarded) SetConsoleCtrlHandler(flush_before_ending, TRUE);
  is_guarded = true;
}

static void leave_stdio(void) {}

#else

#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

/* How long a reader that takes nothing can delay a signal. */
enum { LAST_FLUSH_SECONDS = 1 };

static volatile sig_atomic_t in_stdio, ending_signal;

/* The signal has its default action again by now, which for process 1 is none. */
static void end_now(int unused __attribute__((unused))) {
  raise(ending_signal);
  _exit(128 + ending_signal);
}

static void flush_and_end(void) {
  fflush(stdout);
  fflush(NULL);
  end_now(0);
}

static void on_ending_signal(int number) {
  int saved = errno;
  bool is_first = !ending_signal;
  ending_signal = number;
  signal(SIGALRM, end_now);
  signal(SIGPIPE, SIG_IGN);
  if (is_first) alarm(LAST_FLUSH_SECONDS);
  if (is_first && !in_stdio) flush_and_end();
  errno = saved;
}

/* A signal that is ignored, or that has a handler, does not end the program. */
static void guard_signals(void) {
  static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
  struct sigaction action = {.sa_handler = on_ending_signal, .sa_flags = (int)(SA_RESETHAND | SA_NODEFER | SA_RESTART)};
  struct sigaction former;
  for (size_t i = 0; i < RT_COUNT(endings); i++)
    if (sigaction(endings[i], NULL, &former) == 0 && former.sa_handler == SIG_DFL) sigaction(endings[i], &action, NULL);
}

RT_INLINE void enter_stdio(void) {
  static bool is_guarded;
  if (RT_UNLIKELY(!is_guarded)) guard_signals();
  is_guarded = true;
  in_stdio = true;
}

RT_INLINE void leave_stdio(void) {
  in_stdio = false;
  if (RT_UNLIKELY(ending_signal)) flush_and_end();
}

static pthread_mutex_t wake_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t wake_up = PTHREAD_COND_INITIALIZER;

static void *run_flusher(void *unused __attribute__((unused))) {
  for (;;) {
    pthread_mutex_lock(&wake_lock);
    while (!flush_is_due) pthread_cond_wait(&wake_up, &wake_lock);
    pthread_mutex_unlock(&wake_lock);
    nanosleep(&(struct timespec){.tv_nsec = FLUSH_DELAY_MILLISECONDS * 1000000L}, NULL);
    flush_is_due = false;
    if (fflush(stdout) != 0) note_failure();
  }
  return NULL;
}

/* Every signal is left to the program's own thread, but the one that a write causes. */
static bool start_flusher(void) {
  sigset_t blocked, former;
  sigfillset(&blocked);
  sigdelset(&blocked, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &blocked, &former);
  pthread_t thread;
  bool started = pthread_create(&thread, NULL, run_flusher, NULL) == 0;
  pthread_sigmask(SIG_SETMASK, &former, NULL);
  if (started) pthread_detach(thread);
  return started;
}

static enum { UNTRIED, RUNNING, UNAVAILABLE } flusher;

/* A fork has none of its parent's threads, which may have held the lock. */
static void forget_flusher(void) {
  pthread_mutex_init(&wake_lock, NULL);
  pthread_cond_init(&wake_up, NULL);
  flusher = UNTRIED;
  flush_is_due = false;
}

static bool wake_flusher(void) {
  if (flusher == UNTRIED) pthread_atfork(NULL, NULL, forget_flusher);
  if (flusher == UNTRIED) flusher = start_flusher() ? RUNNING : UNAVAILABLE;
  pthread_mutex_lock(&wake_lock);
  pthread_cond_signal(&wake_up);
  pthread_mutex_unlock(&wake_lock);
  return flusher == RUNNING;
}

#endif

bool rt_flush_stream(FILE *stream) {
  enter_stdio();
  bool flushed = fflush(stream) == 0;
  leave_stdio();
  if (stream != stdout) return flushed;
  if (!flushed) note_failure();
  if (failure) errno = failure;
  return !failure;
}

/* Without a flusher, nothing is held back at all. */
static void after_output(bool written) {
  if (!written) note_failure();
  if (RT_UNLIKELY(failure == EPIPE)) rt_exit(0);
  if (RT_LIKELY(flush_is_due)) return;
  flush_is_due = true;
  if (wake_flusher()) return;
  flush_is_due = false;
  rt_flush_stream(stdout);
}

bool rt_write_stream(FILE *stream, const char *data, size_t length) {
  /* Where both streams go to one place, they appear in the order written. */
  if (stream == stderr) rt_flush_stream(stdout);
  enter_stdio();
  bool written = fwrite(data, 1, length, stream) == length;
  leave_stdio();
  if (stream != stdout) return written;
  after_output(written);
  if (!written) errno = failure;
  return written;
}

/* A short line takes stdio's lock only once. */
void rt_write_line(const char *data, size_t length) {
  char line[256];
  if (length >= sizeof line) {
    rt_write_stream(stdout, data, length);
    length = 0;
  }
  memcpy(line, data, length);
  line[length] = '\n';
  rt_write_stream(stdout, line, length + 1);
}
