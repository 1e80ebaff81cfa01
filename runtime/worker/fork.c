/* Worker processes. Each is a fork of its parent, so it starts with a copy of the
 * whole heap that costs nothing until it is written to. It has none of the
 * parent's tasks, and of its sockets only those that it is given. */
#include "core/output.h"
#include "net/socket.h"
#include "os/os.h"
#include "tasks/scheduler.h"

#ifdef _WIN32

/* Windows cannot fork. The library then runs a worker as a task, and never calls the others. */
rt_value rtp_worker_fork(rt_value body, rt_value kept) { return (void)body, (void)kept, RT_NIL; }
rt_value rtp_worker_kill(rt_value id) { return (void)id, RT_NIL; }
rt_value rtp_worker_reap(rt_value id) { return (void)id, RT_NIL; }

#else

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

static struct {
  rt_value children; /* the ids of those not yet reaped */
  rt_value body, line; /* of this worker */
  pid_t parent;
} state;

static int wait_for(pid_t id) {
  int status = 0;
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

static void end_children(void) {
  const rt_array *children = rt_as_array(state.children);
  for (size_t index = 0; index < children->length; index++) kill((pid_t)rt_small_value(children->items[index]), SIGKILL);
  for (size_t index = 0; index < children->length; index++) wait_for((pid_t)rt_small_value(children->items[index]));
}

#ifdef __linux__

static void end_with_parent(void) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != state.parent) raise(SIGKILL);
}

#else

static void watch_parent(rt_net_job *job) {
  (void)job;
  while (getppid() == state.parent) usleep(50 * 1000);
  kill(getpid(), SIGKILL);
}

static void end_with_parent(void) {
  static rt_net_job watcher = {watch_parent};
  if (!rt_net_start_thread(&watcher)) rt_fatal("TYA-E0900: a worker cannot start a thread");
}

#endif

static bool is_kept(int descriptor, rt_value kept) {
  for (size_t index = 0; index < rt_as_array(kept)->length; index++)
    if (((rt_socket *)rt_as_object(rt_as_array(kept)->items[index]))->descriptor == descriptor) return true;
  return false;
}

/* A peer sees the end of a socket or pipe only once every copy is closed. The
 * number stays taken, so that a stale handle cannot reach what is opened later. */
static void let_go(int descriptor, int nothing, rt_value kept) {
  struct stat facts;
  if (descriptor <= STDERR_FILENO || is_kept(descriptor, kept) || fstat(descriptor, &facts) != 0) return;
  bool is_channel = S_ISSOCK(facts.st_mode) || S_ISFIFO(facts.st_mode);
  if (!is_channel || !(fcntl(descriptor, F_GETFD) & FD_CLOEXEC) || !(fcntl(descriptor, F_GETFL) & O_NONBLOCK)) return;
  dup2(nothing, descriptor);
  fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

static void let_go_of_connections(rt_value kept) {
  enum { MOST_TRIED = 1 << 16 };
  int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  DIR *listing = opendir("/dev/fd");
  for (int descriptor = 0; !listing && descriptor < MOST_TRIED; descriptor++) let_go(descriptor, nothing, kept);
  for (const struct dirent *entry; listing && (entry = readdir(listing));) let_go(atoi(entry->d_name), nothing, kept);
  if (listing) closedir(listing);
  close(nothing);
}

/* What the parent has registered for its own exit is not run. */
static void run_worker(void) {
  rt_stack_arrive();
  rt_call1(state.body, rt_here, state.line);
  rt_report_unclaimed();
  end_children();
  rt_flush_stream(NULL);
  _exit(0);
}

static void prepare_once(void) {
  if (state.children != RT_NIL) return;
  rt_add_roots(&state, sizeof state);
  state.children = rt_array_new(0);
  atexit(end_children);
}

/* Gives [process id, socket], and calls `body` in the worker with the other end
 * of that socket. `kept` lists the sockets that the worker may use besides. */
rt_value rtp_worker_fork(rt_value body, rt_value kept) {
  static uint64_t forks;
  const rt_array *sockets = rt_as_array(rt_want_array(kept, "worker: sockets"));
  for (size_t index = 0; index < sockets->length; index++) rt_want_open_socket(sockets->items[index], "worker");
  prepare_once();
  rt_os_keep_statuses();
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) rt_fail_errno("worker: cannot start");
  rt_net_prepare(ends[0]);
  rt_net_prepare(ends[1]);
  rt_flush_stream(NULL);
  forks++;
  pid_t parent = getpid(), id = fork();
  int cause = errno;
  close(ends[id == 0 ? 0 : 1]);
  if (id < 0) {
    close(ends[0]);
    errno = cause;
    rt_fail_errno("worker: cannot start");
  }
  if (id > 0) {
    rt_array_push(state.children, RT_SMALL(id));
    rt_value started[] = {RT_SMALL(id), rt_socket_wrap(ends[0], RT_FOREVER)};
    return rt_array_of(RT_COUNT(started), started);
  }
  state.parent = parent;
  end_with_parent();
  state.children = rt_array_new(0);
  state.body = body;
  state.line = rt_socket_wrap(ends[1], RT_FOREVER);
  rt_array_push(kept, state.line);
  let_go_of_connections(kept);
  rt_start_over(rt_process_number * 0x9E3779B97F4A7C15u + forks, run_worker);
}

static rt_value *find_child(rt_value id) {
  const rt_array *children = rt_as_array(state.children);
  for (size_t index = 0; index < children->length; index++)
    if (children->items[index] == id) return &children->items[index];
  return NULL;
}

/* Does nothing to one that is reaped, whose id may be another process's by now. */
rt_value rtp_worker_kill(rt_value id) {
  if (find_child(id)) kill((pid_t)rt_small_value(id), SIGKILL);
  return RT_NIL;
}

/* For a worker whose socket has closed: its exit status, or the negated number
 * of the signal that ended it. */
rt_value rtp_worker_reap(rt_value id) {
  rt_value *place = find_child(id);
  if (!place) return RT_NIL;
  rt_array *children = rt_as_array(state.children);
  *place = children->items[--children->length];
  int status = wait_for((pid_t)rt_small_value(id));
  return RT_SMALL(WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status));
}

#endif
