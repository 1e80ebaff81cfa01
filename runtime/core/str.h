/* Strings and bytes, both immutable.
 *
 * A string's data may hold NUL and is not terminated. There is one string for
 * each single byte, so comparing with a one-letter literal compares words. */
#ifndef RT_STR_H
#define RT_STR_H

#include "class.h"

#define RT_MAX_LENGTH ((size_t)INT32_MAX)

typedef struct {
  _Alignas(16) const char *data;
  uint32_t length; /* in bytes */
  uint32_t runes;
  uint32_t hash; /* zero until needed */
  uint32_t flags;
  union {
    struct {
      uint32_t cursor_rune, cursor_byte; /* the last position found, so that indexing in order is O(1) */
    };
    rt_value twin; /* ASCII needs no cursor, and may remember the interned string that is equal to it */
  };
} rt_string;

enum {
  RT_STRING_INTERNED = 1, /* no other interned string has this text */
  RT_STRING_JOINED = 2,   /* made by `+`, so likely to be appended to */
  RT_STRING_GROWABLE = 4, /* its data lies in a room that may be added to */
  RT_STRING_TERMINATED = 8, /* a NUL follows its data */
  RT_STRING_BORROWED = 16, /* its data is part of another string's */
  RT_STRING_TWINNED = 32,  /* it has its `twin` */
};

extern rt_string rt_single_bytes[256];

RT_INLINE rt_string *rt_as_string(rt_value value) { return (rt_string *)(uintptr_t)(value - RT_TAG_STRING); }
RT_INLINE rt_value rt_string_value(const rt_string *string) { return (uintptr_t)string + RT_TAG_STRING; }
RT_INLINE rt_value rt_char(unsigned char byte) { return rt_string_value(&rt_single_bytes[byte]); }
RT_INLINE bool rt_is_letter(rt_value value) { return rt_is_string(value) && rt_as_string(value)->length == 1; }

/* These copy the text, and do not check that it is UTF-8. */
rt_value rt_string_from(const char *data, size_t length);
rt_value rt_string_from_c(const char *text);

/* The one string with this text, which lives for ever. So must the text. */
rt_value rt_intern(const char *data, size_t length);

/* The interned string equal to the value, or nil when there is none. */
rt_value rt_find_interned(rt_value value);

/* A NUL-terminated copy on the collected heap. */
const char *rt_c_string(rt_value string);

/* The string's own data with a NUL behind it, so it lives as long as the string. */
const char *rt_terminated_text(rt_value string);

rt_value rt_concat(rt_value left, rt_value right);
bool rt_strings_equal(rt_value left, rt_value right);

/* The same, deciding inline where it need not read the text. */
RT_INLINE bool rt_same_text(rt_value left, rt_value right) {
  const rt_string *a = rt_as_string(left), *b = rt_as_string(right);
  if (RT_LIKELY(a->flags & b->flags & RT_STRING_INTERNED)) return left == right;
  return a->length == b->length && rt_strings_equal(left, right);
}

/* The code point at a position below `runes`. */
rt_value rt_wide_letter(rt_string *string, size_t position);

RT_INLINE rt_value rt_letter(rt_string *string, size_t position) {
  return RT_LIKELY(string->runes == string->length) ? rt_char((unsigned char)string->data[position])
                                                    : rt_wide_letter(string, position);
}

/* The offset of the first byte that is not valid UTF-8, or -1. */
ptrdiff_t rt_invalid_utf8_at(const char *data, size_t length);

/* How many more bytes the last character of the text needs. */
size_t rt_utf8_missing(const char *text, size_t length);

/* Bytes borrow a string's storage, so they convert and append as cheaply. */
typedef struct {
  rt_class *class;
  const rt_string *storage;
} rt_bytes;

extern rt_class rt_bytes_class;

RT_INLINE bool rt_is_bytes(rt_value value) { return rt_is(value, &rt_bytes_class); }
RT_INLINE const rt_string *rt_as_bytes(rt_value value) { return ((rt_bytes *)rt_as_object(value))->storage; }

rt_value rt_bytes_from(const void *data, size_t length);

/* Builds text or bytes. It grows on the collected heap, so a raise leaks
 * nothing; it points into itself at first, so it must not be copied. */
typedef struct {
  char *data;
  size_t length, capacity;
  char initial[128];
} rt_buffer;

void rt_buffer_init(rt_buffer *buffer);

/* Gives room for `count` more bytes; the caller adds what it wrote to `length`. */
char *rt_buffer_reserve(rt_buffer *buffer, size_t count);
void rt_buffer_add(rt_buffer *buffer, const void *data, size_t length);
void rt_buffer_add_c(rt_buffer *buffer, const char *text);
void rt_buffer_add_rune(rt_buffer *buffer, uint32_t rune);
rt_value rt_buffer_string(rt_buffer *buffer);
rt_value rt_buffer_bytes(rt_buffer *buffer);

RT_INLINE void rt_buffer_add_byte(rt_buffer *buffer, char byte) {
  if (RT_UNLIKELY(buffer->length == buffer->capacity)) rt_buffer_reserve(buffer, 1);
  buffer->data[buffer->length++] = byte;
}

#endif
