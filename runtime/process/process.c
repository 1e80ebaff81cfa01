#include "core/output.h"
#include "process/process.h"

#include "file/file.h"
#include "io/io.h"
#include "tasks/tasks.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { RUNNING = -1 };

typedef struct {
  rt_class *class;
  rt_child child;
  double deadline;
  int status;
} process;

static rt_class process_class;
static const rt_type process_type = {.name = "ChildProcess", .sort = RT_BUILTIN, .class = &process_class};

static process *want_process(rt_value value) {
  if (!rt_is(value, &process_class)) rt_fail("value must be a child process");
  return rt_as_object(value);
}

static char **want_strings(rt_value value, const char *what) {
  const rt_array *array = rt_as_array(rt_want_array(value, what));
  char **strings = rt_alloc((array->length + 1) * sizeof *strings);
  for (size_t i = 0; i < array->length; i++) strings[i] = (char *)rt_want_c_string(array->items[i], what);
  return strings;
}

static rt_value option(rt_value options, const char *name) {
  rt_value value = rt_dict_get_c(options, name);
  return value == RT_MISSING ? RT_NIL : value;
}

static rt_stream_use stream_use(rt_value use) {
  if (use == RT_NIL) return RT_STREAM_INHERIT;
  return strcmp(rt_want_c_string(use, "stream"), "pipe") == 0 ? RT_STREAM_PIPE : RT_STREAM_NULL;
}

static rt_value output_reader(const process *self, int stream) {
  int descriptor = self->child.pipes[stream];
  return descriptor < 0 ? RT_NIL : rt_reader_new(descriptor, self->deadline);
}

/* Gives [child, reader of its output, reader of its errors]. The options, all
 * of which may be nil, are `cwd`, `env` (NAME=VALUE strings), `foreground`,
 * `timeout`, and for each of `stdin`, `stdout` and `stderr` "pipe" or "null". */
rt_value rtp_process_start(rt_value program, rt_value arguments, rt_value options) {
  rt_want_dict(options, "options");
  rt_value cwd = option(options, "cwd"), env = option(options, "env"), timeout = option(options, "timeout");
  rt_launch launch = {
      .program = rt_want_c_string(program, "process.run: command"),
      .arguments = want_strings(arguments, "process.run: command item"),
      .environment = env == RT_NIL ? rt_os_environment() : want_strings(env, "process.run: env value"),
      .directory = cwd == RT_NIL ? NULL : rt_want_c_string(cwd, "process.run: cwd"),
      .streams = {stream_use(option(options, "stdin")), stream_use(option(options, "stdout")),
                  stream_use(option(options, "stderr"))},
      .foreground = rt_truthy(option(options, "foreground")),
  };
  rt_link_class(&process_class, &process_type, RT_KIND_RESOURCE);
  process *self = rt_alloc(sizeof *self);
  *self = (process){.class = &process_class, .deadline = RT_FOREVER, .status = RUNNING};
  if (timeout != RT_NIL) self->deadline = rt_monotonic_seconds() + rt_want_number(timeout, "process.run: timeout");

  rt_flush_stream(stdout);
  const char *culprit = rt_child_start(&launch, &self->child);
  if (culprit) rt_fail_as("process", "spawn_failed", "process.run: %s: %s", culprit, strerror(errno));
  rt_value result[] = {rt_object(self), output_reader(self, 1), output_reader(self, 2)};
  return rt_array_of(RT_COUNT(result), result);
}

/* Gives the child all of its input, and then the end of it. */
rt_value rtp_process_feed(rt_value child, rt_value input) {
  process *self = want_process(child);
  const rt_string *data = rt_want_string_or_bytes(input, "process.run: stdin");
  if (self->child.pipes[0] < 0) return RT_NIL;
  rt_child_feed(&self->child, data->data, data->length, self->deadline);
  rt_cancel_io(self->child.pipes[0]);
  rt_fs_close(self->child.pipes[0]);
  self->child.pipes[0] = -1;
  return RT_NIL;
}

/* Gives [status, whether it was killed for its timeout]. */
rt_value rtp_process_wait(rt_value child) {
  process *self = want_process(child);
  if (self->status == RUNNING) self->status = rt_child_wait(&self->child, self->deadline);
  bool timed_out = self->status == RUNNING;
  if (timed_out) {
    rt_child_kill(&self->child);
    self->status = rt_child_wait(&self->child, RT_FOREVER);
  }
  rt_value result[] = {rt_int(self->status), rt_bool(timed_out)};
  return rt_array_of(RT_COUNT(result), result);
}

rt_value rtp_process_find(rt_value name, rt_value search_path) {
  const char *program = rt_want_c_string(name, "process.run: command");
  const char *found = rt_find_program(program, search_path == RT_NIL ? NULL : rt_want_c_string(search_path, "PATH"));
  return found ? rt_string_from_c(found) : RT_NIL;
}
