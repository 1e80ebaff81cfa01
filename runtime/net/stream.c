/* Reading and writing. What was received stays buffered until a read can give it
 * back, so a timeout loses nothing. */
#include "net/socket.h"

#include <string.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

enum {
  FIRST_CAPACITY = 4 * 1024,
  KEPT_CAPACITY = 256 * 1024, /* an empty buffer that is larger is given up */
  MAX_BUFFERED = 1 << 30,
  MAX_TRANSFER = 1 << 20,
};

static int transfer_size(size_t length) { return length < MAX_TRANSFER ? (int)length : MAX_TRANSFER; }

/* A short read has emptied the system's buffer, so the next one waits first. Now
 * and then any read does, or a peer that is always ready would starve the other tasks. */
static ptrdiff_t receive_plain(rt_socket *self, char *data, size_t capacity, const char *operation) {
  if (self->reads_left == 0) return RT_WOULD_BLOCK;
  ptrdiff_t count = recv(self->descriptor, data, transfer_size(capacity), 0);
  if (count < 0 && rt_net_last_error() != EAGAIN) rt_net_fail(operation, rt_net_last_error());
  self->reads_left = count > 0 && count < transfer_size(capacity) ? 0 : self->reads_left - 1;
  return count < 0 ? RT_WOULD_BLOCK : count;
}

ptrdiff_t rt_socket_offer(rt_socket *self, const char *data, size_t length) {
  return send(self->descriptor, data, transfer_size(length), MSG_NOSIGNAL);
}

static void send_plain(rt_socket *self, const char *data, size_t length, const char *operation) {
  while (length > 0) {
    ptrdiff_t count = rt_socket_offer(self, data, length);
    if (count >= 0) {
      data += count;
      length -= (size_t)count;
    } else if (rt_net_last_error() == EAGAIN) {
      rt_socket_await(self, RT_WRITABLE, operation);
    } else {
      rt_net_fail(operation, rt_net_last_error());
    }
  }
}

const rt_transport rt_plain_transport = {receive_plain, send_plain, NULL};

static size_t buffered(const rt_socket *self) { return self->end - self->start; }

/* A buffer that the last read filled to its end grows, so bulk data takes few calls. */
static void make_room(rt_socket *self, const char *operation) {
  size_t count = buffered(self);
  if (self->end < self->capacity) {
    if (count == 0) self->start = self->end = 0;
    return;
  }
  char *data = self->data;
  if (count >= MAX_BUFFERED) rt_fail_as("net", "too_large", "%s: more than 1 GiB at once", operation);
  if (count >= self->capacity / 2 || self->capacity < KEPT_CAPACITY) {
    self->capacity = self->capacity ? self->capacity * 2 : FIRST_CAPACITY;
    data = rt_alloc_raw(self->capacity);
  }
  if (count) memmove(data, self->data + self->start, count);
  self->data = data;
  self->start = 0;
  self->end = count;
}

/* False at the end of the stream. Other tasks may use the socket meanwhile. */
static bool fill(rt_socket *self, const char *operation) {
  for (uint64_t before = self->received; self->received == before; rt_socket_await(self, RT_READABLE, operation)) {
    make_room(self, operation);
    ptrdiff_t count = self->transport->receive(self, self->data + self->end, self->capacity - self->end, operation);
    if (count == RT_WOULD_BLOCK) continue;
    self->end += (size_t)count;
    self->received += (size_t)count;
    return count > 0;
  }
  return true;
}

static size_t at_most(const rt_socket *self, size_t count) { return buffered(self) < count ? buffered(self) : count; }

static size_t fill_to(rt_socket *self, size_t count, const char *operation) {
  while (buffered(self) < count && fill(self, operation)) continue;
  return at_most(self, count);
}

static rt_value take(rt_socket *self, size_t count, bool binary, const char *operation) {
  const char *data = count ? self->data + self->start : "";
  self->start += count;
  if (buffered(self) == 0 && self->capacity > KEPT_CAPACITY) {
    self->data = NULL;
    self->start = self->end = self->capacity = 0;
  }
  if (binary) return rt_bytes_from(data, count);
  if (rt_invalid_utf8_at(data, count) >= 0) rt_fail_as("net", "invalid_utf8", "%s: invalid UTF-8", operation);
  return rt_string_from(data, count);
}

static size_t want_size(rt_value size) {
  uint64_t count = (uint64_t)rt_want_int(size, "socket.read: size");
  return count < RT_MAX_LENGTH ? (size_t)count : RT_MAX_LENGTH;
}

/* What has arrived, up to `size` bytes. Text goes on to the end of a character. */
rt_value rtp_net_read(rt_value socket, rt_value size, rt_value binary) {
  static const char operation[] = "socket.read";
  rt_socket *self = rt_want_open_socket(socket, operation);
  if (want_size(size) > 0) fill_to(self, 1, operation);
  size_t count = at_most(self, want_size(size));
  if (count && !rt_truthy(binary)) count = fill_to(self, count + rt_utf8_missing(self->data + self->start, count), operation);
  return take(self, count, rt_truthy(binary), operation);
}

/* Waits for data without taking it; false at the end of the stream. */
rt_value rtp_net_await_data(rt_value socket) {
  static const char operation[] = "socket.read";
  return rt_bool(fill_to(rt_want_open_socket(socket, operation), 1, operation) > 0);
}

/* Bytes, fewer only at the end of the stream. */
rt_value rtp_net_read_exactly(rt_value socket, rt_value size) {
  static const char operation[] = "socket.read";
  rt_socket *self = rt_want_open_socket(socket, operation);
  return take(self, fill_to(self, want_size(size), operation), true, operation);
}

static size_t line_length(rt_socket *self, size_t limit, const char *operation) {
  uint64_t searched = 0; /* a position in the stream, since another task may take from the buffer */
  do {
    size_t count = at_most(self, limit);
    uint64_t first = self->received - buffered(self);
    size_t skipped = searched > first ? (size_t)(searched - first) : 0;
    const char *feed = count > skipped ? memchr(self->data + self->start + skipped, '\n', count - skipped) : NULL;
    if (feed) return (size_t)(feed - (self->data + self->start)) + 1;
    if (count == limit) return limit;
    searched = self->received;
  } while (fill(self, operation));
  return at_most(self, limit);
}

/* A line with its line feed, cut short after `limit` bytes unless that is nil; nil at the end. */
rt_value rtp_net_read_line(rt_value socket, rt_value limit, rt_value binary) {
  static const char operation[] = "socket.read_line";
  rt_socket *self = rt_want_open_socket(socket, operation);
  size_t length = line_length(self, limit == RT_NIL ? RT_MAX_LENGTH : want_size(limit), operation);
  return length ? take(self, length, rt_truthy(binary), operation) : RT_NIL;
}

/* Bytes as they are, and any other value as its display text. */
rt_value rtp_net_write(rt_value socket, rt_value value) {
  static const char operation[] = "socket.write";
  const rt_string *data = rt_is_bytes(value) ? rt_as_bytes(value) : rt_as_string(rt_display(value, rt_here));
  rt_socket *self = rt_want_open_socket(socket, operation);
  self->transport->send(self, data->data, data->length, operation);
  return rt_int(data->length);
}
