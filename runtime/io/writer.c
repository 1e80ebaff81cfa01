#include "core/output.h"
#include "file/file.h"
#include "io/io.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  rt_class *class;
  FILE *file; /* NULL once closed */
} writer;

static rt_class writer_class;
static const rt_type writer_type = {.name = "OutputStream", .sort = RT_BUILTIN, .class = &writer_class};

static rt_value writer_new(FILE *file) {
  rt_link_class(&writer_class, &writer_type, RT_KIND_RESOURCE);
  writer *self = rt_alloc(sizeof *self);
  *self = (writer){&writer_class, file};
  return rt_object(self);
}

static writer *want_writer(rt_value value) {
  if (!rt_is(value, &writer_class)) rt_fail_as("io", "invalid_stream", "io.write: stream is not writable");
  return rt_as_object(value);
}

static FILE *want_open_file(rt_value value) {
  FILE *file = want_writer(value)->file;
  if (!file) rt_fail_as("io", "closed", "io.write: stream is closed");
  return file;
}

rt_value rtp_io_stdout(void) { return writer_new(stdout); }

rt_value rtp_io_stderr(void) { return writer_new(stderr); }

/* The mode is as for fopen, of which `a` and `x` matter here. */
rt_value rtp_io_open_writer(rt_value path, rt_value mode) {
  const char *name = rt_want_c_string(path, "io.open: path"), *letters = rt_want_c_string(mode, "io.open: mode");
  bool append = strchr(letters, 'a');
  int flags = RT_OPEN_WRITE | (append ? RT_OPEN_APPEND : RT_OPEN_TRUNCATE) | (strchr(letters, 'x') ? RT_OPEN_NEW : 0);
  int descriptor = rt_fs_open(name, flags, 0666);
  if (descriptor < 0) rt_fail_errno(name);
  FILE *file = fdopen(descriptor, append ? "ab" : "wb");
  if (!file) {
    rt_fs_close(descriptor);
    rt_fail_errno(name);
  }
  return writer_new(file);
}

rt_value rtp_io_write(rt_value stream, rt_value value) {
  const rt_string *data = rt_is_bytes(value) ? rt_as_bytes(value) : rt_as_string(rt_display(value, rt_here));
  FILE *file = want_open_file(stream);
  if (!rt_write_stream(file, data->data, data->length)) rt_fail_errno("io.write");
  return rt_int(data->length);
}

rt_value rtp_io_flush(rt_value stream) {
  if (!rt_flush_stream(want_open_file(stream))) rt_fail_errno("io.flush");
  return RT_NIL;
}

rt_value rtp_io_sync(rt_value stream) {
  FILE *file = want_open_file(stream);
  if (!rt_flush_stream(file) || !rt_fs_sync(fileno(file))) rt_fail_errno("io.sync");
  return RT_NIL;
}

/* The standard streams stay open, since every wrapper shares them. */
rt_value rtp_io_close_writer(rt_value stream) {
  writer *self = want_writer(stream);
  FILE *file = self->file;
  self->file = NULL;
  if (!file) return RT_NIL;
  int cause = rt_flush_stream(file) ? 0 : errno;
  if (file != stdout && file != stderr && fclose(file) != 0 && !cause) cause = errno;
  errno = cause;
  if (cause) rt_fail_errno("io.close");
  return RT_NIL;
}
