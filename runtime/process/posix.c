#include "process/process.h"

#ifndef _WIN32

#include "core/internal.h"
#include "file/file.h"
#include "io/io.h"
#include "tasks/tasks.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#include <sys/syscall.h>
#elif defined(__APPLE__)
#include <sys/event.h>
#endif

/* Of a child that native code has waited for in our place. It must not pass for success. */
enum { UNKNOWN_STATUS = 255 };

static const int forwarded_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
static struct sigaction former_actions[RT_COUNT(forwarded_signals)];
static volatile pid_t foreground_child;

/* A signal from the terminal has no sender. Darwin names one all the same, so
 * there it is a key's signal that arrives while the terminal is ours. */
static bool comes_from_terminal(int number, const siginfo_t *info) {
#ifdef __APPLE__
  int terminal = number == SIGINT || number == SIGQUIT ? open("/dev/tty", O_RDONLY | O_NOCTTY | O_CLOEXEC) : -1;
  bool is_ours = terminal >= 0 && tcgetpgrp(terminal) == getpgrp();
  if (terminal >= 0) close(terminal);
  if (is_ours) return true;
#endif
  return info->si_pid == 0 && number != SIGHUP;
}

/* What the terminal sends has reached the child already. */
static void forward_signal(int number, siginfo_t *info, void *context) {
  (void)context;
  int saved = errno;
  if (!comes_from_terminal(number, info)) kill(foreground_child, number);
  errno = saved;
}

static void start_forwarding(pid_t child) {
  foreground_child = child;
  struct sigaction action = {.sa_sigaction = forward_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
  for (size_t i = 0; i < RT_COUNT(forwarded_signals); i++) sigaction(forwarded_signals[i], &action, &former_actions[i]);
}

static void stop_forwarding(void) {
  for (size_t i = 0; i < RT_COUNT(forwarded_signals); i++) sigaction(forwarded_signals[i], &former_actions[i], NULL);
}

/* Moves a descriptor clear of the standard three, and hides it from children. */
static int set_aside(int descriptor) {
  if (descriptor < 0) return -1;
  int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, 3);
  close(descriptor);
  return moved;
}

static bool open_pipe(int *reading, int *writing) {
  int ends[2];
  if (pipe(ends) != 0) return false;
  *reading = set_aside(ends[0]);
  *writing = set_aside(ends[1]);
  return *reading >= 0 && *writing >= 0;
}

static bool open_stream(rt_stream_use use, int stream, int *ours, int *theirs) {
  if (use == RT_STREAM_INHERIT) return true;
  if (use == RT_STREAM_NULL) return (*theirs = set_aside(open("/dev/null", O_RDWR))) >= 0;
  return (stream == 0 ? open_pipe(theirs, ours) : open_pipe(ours, theirs)) && fcntl(*ours, F_SETFL, O_NONBLOCK) == 0;
}

static void close_all(const int *descriptors, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (descriptors[i] >= 0) close(descriptors[i]);
  }
}

typedef struct {
  int number;
  bool in_chdir;
} start_failure;

/* Runs in the child, which may still share our memory: only system calls here. */
static RT_NORETURN void become(const rt_launch *launch, char **script_arguments, const int *streams, int report) {
#ifdef __linux__
  if (launch->foreground) prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  signal(SIGPIPE, SIG_DFL);
  for (int i = 0; i < 3; i++) {
    if (streams[i] >= 0) dup2(streams[i], i);
  }
  rt_os_restore_limits();
  start_failure failure = {0};
  failure.in_chdir = launch->directory && chdir(launch->directory) != 0;
  if (!failure.in_chdir) {
    execve(launch->program, launch->arguments, launch->environment);
    if (errno == ENOEXEC) execve(script_arguments[0], script_arguments, launch->environment);
  }
  failure.number = errno;
  _exit(write(report, &failure, sizeof failure) < 0 ? 126 : 127);
}

/* On Linux vfork spares copying the page tables of a large heap. */
static __attribute__((noinline)) pid_t fork_child(const rt_launch *launch, char **script_arguments, const int *streams,
                                                  int report) {
#ifdef __linux__
  pid_t id = vfork();
#else
  pid_t id = fork();
#endif
  if (id == 0) become(launch, script_arguments, streams, report);
  return id;
}

/* As in a shell, an executable text without `#!` is a script for /bin/sh. */
static char **as_script(const rt_launch *launch) {
  size_t count = 0;
  while (launch->arguments[count]) count++;
  char **arguments = rt_alloc((count + 3) * sizeof *arguments);
  arguments[0] = "/bin/sh";
  arguments[1] = (char *)launch->program;
  for (size_t i = 1; i < count; i++) arguments[i + 1] = launch->arguments[i];
  return arguments;
}

