#include "internal.h"

void rt_buffer_init(rt_buffer *buffer) {
  buffer->data = buffer->initial;
  buffer->length = 0;
  buffer->capacity = sizeof buffer->initial;
}

char *rt_buffer_reserve(rt_buffer *buffer, size_t count) {
  if (count > buffer->capacity - buffer->length) {
    if (count > RT_MAX_LENGTH - buffer->length) rt_fail("text is longer than the limit of %zu bytes", RT_MAX_LENGTH);
    size_t capacity = 2 * buffer->capacity < RT_MAX_LENGTH ? 2 * buffer->capacity : RT_MAX_LENGTH;
    if (capacity < buffer->length + count) capacity = buffer->length + count;
    buffer->data = memcpy(rt_alloc_raw(capacity), buffer->data, buffer->length);
    buffer->capacity = capacity;
  }
  return buffer->data + buffer->length;
}

void rt_buffer_add(rt_buffer *buffer, const void *data, size_t length) {
  rt_copy_bytes(rt_buffer_reserve(buffer, length), data, length);
  buffer->length += length;
}

void rt_buffer_add_c(rt_buffer *buffer, const char *text) { rt_buffer_add(buffer, text, strlen(text)); }

void rt_buffer_add_rune(rt_buffer *buffer, uint32_t rune) {
  static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
  int following = (rune >= 0x80) + (rune >= 0x800) + (rune >= 0x10000);
  rt_buffer_add_byte(buffer, (char)(leads[following] | rune >> 6 * following));
  while (following-- > 0) rt_buffer_add_byte(buffer, (char)(0x80 | (rune >> 6 * following & 0x3f)));
}

rt_value rt_buffer_string(rt_buffer *buffer) { return rt_string_from(buffer->data, buffer->length); }
rt_value rt_buffer_bytes(rt_buffer *buffer) { return rt_bytes_from(buffer->data, buffer->length); }
