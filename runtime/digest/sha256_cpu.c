/* SHA-256 by the instructions of x86-64 and ARM64 processors that have them.
 * They are written as assembly, which needs no compiler flag and none of the
 * large headers of intrinsics. -DTYA_PORTABLE_SHA256 leaves them out. */
#include "digest/digest.h"

#if (defined(__x86_64__) || defined(__aarch64__)) && defined(RT_GNU_C) && !defined(TYA_PORTABLE_SHA256)

#include <string.h>

typedef uint32_t quad __attribute__((vector_size(16)));

RT_INLINE quad load(const void *memory) {
  quad words;
  memcpy(&words, memory, sizeof words);
  return words;
}

#ifdef __x86_64__

#include <cpuid.h>

/* Where the instructions want the eight words of the state. */
static const uint8_t lanes[8] = {5, 4, 1, 0, 7, 6, 3, 2};

static bool has_instructions(void) {
  unsigned a, b, c, d;
  return __get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_SHA;
}

RT_INLINE quad swap_bytes(quad words) {
  __asm__("pshufb %1, %0" : "+x"(words) : "x"((quad){0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f}));
  return words;
}

RT_INLINE quad next_words(quad oldest, quad older, quad newer, quad newest) {
  quad middle = newest;
  __asm__("palignr $4, %1, %0" : "+x"(middle) : "x"(newer));
  __asm__("sha256msg1 %1, %0" : "+x"(oldest) : "x"(older));
  oldest += middle;
  __asm__("sha256msg2 %1, %0" : "+x"(oldest) : "x"(newest));
  return oldest;
}

RT_INLINE void four_rounds(quad *first, quad *second, quad words) {
  __asm__("sha256rnds2 %2, %1, %0" : "+x"(*second) : "x"(*first), "Yz"(words));
  __asm__("pshufd $14, %0, %0" : "+x"(words));
  __asm__("sha256rnds2 %2, %1, %0" : "+x"(*first) : "x"(*second), "Yz"(words));
}

#else

#ifdef __linux__
#include <sys/auxv.h>
static bool has_instructions(void) { return getauxval(AT_HWCAP) & 1 << 6; /* HWCAP_SHA2 */ }
#else
/* Every ARM64 processor that runs macOS or Windows has them. */
static bool has_instructions(void) { return true; }
#endif

#define WITH_SHA2 ".arch_extension sha2\n\t"

static const uint8_t lanes[8] = {0, 1, 2, 3, 4, 5, 6, 7};

RT_INLINE quad swap_bytes(quad words) {
  __asm__("rev32 %0.16b, %0.16b" : "+w"(words));
  return words;
}

RT_INLINE quad next_words(quad oldest, quad older, quad newer, quad newest) {
  __asm__(WITH_SHA2 "sha256su0 %0.4s, %1.4s" : "+w"(oldest) : "w"(older));
  __asm__(WITH_SHA2 "sha256su1 %0.4s, %1.4s, %2.4s" : "+w"(oldest) : "w"(newer), "w"(newest));
  return oldest;
}

RT_INLINE void four_rounds(quad *first, quad *second, quad words) {
  quad former = *first;
  __asm__(WITH_SHA2 "sha256h %q0, %q1, %2.4s" : "+w"(*first) : "w"(*second), "w"(words));
  __asm__(WITH_SHA2 "sha256h2 %q0, %q1, %2.4s" : "+w"(*second) : "w"(former), "w"(words));
}

#endif

bool rt_sha256_absorb_on_cpu(uint32_t state[8], const uint8_t *block, size_t block_count) {
  static int available = -1;
  if (available < 0) available = has_instructions();
  if (!available) return false;
  uint32_t arranged[8];
  for (int i = 0; i < 8; i++) arranged[i] = state[lanes[i]];
  quad first = load(arranged), second = load(arranged + 4);
  for (; block_count > 0; block_count--, block += 64) {
    quad first_before = first, second_before = second, recent[4];
#pragma GCC unroll 16
    for (int i = 0; i < 16; i++) {
      recent[i % 4] = i < 4 ? swap_bytes(load(block + 16 * i))
                            : next_words(recent[i % 4], recent[(i + 1) % 4], recent[(i + 2) % 4], recent[(i + 3) % 4]);
      four_rounds(&first, &second, recent[i % 4] + load(rt_sha256_constants + 4 * i));
    }
    first += first_before;
    second += second_before;
  }
  for (int i = 0; i < 4; i++) state[lanes[i]] = first[i], state[lanes[i + 4]] = second[i];
  return true;
}

#else

bool rt_sha256_absorb_on_cpu(uint32_t state[8], const uint8_t *block, size_t block_count) {
  (void)state, (void)block, (void)block_count;
  return false;
}

#endif