const char *rt_child_start(const rt_launch *launch, rt_child *child) {
  rt_os_keep_statuses();
  char **script_arguments = as_script(launch);
  *child = (rt_child){.id = -1, .pipes = {-1, -1, -1}, .foreground = launch->foreground};

  /* The child's three streams, and a pipe that it closes by starting its program. */
  int theirs[4] = {-1, -1, -1, -1}, report = -1;
  bool opened = open_pipe(&report, &theirs[3]);
  for (int i = 0; opened && i < 3; i++) opened = open_stream(launch->streams[i], i, &child->pipes[i], &theirs[i]);
  if (opened) child->id = fork_child(launch, script_arguments, theirs, theirs[3]);
  start_failure failure = {.number = errno};
  close_all(theirs, RT_COUNT(theirs));
  bool started = child->id > 0 && rt_fs_read(report, &failure, sizeof failure) <= 0;
  close_all(&report, 1);
  if (started) {
    if (child->foreground) start_forwarding((pid_t)child->id);
    return NULL;
  }
  if (child->id > 0) waitpid((pid_t)child->id, NULL, 0);
  close_all(child->pipes, RT_COUNT(child->pipes));
  errno = failure.number;
  return failure.in_chdir ? launch->directory : launch->program;
}

void rt_child_feed(const rt_child *child, const char *data, size_t length, double deadline) {
  while (length > 0) {
    struct sigaction ignore = {.sa_handler = SIG_IGN}, former;
    sigaction(SIGPIPE, &ignore, &former);
    ssize_t count = write(child->pipes[0], data, length);
    bool full = count < 0 && (errno == EAGAIN || errno == EINTR);
    sigaction(SIGPIPE, &former, NULL);
    if (count >= 0) {
      data += count;
      length -= (size_t)count;
    } else if (!full || !rt_wait_io(child->pipes[0], RT_WRITABLE, rt_seconds_until(deadline))) {
      return;
    }
  }
}

/* A descriptor that becomes readable when the process ends, or -1. */
static int watch_exit(pid_t id) {
#if defined(__linux__) && defined(SYS_pidfd_open)
  return (int)syscall(SYS_pidfd_open, id, 0);
#elif defined(__APPLE__)
  int queue = kqueue();
  struct kevent change;
  EV_SET(&change, id, EVFILT_PROC, EV_ADD, NOTE_EXIT, 0, NULL);
  if (queue >= 0 && kevent(queue, &change, 1, NULL, 0, NULL) == 0) return queue;
  close_all(&queue, 1);
  return -1;
#else
  (void)id;
  return -1;
#endif
}

/* A foreground child is all that this process waits for, so it simply blocks. */
static int reap(const rt_child *child) {
  int status = 0;
  pid_t ended;
  while ((ended = waitpid((pid_t)child->id, &status, child->foreground ? 0 : WNOHANG)) < 0 && errno == EINTR) continue;
  if (ended == 0) return -1;
  if (child->foreground) stop_forwarding();
  if (ended < 0) return UNKNOWN_STATUS;
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

int rt_child_wait(const rt_child *child, double deadline) {
  int status = reap(child);
  if (status >= 0) return status;
  int watcher = watch_exit((pid_t)child->id);
  for (double pause = 0.0001; status < 0 && rt_seconds_until(deadline) != 0; status = reap(child)) {
    if (watcher >= 0) {
      rt_wait_io(watcher, RT_READABLE, rt_seconds_until(deadline));
    } else {
      rt_sleep(pause);
      if (pause < 0.02) pause *= 1.5;
    }
  }
  if (watcher >= 0) rt_cancel_io(watcher);
  close_all(&watcher, 1);
  return status;
}

void rt_child_kill(const rt_child *child) { kill((pid_t)child->id, SIGKILL); }

static bool is_program(const char *path) {
  rt_fs_info info;
  return rt_fs_stat(path, true, &info) && info.kind == RT_FS_FILE && rt_fs_allows(path, 'x');
}

const char *rt_find_program(const char *name, const char *search_path) {
  if (strchr(name, '/')) return is_program(name) ? name : NULL;
  const char *entry = search_path ? search_path : "/usr/local/bin:/usr/bin:/bin";
  char *path = rt_alloc_raw(strlen(entry) + strlen(name) + sizeof "./");
  for (;; entry++) {
    size_t length = strcspn(entry, ":"), used = length ? length : 1;
    memcpy(path, length ? entry : ".", used);
    path[used] = '/';
    strcpy(path + used + 1, name);
    if (is_program(path)) return path;
    entry += length;
    if (!*entry) return NULL;
  }
}

#endif
