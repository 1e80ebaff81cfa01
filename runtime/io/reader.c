#include "file/file.h"
#include "io/io.h"
#include "tasks/tasks.h"

#include <errno.h>
#include <string.h>

enum { FIRST_CAPACITY = 16 * 1024, CLOSED = -1 };

typedef struct {
  rt_class *class;
  char *data;
  size_t start, end, capacity; /* what is buffered lies between start and end */
  uint64_t fills;
  double deadline;
  int descriptor;
  bool at_end;
} reader;

static rt_class reader_class;
static const rt_type reader_type = {.name = "InputStream", .sort = RT_BUILTIN, .class = &reader_class};

rt_value rt_reader_new(int descriptor, double deadline) {
  rt_link_class(&reader_class, &reader_type, RT_KIND_RESOURCE);
  reader *self = rt_alloc(sizeof *self);
  *self = (reader){.class = &reader_class, .descriptor = descriptor, .deadline = deadline};
  return rt_object(self);
}

double rt_seconds_until(double deadline) {
  if (deadline == RT_FOREVER) return RT_FOREVER;
  double seconds = deadline - rt_monotonic_seconds();
  return seconds > 0 ? seconds : 0;
}

static reader *want_reader(rt_value value) {
  if (!rt_is(value, &reader_class)) rt_fail_as("io", "invalid_stream", "io.read: stream is not readable");
  return rt_as_object(value);
}

static size_t buffered(const reader *self) { return self->end - self->start; }

static void make_room(reader *self) {
  size_t count = buffered(self);
  if (count == 0) self->start = self->end = 0;
  if (self->end < self->capacity) return;
  char *data = self->data;
  if (count >= self->capacity / 2) {
    if (count > RT_MAX_LENGTH / 2) rt_fail_as("io", "too_large", "io.read: more than 1 GiB at once");
    self->capacity = self->capacity ? self->capacity * 2 : FIRST_CAPACITY;
    data = rt_alloc_raw(self->capacity);
  }
  if (count) memmove(data, self->data + self->start, count);
  self->data = data;
  self->start = 0;
  self->end = count;
}

/* False at the end of the input. Other tasks may use the reader meanwhile. */
static bool fill(reader *self) {
  for (;;) {
    uint64_t fills = self->fills;
    bool ready = self->descriptor != CLOSED && rt_await_input(self->descriptor, self->deadline);
    if (self->descriptor == CLOSED) rt_fail_as("io", "closed", "io.read: stream is closed");
    if (self->fills != fills) return true;
    ptrdiff_t count = 0;
    if (ready) {
      make_room(self);
      count = rt_fs_read(self->descriptor, self->data + self->end, self->capacity - self->end);
    }
    if (count < 0 && errno == EAGAIN) continue;
    if (count < 0) rt_fail_errno("io.read");
    self->at_end = count == 0;
    if (self->at_end) return false;
    self->end += (size_t)count;
    self->fills++;
    return true;
  }
}

static size_t fill_to(reader *self, size_t count) {
  while (buffered(self) < count && fill(self)) continue;
  return buffered(self) < count ? buffered(self) : count;
}

/* The form is "bytes", "text", or "raw" for text whose encoding is not checked. */
static char want_form(rt_value form) { return *rt_want_string(form, "form")->data; }

static rt_value take(reader *self, size_t count, char form) {
  const char *data = count ? self->data + self->start : "";
  self->start += count;
  if (form == 'b') return rt_bytes_from(data, count);
  if (form == 't' && rt_invalid_utf8_at(data, count) >= 0) rt_fail_as("io", "invalid_utf8", "io.read: invalid UTF-8");
  return rt_string_from(data, count);
}

/* A nil size reads to the end. */
rt_value rtp_io_read(rt_value stream, rt_value size, rt_value form) {
  reader *self = want_reader(stream);
  int64_t wanted = size == RT_NIL ? INT64_MAX : rt_want_int(size, "io.read: size");
  size_t count = fill_to(self, (uint64_t)wanted > RT_MAX_LENGTH ? RT_MAX_LENGTH : (size_t)wanted);
  if (count && want_form(form) == 't') count = fill_to(self, count + rt_utf8_missing(self->data + self->start, count));
  return take(self, count, want_form(form));
}

/* The bytes that have arrived, waiting only if there are none; empty at the end. */
rt_value rtp_io_read_some(rt_value stream) {
  reader *self = want_reader(stream);
  fill_to(self, 1);
  return take(self, buffered(self), 'b');
}

/* The length of the next line with its line feed; zero at the end. */
static size_t line_length(reader *self) {
  size_t searched = 0;
  for (;;) {
    size_t count = buffered(self), start = self->start;
    const char *feed = count > searched ? memchr(self->data + start + searched, '\n', count - searched) : NULL;
    if (feed) return (size_t)(feed - (self->data + start)) + 1;
    uint64_t fills = self->fills;
    if (!fill(self)) return buffered(self);
    searched = self->fills == fills + 1 && self->start == start ? count : 0;
  }
}

rt_value rtp_io_next_line(rt_value stream, rt_value form) {
  reader *self = want_reader(stream);
  size_t length = line_length(self);
  return length ? take(self, length, want_form(form)) : RT_NIL;
}

rt_value rtp_io_at_end(rt_value stream) {
  const reader *self = want_reader(stream);
  return rt_bool(self->at_end && buffered(self) == 0);
}

rt_value rtp_io_stdin(void) {
  static rt_value shared;
  if (shared == RT_NIL) {
    rt_add_roots(&shared, sizeof shared);
    shared = rt_reader_new(0, RT_FOREVER);
  }
  return shared;
}

/* The global function `read_line`, which drops the line's end. */
rt_value rtp_io_read_line(void) {
  reader *self = want_reader(rtp_io_stdin());
  size_t length = line_length(self), kept = length;
  if (length == 0) return RT_NIL;
  const char *line = self->data + self->start;
  if (line[kept - 1] == '\n') kept -= kept > 1 && line[kept - 2] == '\r' ? 2 : 1;
  self->start += length;
  return rt_string_from(line, kept);
}

rt_value rtp_io_open_reader(rt_value path) {
  const char *name = rt_want_c_string(path, "io.open: path");
  rt_fs_info info;
  if (rt_fs_stat(name, true, &info) && info.kind == RT_FS_DIRECTORY) {
    errno = EISDIR;
    rt_fail_errno(name);
  }
  int descriptor = rt_fs_open(name, RT_OPEN_READ, 0);
  if (descriptor < 0) rt_fail_errno(name);
  return rt_reader_new(descriptor, RT_FOREVER);
}

/* The standard input stays open, since every wrapper shares it. */
rt_value rtp_io_close_reader(rt_value stream) {
  reader *self = want_reader(stream);
  if (self->descriptor == CLOSED || stream == rtp_io_stdin()) return RT_NIL;
  rt_cancel_io(self->descriptor);
  rt_fs_close(self->descriptor);
  *self = (reader){.class = &reader_class, .descriptor = CLOSED};
  return RT_NIL;
}
