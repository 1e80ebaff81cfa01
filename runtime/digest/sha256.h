/* SHA-256, as in FIPS 180-4. */
#ifndef RT_SHA256_H
#define RT_SHA256_H

#include "rt.h"

enum { RT_SHA256_SIZE = 32, RT_SHA256_BLOCK = 64 };

typedef struct {
  uint32_t state[8];
  uint64_t length;
  uint8_t pending[RT_SHA256_BLOCK];
} rt_sha256;

void rt_sha256_start(rt_sha256 *hash);
void rt_sha256_add(rt_sha256 *hash, const void *data, size_t length);
void rt_sha256_finish(rt_sha256 *hash, uint8_t digest[RT_SHA256_SIZE]);

#endif
