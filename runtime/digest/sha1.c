/* SHA-1 (FIPS 180-4). */
#include "digest/digest.h"

static const uint32_t round_constants[4] = {0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6};

static void absorb(rt_digest_state *words, const uint8_t *block, size_t block_count) {
  uint32_t *state = words->narrow;
  for (; block_count > 0; block_count--, block += 64) {
    uint32_t recent[16], a = state[0], b = state[1], c = state[2], d = state[3], e = state[4];
#pragma GCC unroll 80
    for (int i = 0; i < 80; i++) {
      uint32_t *word = &recent[i % 16];
      *word = i < 16 ? rt_load_big32(block + 4 * i)
                     : rt_rotate_left32(recent[(i + 13) % 16] ^ recent[(i + 8) % 16] ^ recent[(i + 2) % 16] ^ *word, 1);
      uint32_t mixed = i < 20 ? d ^ (b & (c ^ d)) : i / 20 == 2 ? (b & c) | (d & (b | c)) : b ^ c ^ d;
      mixed += rt_rotate_left32(a, 5) + e + round_constants[i / 20] + *word;
      e = d, d = c, c = rt_rotate_left32(b, 30), b = a, a = mixed;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d, state[4] += e;
  }
}

const rt_digest_algorithm rt_sha1 = {
    .name = "sha1", .size = 20, .word_size = 4, .absorb = absorb,
    .start.narrow = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0},
};
