/* What all the hash functions share: padding, HMAC (RFC 2104) and the primitives. */
#include "digest/digest.h"

#include <string.h>

enum { BLOCK_WORDS = 16, MAX_BLOCK = 128, MAX_DIGEST = 64 };

typedef struct {
  const rt_digest_algorithm *algorithm;
  rt_digest_state state;
  uint64_t length;
  uint8_t pending[MAX_BLOCK];
} hasher;

static size_t block_size(const rt_digest_algorithm *algorithm) { return BLOCK_WORDS * algorithm->word_size; }

static hasher start(const rt_digest_algorithm *algorithm) { return (hasher){.algorithm = algorithm, .state = algorithm->start}; }

static void add(hasher *self, const void *data, size_t length) {
  if (length == 0) return;
  const uint8_t *rest = data;
  size_t block = block_size(self->algorithm), held = self->length % block;
  self->length += length;
  if (held) {
    size_t count = length < block - held ? length : block - held;
    memcpy(self->pending + held, rest, count);
    if (held + count < block) return;
    self->algorithm->absorb(&self->state, self->pending, 1);
    rest += count;
    length -= count;
  }
  size_t tail = length % block;
  self->algorithm->absorb(&self->state, rest, length / block);
  memcpy(self->pending, rest + length - tail, tail);
}

static void store(uint8_t *bytes, size_t width, uint64_t number, bool little_endian) {
  for (size_t i = 0; i < width; i++, number >>= 8) bytes[little_endian ? i : width - 1 - i] = (uint8_t)number;
}

static void finish(hasher *self, uint8_t *digest) {
  static const uint8_t padding[MAX_BLOCK] = {0x80};
  const rt_digest_algorithm *algorithm = self->algorithm;
  size_t word = algorithm->word_size, block = block_size(algorithm);
  uint8_t bit_count[16];
  store(bit_count, 2 * word, self->length * 8, algorithm->little_endian);
  add(self, padding, block - (self->length + 2 * word) % block);
  add(self, bit_count, 2 * word);
  for (size_t i = 0; i < algorithm->size / word; i++) {
    store(digest + i * word, word, word == 8 ? self->state.wide[i] : self->state.narrow[i], algorithm->little_endian);
  }
}

static rt_value finish_as_hex(hasher *self) {
  uint8_t digest[MAX_DIGEST];
  char hex[2 * MAX_DIGEST];
  size_t length = 2 * self->algorithm->size;
  finish(self, digest);
  for (size_t i = 0; i < length; i++) hex[i] = "0123456789abcdef"[digest[i / 2] >> (i % 2 ? 0 : 4) & 15];
  return rt_string_from(hex, length);
}

static void add_value(hasher *self, rt_value value) {
  const rt_string *data = rt_want_string_or_bytes(value, "digest: argument");
  add(self, data->data, data->length);
}

static const rt_digest_algorithm *want_algorithm(rt_value name) {
  static const rt_digest_algorithm *const known[] = {&rt_sha256, &rt_md5, &rt_sha1, &rt_sha384, &rt_sha512};
  const rt_string *text = rt_want_string(name, "digest: algorithm");
  for (size_t i = 0; i < RT_COUNT(known); i++) {
    if (strlen(known[i]->name) == text->length && memcmp(known[i]->name, text->data, text->length) == 0) return known[i];
  }
  rt_fail("digest: unsupported algorithm");
}

rt_value rtp_digest_hex(rt_value algorithm, rt_value value) {
  hasher self = start(want_algorithm(algorithm));
  add_value(&self, value);
  return finish_as_hex(&self);
}

/* The digest of an array of strings and bytes, laid end to end. */
rt_value rtp_digest_sha256_hex(rt_value pieces) {
  const rt_array *array = rt_as_array(rt_want_array(pieces, "digest.sha256: pieces"));
  hasher self = start(&rt_sha256);
  for (size_t i = 0; i < array->length; i++) add_value(&self, array->items[i]);
  return finish_as_hex(&self);
}

static hasher start_keyed(const rt_digest_algorithm *algorithm, const uint8_t *key, uint8_t mask) {
  uint8_t block[MAX_BLOCK];
  for (size_t i = 0; i < MAX_BLOCK; i++) block[i] = key[i] ^ mask;
  hasher self = start(algorithm);
  add(&self, block, block_size(algorithm));
  return self;
}

rt_value rtp_digest_hmac(rt_value name, rt_value key, rt_value message) {
  const rt_digest_algorithm *algorithm = want_algorithm(name);
  const rt_string *secret = rt_want_string_or_bytes(key, "hmac: key");
  uint8_t padded_key[MAX_BLOCK] = {0}, digest[MAX_DIGEST];
  if (secret->length > block_size(algorithm)) {
    hasher shortener = start(algorithm);
    add_value(&shortener, key);
    finish(&shortener, padded_key);
  } else if (secret->length > 0) {
    memcpy(padded_key, secret->data, secret->length);
  }
  hasher inner = start_keyed(algorithm, padded_key, 0x36), outer = start_keyed(algorithm, padded_key, 0x5C);
  add_value(&inner, message);
  finish(&inner, digest);
  add(&outer, digest, algorithm->size);
  finish(&outer, digest);
  return rt_bytes_from(digest, algorithm->size);
}

/* Compares in a time that depends on the lengths alone. */
rt_value rtp_digest_same(rt_value left, rt_value right) {
  const rt_string *first = rt_want_bytes(left, "digest"), *second = rt_want_bytes(right, "digest");
  if (first->length != second->length) return RT_FALSE;
  volatile char difference = 0;
  for (size_t i = 0; i < first->length; i++) difference |= first->data[i] ^ second->data[i];
  return rt_bool(difference == 0);
}
