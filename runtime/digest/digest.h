/* Hash functions that pad their input to blocks of sixteen words. They differ
 * only in their starting state and in how they absorb a block. */
#ifndef RT_DIGEST_H
#define RT_DIGEST_H

#include "rt.h"

typedef union {
  uint32_t narrow[8];
  uint64_t wide[8];
} rt_digest_state;

typedef struct {
  const char *name;
  size_t size, word_size; /* in bytes */
  bool little_endian;
  rt_digest_state start;
  void (*absorb)(rt_digest_state *state, const uint8_t *blocks, size_t block_count);
} rt_digest_algorithm;

extern const rt_digest_algorithm rt_md5, rt_sha1, rt_sha256, rt_sha384, rt_sha512;

extern const uint32_t rt_sha256_constants[64];

/* False, with nothing done, when the processor has no instructions for it. */
bool rt_sha256_absorb_on_cpu(uint32_t state[8], const uint8_t *blocks, size_t block_count);

RT_INLINE uint32_t rt_rotate_left32(uint32_t word, int count) { return word << count | word >> (32 - count); }

RT_INLINE uint32_t rt_load_big32(const uint8_t *bytes) {
  return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

#endif
