/* Bytes, and conversions between bytes, text and numbers. The count of code
 * points in the storage of bytes means nothing. */
#include "internal.h"

rt_value rt_bytes_sharing(rt_value storage) {
  rt_bytes *bytes = rt_alloc_inline(sizeof *bytes);
  *bytes = (rt_bytes){&rt_bytes_class, rt_as_string(storage)};
  return rt_object(bytes);
}

rt_value rt_bytes_from(const void *data, size_t length) {
  return rt_bytes_sharing(rt_string_counted(data, length, length));
}

static rt_value bytes_len(rt_value self) { return RT_SMALL(rt_as_bytes(self)->length); }

const rt_function rt_bytes_methods[] = {
    RT_METHOD("len", bytes_len, 0),
    RT_METHOD("byte_len", bytes_len, 0),
    RT_METHOD("equal?", rt_method_equal, 1),
    RT_ITERABLE_METHODS,
    {0},
};

rt_value rt_builtin_chr(rt_value code, rt_site site) {
  rt_here = site;
  int64_t rune = rt_want_int(code, "chr: code");
  if (rune < 0 || rune > 0x10ffff || (rune >= 0xd800 && rune <= 0xdfff)) rt_fail("chr: code out of range");
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  rt_buffer_add_rune(&buffer, (uint32_t)rune);
  return rt_buffer_string(&buffer);
}

rt_value rt_builtin_ord(rt_value text, rt_site site) {
  rt_here = site;
  const rt_string *string = rt_want_string(text, "ord: argument");
  if (string->length == 0) rt_fail("ord: argument must be a non-empty string");
  uint32_t rune = (unsigned char)string->data[0];
  size_t width = rt_rune_width(string, 0);
  if (rune < 0xc0 || width == 1 || width > 4) return RT_SMALL(rune);
  rune &= 0x7fu >> width;
  for (size_t index = 1; index < width; index++) rune = rune << 6 | (string->data[index] & 0x3f);
  return RT_SMALL(rune);
}

rt_value rt_builtin_bytes(rt_value array, rt_site site) {
  rt_here = site;
  const rt_array *numbers = rt_as_array(rt_want_array(array, "bytes: argument"));
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  rt_buffer_reserve(&buffer, numbers->length);
  for (size_t index = 0; index < numbers->length; index++) {
    int64_t byte = rt_want_int(numbers->items[index], "bytes: each item");
    if (byte < 0 || byte > 255) rt_fail("bytes: item out of 0..255");
    rt_buffer_add_byte(&buffer, (char)byte);
  }
  return rt_buffer_bytes(&buffer);
}

rt_value rt_builtin_bytes_of(rt_value text, rt_site site) {
  rt_here = site;
  return rt_bytes_sharing(rt_string_value(rt_want_string(text, "bytes_of: argument")));
}

rt_value rt_builtin_bytes_text(rt_value bytes, rt_site site) {
  rt_here = site;
  const rt_string *storage = rt_want_bytes(bytes, "bytes_text: argument");
  ptrdiff_t invalid = rt_invalid_utf8_at(storage->data, storage->length);
  if (invalid >= 0) rt_fail("bytes_text: invalid UTF-8 at byte %td", invalid);
  return rt_string_from(storage->data, storage->length);
}

rt_value rt_builtin_bytes_array(rt_value bytes, rt_site site) {
  rt_here = site;
  const rt_string *storage = rt_want_bytes(bytes, "bytes_array: argument");
  rt_value result = rt_array_new(storage->length);
  rt_array *numbers = rt_as_array(result);
  for (; numbers->length < storage->length; numbers->length++)
    numbers->items[numbers->length] = RT_SMALL((unsigned char)storage->data[numbers->length]);
  return result;
}

rt_value rt_builtin_bytes_concat(rt_value left, rt_value right, rt_site site) {
  rt_here = site;
  if (!rt_is_bytes(left) || !rt_is_bytes(right)) rt_fail("bytes_concat: arguments must be bytes");
  return rt_add(left, right, site);
}

rt_value rt_builtin_bytes_slice(rt_value bytes, rt_value from, rt_value to, rt_site site) {
  rt_here = site;
  const rt_string *storage = rt_want_bytes(bytes, "bytes_slice: first argument");
  size_t bounds[2];
  rt_slice_bounds(from, to, storage->length, "bytes.slice", bounds);
  return rt_bytes_sharing(rt_substring(storage, bounds[0], bounds[1]));
}
