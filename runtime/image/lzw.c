/* GIF's LZW. Every string of the table has already been written out, so a code
 * is just a place in the output and a length. */
#include "rt.h"

enum { MAX_BITS = 12, MAX_CODES = 1 << MAX_BITS };

typedef struct {
  uint32_t start, length;
} span;

/* The first `count` bytes of what the data stands for; nil if it is corrupt or shorter. */
rt_value rtp_image_lzw(rt_value data, rt_value literal_bits, rt_value count) {
  const rt_string *input = rt_want_bytes(data, "image: data");
  int64_t root = rt_want_int(literal_bits, "image: code size"), wanted = rt_want_int(count, "image: count");
  if (root < 1 || root > 8 || (uint64_t)wanted > RT_MAX_LENGTH) return RT_NIL;
  const unsigned clear = 1u << root, end = clear + 1;
  static span table[MAX_CODES];
  uint8_t *output = rt_alloc_raw((size_t)wanted + 1);
  span previous = {0, 0};
  unsigned next_code = end + 1, width = (unsigned)root + 1, bits = 0, bit_count = 0;
  for (uint32_t written = 0, read = 0; written < wanted;) {
    for (; bit_count < width; bit_count += 8) {
      if (read == input->length) return RT_NIL;
      bits |= (unsigned)(uint8_t)input->data[read++] << bit_count;
    }
    unsigned code = bits & ((1u << width) - 1);
    bits >>= width;
    bit_count -= width;
    if (code == clear) {
      next_code = end + 1, width = (unsigned)root + 1, previous.length = 0;
      continue;
    }
    if (previous.length > 0 && next_code < MAX_CODES) table[next_code++] = (span){previous.start, previous.length + 1};
    if (code == end || code >= next_code) return RT_NIL;
    if (next_code >= 1u << width && width < MAX_BITS) width++;
    previous = (span){written, code < clear ? 1 : table[code].length};
    if (code < clear) {
      output[written++] = (uint8_t)code;
    } else {
      for (uint32_t i = 0; i < previous.length && written < wanted; i++) output[written++] = output[table[code].start + i];
    }
  }
  return rt_bytes_from(output, (size_t)wanted);
}
