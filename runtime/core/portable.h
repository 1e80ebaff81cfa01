/* The built-in functions of gcc and clang, in plain C, for a compiler that lacks
 * them, such as tcc. The runtime and generated code use the usual names. A new
 * built-in needs a line here; one that is missing fails at the link. */
#ifndef RT_PORTABLE_H
#define RT_PORTABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__) || defined(__clang__)
#define RT_GNU_C 1
#else

/* glibc erases attributes here, and with them the layout of its own epoll_event. */
#undef __attribute__

void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
size_t strlen(const char *);
double fabs(double), sqrt(double), floor(double), ceil(double), trunc(double), copysign(double, double);
void abort(void);

#define __builtin_memcpy memcpy
#define __builtin_memmove memmove
#define __builtin_memset memset
#define __builtin_memcmp memcmp
#define __builtin_strlen strlen
#define __builtin_fabs fabs
#define __builtin_sqrt sqrt
#define __builtin_floor floor
#define __builtin_ceil ceil
#define __builtin_trunc trunc
#define __builtin_copysign copysign
#define __builtin_trap abort
#define __builtin_unreachable abort
#define __builtin_prefetch(...) ((void)0)
#define __builtin_inf() 1e999

static inline bool __builtin_isnan(double real) { return real != real; }
static inline bool __builtin_isinf(double real) { return fabs(real) == __builtin_inf(); }
static inline bool __builtin_isfinite(double real) { return fabs(real) < __builtin_inf(); }

static inline int __builtin_popcountll(uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return (int)(((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

static inline int __builtin_ctzll(uint64_t bits) { return __builtin_popcountll(~bits & (bits - 1)); }

static inline int __builtin_clzll(uint64_t bits) {
  for (int distance = 1; distance < 64; distance *= 2) bits |= bits >> distance;
  return __builtin_popcountll(~bits);
}

static inline int __builtin_popcount(uint32_t bits) { return __builtin_popcountll(bits); }
static inline int __builtin_ctz(uint32_t bits) { return __builtin_ctzll(bits); }
static inline int __builtin_clz(uint32_t bits) { return __builtin_clzll(bits) - 32; }

static inline uint32_t __builtin_bswap32(uint32_t word) {
  return word << 24 | (word & 0xff00) << 8 | (word >> 8 & 0xff00) | word >> 24;
}

static inline uint64_t __builtin_bswap64(uint64_t word) {
  return (uint64_t)__builtin_bswap32((uint32_t)word) << 32 | __builtin_bswap32((uint32_t)(word >> 32));
}

/* These three are for int64_t alone. */
static inline bool __builtin_add_overflow(int64_t left, int64_t right, int64_t *sum) {
  *sum = (int64_t)((uint64_t)left + (uint64_t)right);
  return ((left ^ *sum) & (right ^ *sum)) < 0;
}

static inline bool __builtin_sub_overflow(int64_t left, int64_t right, int64_t *difference) {
  *difference = (int64_t)((uint64_t)left - (uint64_t)right);
  return ((left ^ right) & (left ^ *difference)) < 0;
}

static inline bool __builtin_mul_overflow(int64_t left, int64_t right, int64_t *product) {
  *product = (int64_t)((uint64_t)left * (uint64_t)right);
  if (left == -1) return right == INT64_MIN;
  return left != 0 && *product / left != right;
}

/* For int alone. On x86-64 a locked instruction is a full barrier. */
static inline int rt_atomic_add(int *counter, int amount) {
  int before = amount;
  __asm__ __volatile__("lock; xaddl %0, (%1)" : "+r"(before) : "r"(counter) : "memory");
  return before + amount;
}

#define __atomic_sub_fetch(counter, amount, order) rt_atomic_add(counter, -(amount))
#define __atomic_load_n(counter, order) rt_atomic_add(counter, 0)

#endif

/* tcc makes ELF files without saying so. */
#if defined(__ELF__) || (defined(__TINYC__) && defined(__linux__))
#define RT_ELF 1
#endif

/* Gives the low half of a product of 128 bits, and stores the high half. */
static inline __attribute__((always_inline, unused)) uint64_t rt_multiply_wide(uint64_t left, uint64_t right, uint64_t *high) {
#ifdef __SIZEOF_INT128__
  *high = (uint64_t)((__uint128_t)left * right >> 64);
#else
  uint64_t left_low = (uint32_t)left, right_low = (uint32_t)right;
  uint64_t inner = (left >> 32) * right_low + (left_low * right_low >> 32);
  uint64_t outer = left_low * (right >> 32) + (uint32_t)inner;
  *high = (left >> 32) * (right >> 32) + (inner >> 32) + (outer >> 32);
#endif
  return left * right;
}

#endif
