/* The DEFLATE format of RFC 1951, and the checksums of its containers. */
#ifndef RT_DEFLATE_H
#define RT_DEFLATE_H

#include "rt.h"

enum {
  DEFLATE_END_OF_BLOCK = 256,
  DEFLATE_LENGTH_CODES = 29,
  DEFLATE_LITERAL_CODES = 286, /* bytes, the end of a block, and lengths */
  DEFLATE_FIXED_LITERAL_CODES = 288,
  DEFLATE_DISTANCE_CODES = 30,
  DEFLATE_HEADER_CODES = 19,
  DEFLATE_MAX_BITS = 15,
  DEFLATE_MIN_MATCH = 3,
  DEFLATE_MAX_MATCH = 258,
  DEFLATE_WINDOW = 32768,
};

/* The order in which a block's header lists the lengths of its own code. */
extern const uint8_t rt_deflate_header_order[DEFLATE_HEADER_CODES];

RT_INLINE unsigned rt_deflate_length_extra(unsigned code) { return code < 8 || code == 28 ? 0 : code / 4 - 1; }
RT_INLINE unsigned rt_deflate_distance_extra(unsigned code) { return code < 4 ? 0 : code / 2 - 1; }

RT_INLINE unsigned rt_deflate_length_base(unsigned code) {
  if (code == 28) return DEFLATE_MAX_MATCH;
  return DEFLATE_MIN_MATCH + (code < 8 ? code : (4 + code % 4) << rt_deflate_length_extra(code));
}

RT_INLINE unsigned rt_deflate_distance_base(unsigned code) {
  return 1 + (code < 4 ? code : (2 + code % 2) << rt_deflate_distance_extra(code));
}

/* The code lengths of a block of the fixed type. */
void rt_deflate_fixed_lengths(uint8_t literals[DEFLATE_FIXED_LITERAL_CODES], uint8_t distances[DEFLATE_DISTANCE_CODES]);

/* Code lengths of at most `max_bits` for these frequencies. Two or more symbols get a code. */
void rt_huffman_lengths(const uint32_t *frequencies, unsigned count, unsigned max_bits, uint8_t *lengths);

/* The canonical codes, with their first bit lowest, as they stand in a stream. */
void rt_huffman_codes(const uint8_t *lengths, unsigned count, uint16_t *codes);

/* Level 0 only stores, and each higher one looks twice as hard for matches. */
enum { DEFLATE_DEFAULT_LEVEL = 6, DEFLATE_MAX_LEVEL = 9 };

/* Adds the compressed data to the buffer. Equal input gives equal output everywhere. */
void rt_deflate(const uint8_t *data, size_t length, int level, rt_buffer *output);

typedef enum { RT_INFLATE_DONE, RT_INFLATE_INVALID, RT_INFLATE_TOO_LARGE } rt_inflate_result;

/* Adds one stream's data to the buffer, whose length may not pass `limit`, and
 * moves `*input` behind the stream.
 * A buffer without data only counts. */
rt_inflate_result rt_inflate(const uint8_t **input, const uint8_t *end, size_t limit, rt_buffer *output);

uint32_t rt_crc32(const uint8_t *data, size_t length);
uint32_t rt_adler32(const uint8_t *data, size_t length);

#endif
