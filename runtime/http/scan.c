/* The loops over single bytes that HTTP needs for every header and upload. */
#include "rt.h"

#include <string.h>

/* Whether a string may be a method or a header's name (RFC 9110, 5.6.2). */
rt_value rtp_http_is_token(rt_value value) {
  const rt_string *text = rt_want_string(value, "http: name");
  for (size_t i = 0; i < text->length; i++) {
    char byte = text->data[i], letter = byte | 0x20;
    bool plain = (letter >= 'a' && letter <= 'z') || (byte >= '0' && byte <= '9');
    if (!plain && !(byte && strchr("-!#$%&'*+.^_`|~", byte))) return RT_FALSE;
  }
  return rt_bool(text->length > 0);
}

/* Whether a string holds a control character other than a tab. */
rt_value rtp_http_has_control(rt_value value) {
  const rt_string *text = rt_want_string(value, "http: value");
  for (size_t i = 0; i < text->length; i++) {
    unsigned char byte = (unsigned char)text->data[i];
    if ((byte < ' ' && byte != '\t') || byte == 0x7F) return RT_TRUE;
  }
  return RT_FALSE;
}

static rt_value text_of(const char *data, size_t length) {
  if (rt_invalid_utf8_at(data, length) < 0) return rt_string_from(data, length);
  rt_buffer text;
  rt_buffer_init(&text);
  for (size_t i = 0; i < length; i++) rt_buffer_add_rune(&text, (unsigned char)data[i]);
  return rt_buffer_string(&text);
}

/* Bytes read as UTF-8 if they are that, and otherwise as Latin-1. */
rt_value rtp_http_text(rt_value value) {
  const rt_string *bytes = rt_want_bytes(value, "http: text");
  return text_of(bytes->data, bytes->length);
}

/* The same without the line's end, or nil for a line that has none. */
rt_value rtp_http_line_text(rt_value value) {
  const rt_string *line = rt_want_bytes(value, "http: line");
  size_t length = line->length;
  if (length == 0 || line->data[--length] != '\n') return RT_NIL;
  return text_of(line->data, length - (length > 0 && line->data[length - 1] == '\r'));
}

/* The first place of `part` in `bytes`, from an offset on, or -1. */
rt_value rtp_http_find(rt_value bytes, rt_value part, rt_value offset) {
  const rt_string *whole = rt_want_bytes(bytes, "http: body"), *sought = rt_want_string_or_bytes(part, "http: part");
  uint64_t from = (uint64_t)rt_want_int(offset, "http: offset");
  if (sought->length == 0 || sought->length > whole->length) return rt_int(-1);
  for (size_t starts = whole->length - sought->length + 1; from < starts; from++) {
    const char *found = memchr(whole->data + from, sought->data[0], starts - (size_t)from);
    if (!found) break;
    from = (size_t)(found - whole->data);
    if (memcmp(found, sought->data, sought->length) == 0) return rt_int((int64_t)from);
  }
  return rt_int(-1);
}

/* Strings and bytes laid end to end, as bytes. */
rt_value rtp_http_join(rt_value pieces) {
  const rt_array *array = rt_as_array(rt_want_array(pieces, "http: pieces"));
  rt_buffer joined;
  rt_buffer_init(&joined);
  for (size_t i = 0; i < array->length; i++) {
    const rt_string *piece = rt_want_string_or_bytes(array->items[i], "http: piece");
    rt_buffer_add(&joined, piece->data, piece->length);
  }
  return rt_buffer_bytes(&joined);
}
