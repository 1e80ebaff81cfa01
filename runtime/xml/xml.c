/* The classes of characters that XML 1.0 defines, since every character of a
 * document is tested. Positions count characters. */
#include "core/internal.h"
#include "unicode/unicode.h"

typedef struct {
  uint32_t first, last;
} range;

static const range allowed[] = {{' ', 0xD7FF}, {'\t', '\n'}, {'\r', '\r'}, {0xE000, 0xFFFD}, {0x10000, 0x10FFFF}};

static const range name_starts[] = {
    {'a', 'z'},       {'A', 'Z'},       {'_', '_'},       {':', ':'},         {0xC0, 0xD6},     {0xD8, 0xF6},
    {0xF8, 0x2FF},    {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D},   {0x2070, 0x218F}, {0x2C00, 0x2FEF},
    {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
};

static const range name_others[] = {{'0', '9'}, {'-', '.'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};

RT_INLINE bool within(const range *ranges, size_t count, int64_t rune) {
  for (size_t i = 0; i < count; i++)
    if (rune >= ranges[i].first && rune <= ranges[i].last) return true;
  return false;
}

#define WITHIN(ranges, rune) within(ranges, RT_COUNT(ranges), rune)

/* Whether a document may hold this code point at all. */
rt_value rtp_xml_allowed(rt_value code) { return rt_bool(WITHIN(allowed, rt_want_int(code, "code"))); }

/* The position of the first character that is not allowed, or -1. */
rt_value rtp_xml_first_forbidden(rt_value text) {
  const rt_string *string = rt_want_string(text, "text");
  int64_t position = 0;
  for (const char *at = string->data, *end = at + string->length; at < end; position++) {
    uint32_t rune;
    at += rt_read_rune(at, end, &rune);
    if (!WITHIN(allowed, rune)) return RT_SMALL(position);
  }
  return RT_SMALL(-1);
}

/* Where the name at `start` ends, which is `start` if there is none. */
rt_value rtp_xml_name_end(rt_value text, rt_value start) {
  const rt_string *string = rt_want_string(text, "text");
  int64_t first = rt_want_int(start, "start"), position = first;
  if (first < 0 || first >= string->runes) return start;
  const char *at = string->data + rt_rune_offset(rt_as_string(text), (size_t)first);
  for (const char *end = string->data + string->length; at < end; position++) {
    uint32_t rune;
    at += rt_read_rune(at, end, &rune);
    if (!WITHIN(name_starts, rune) && (position == first || !WITHIN(name_others, rune))) break;
  }
  return RT_SMALL(position);
}
