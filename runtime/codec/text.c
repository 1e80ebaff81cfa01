/* Decoding text that arrives in pieces. */
#include "rt.h"

#include <string.h>

static size_t add_utf8(rt_buffer *text, const rt_string *bytes) {
  ptrdiff_t invalid = rt_invalid_utf8_at(bytes->data, bytes->length);
  size_t used = invalid < 0 ? bytes->length : (size_t)invalid;
  rt_buffer_add(text, bytes->data, used);
  return used;
}

/* `high` is the offset of the high byte within each pair. */
static uint32_t unit_at(const rt_string *bytes, size_t at, size_t high) {
  return (uint32_t)(unsigned char)bytes->data[at + high] << 8 | (unsigned char)bytes->data[at + 1 - high];
}

static size_t add_utf16(rt_buffer *text, const rt_string *bytes, size_t high) {
  enum { LEADING = 0xD800, TRAILING = 0xDC00, HALF = 0x3FF };
  size_t at = 0;
  for (; at + 2 <= bytes->length; at += 2) {
    uint32_t rune = unit_at(bytes, at, high);
    if ((rune & ~HALF) == TRAILING) break;
    if ((rune & ~HALF) == LEADING) {
      if (at + 4 > bytes->length || (unit_at(bytes, at + 2, high) & ~HALF) != TRAILING) break;
      at += 2;
      rune = 0x10000 + ((rune & HALF) << 10 | (unit_at(bytes, at, high) & HALF));
    }
    rt_buffer_add_rune(text, rune);
  }
  return at;
}

/* Windows has printable characters where Latin-1 has its second set of controls. */
static size_t add_single_bytes(rt_buffer *text, const rt_string *bytes, bool is_windows) {
  static const uint16_t from_0x80[] = {
      0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6, 0x2030, 0x160, 0x2039, 0x152, 0x8D, 0x17D, 0x8F,
      0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014, 0x2DC, 0x2122, 0x161, 0x203A, 0x153, 0x9D, 0x17E, 0x178,
  };
  for (size_t at = 0; at < bytes->length; at++) {
    uint32_t byte = (unsigned char)bytes->data[at];
    rt_buffer_add_rune(text, is_windows && byte - 0x80 < RT_COUNT(from_0x80) ? from_0x80[byte - 0x80] : byte);
  }
  return bytes->length;
}

/* Gives [text, bytes used, line feeds]. It stops before the first character that
 * is invalid or unfinished. */
rt_value rtp_codec_decode_text(rt_value data, rt_value encoding) {
  const rt_string *bytes = rt_want_bytes(data, "text");
  const char *name = rt_want_c_string(encoding, "encoding");
  rt_buffer text;
  rt_buffer_init(&text);
  size_t used = strcmp(name, "utf-8") == 0        ? add_utf8(&text, bytes)
                : strncmp(name, "utf-16", 6) == 0 ? add_utf16(&text, bytes, name[6] == 'l')
                                                  : add_single_bytes(&text, bytes, *name == 'w');
  size_t feeds = 0;
  for (size_t at = 0; at < text.length; at++) feeds += text.data[at] == '\n';
  rt_value result[] = {rt_buffer_string(&text), RT_SMALL(used), RT_SMALL(feeds)};
  return rt_array_of(RT_COUNT(result), result);
}
