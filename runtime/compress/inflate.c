/* Decompression. Short codes are found in one table look-up, and the rare long
 * ones bit by bit. */
#include "compress/deflate.h"

#include <string.h>

enum { QUICK_BITS = 10, BAD_SYMBOL = 0x7FF };

typedef struct {
  const uint8_t *next, *end;
  uint64_t bits;
  int bit_count; /* negative once more was taken than the input holds */
} bit_source;

typedef struct {
  uint16_t quick[1 << QUICK_BITS]; /* symbol * 16 + length, or zero */
  uint16_t counts[DEFLATE_MAX_BITS + 1];
  uint16_t symbols[DEFLATE_FIXED_LITERAL_CODES]; /* in the order of their codes */
} decoder;

RT_INLINE void refill(bit_source *source) {
  while (source->bit_count <= 48 && source->next < source->end) {
    source->bits |= (uint64_t)*source->next++ << source->bit_count;
    source->bit_count += 8;
  }
}

RT_INLINE unsigned take_held(bit_source *source, unsigned count) {
  unsigned value = source->bits & ((1u << count) - 1);
  source->bits >>= count;
  source->bit_count -= (int)count;
  return value;
}

static unsigned take(bit_source *source, unsigned count) {
  refill(source);
  return take_held(source, count);
}

/* Drops the rest of the current byte and gives back the whole ones held. */
static void align_to_byte(bit_source *source) {
  source->next -= source->bit_count / 8;
  source->bits = 0;
  source->bit_count = 0;
}

/* False when there are more codes than the lengths allow. */
static bool build_decoder(decoder *self, const uint8_t *lengths, unsigned count) {
  memset(self, 0, sizeof *self);
  for (unsigned i = 0; i < count; i++) self->counts[lengths[i]]++;
  unsigned offsets[DEFLATE_MAX_BITS + 2] = {0};
  for (int bits = 1, unused = 1; bits <= DEFLATE_MAX_BITS; bits++) {
    unused = 2 * unused - self->counts[bits];
    if (unused < 0) return false;
    offsets[bits + 1] = offsets[bits] + self->counts[bits];
  }
  uint16_t codes[DEFLATE_FIXED_LITERAL_CODES];
  rt_huffman_codes(lengths, count, codes);
  for (unsigned i = 0; i < count; i++) {
    if (!lengths[i]) continue;
    self->symbols[offsets[lengths[i]]++] = (uint16_t)i;
    if (lengths[i] > QUICK_BITS) continue;
    for (unsigned slot = codes[i]; slot < RT_COUNT(self->quick); slot += 1u << lengths[i]) {
      self->quick[slot] = (uint16_t)(i << 4 | lengths[i]);
    }
  }
  return true;
}

static unsigned long_entry(const decoder *self, uint64_t bits) {
  for (unsigned length = 1, code = 0, first = 0, index = 0; length <= DEFLATE_MAX_BITS; length++, bits >>= 1) {
    code |= bits & 1;
    if (code - first < self->counts[length]) return (unsigned)self->symbols[index + code - first] << 4 | length;
    index += self->counts[length];
    first = (first + self->counts[length]) << 1;
    code <<= 1;
  }
  return BAD_SYMBOL << 4;
}

RT_INLINE unsigned take_symbol(bit_source *source, const decoder *self) {
  unsigned entry = self->quick[source->bits % RT_COUNT(self->quick)];
  if (RT_UNLIKELY(!entry)) entry = long_entry(self, source->bits);
  take_held(source, entry & 15);
  return entry >> 4;
}

static bool read_dynamic_codes(bit_source *source, decoder *literals, decoder *distances) {
  unsigned literal_count = take(source, 5) + 257, total = literal_count + take(source, 5) + 1;
  if (literal_count > DEFLATE_LITERAL_CODES || total - literal_count > DEFLATE_DISTANCE_CODES) return false;
  uint8_t lengths[DEFLATE_LITERAL_CODES + DEFLATE_DISTANCE_CODES] = {0};
  for (unsigned i = 0, listed = take(source, 4) + 4; i < listed; i++) {
    lengths[rt_deflate_header_order[i]] = (uint8_t)take(source, 3);
  }
  if (!build_decoder(literals, lengths, DEFLATE_HEADER_CODES)) return false;
  for (unsigned at = 0; at < total;) {
    refill(source);
    unsigned symbol = take_symbol(source, literals);
    if (symbol == BAD_SYMBOL || (symbol == 16 && at == 0)) return false;
    unsigned length = symbol < 16 ? symbol : symbol == 16 ? lengths[at - 1] : 0;
    unsigned run = symbol < 16 ? 1 : symbol == 18 ? 11 + take(source, 7) : 3 + take(source, symbol - 14);
    if (at + run > total) return false;
    memset(lengths + at, (int)length, run);
    at += run;
  }
  return build_decoder(literals, lengths, literal_count) &&
         build_decoder(distances, lengths + literal_count, total - literal_count);
}

RT_INLINE void repeat(char *to, size_t distance, size_t length) {
  const char *from = to - distance;
  if (distance >= length) {
    memcpy(to, from, length);
  } else {
    for (size_t i = 0; i < length; i++) to[i] = from[i];
  }
}

/* Matches may reach back to `origin`, where this stream's output began. */
static rt_inflate_result read_tokens(bit_source *shared, const decoder *literals, const decoder *distances,
                                     size_t origin, size_t limit, rt_buffer *output) {
  bit_source source = *shared;
  const bool writes = output->data != NULL;
  for (;;) {
    if (output->length > limit) return RT_INFLATE_TOO_LARGE;
    if (writes && output->capacity - output->length < DEFLATE_MAX_MATCH) rt_buffer_reserve(output, DEFLATE_MAX_MATCH);
    refill(&source);
    unsigned symbol = take_symbol(&source, literals);
    if (source.bit_count < 0 || symbol >= DEFLATE_LITERAL_CODES) return RT_INFLATE_INVALID;
    if (symbol == DEFLATE_END_OF_BLOCK) break;
    if (symbol < DEFLATE_END_OF_BLOCK) {
      if (writes) output->data[output->length] = (char)symbol;
      output->length++;
      continue;
    }
    symbol -= DEFLATE_END_OF_BLOCK + 1;
    size_t length = rt_deflate_length_base(symbol) + take_held(&source, rt_deflate_length_extra(symbol));
    symbol = take_symbol(&source, distances);
    if (symbol >= DEFLATE_DISTANCE_CODES) return RT_INFLATE_INVALID;
    size_t distance = rt_deflate_distance_base(symbol) + take_held(&source, rt_deflate_distance_extra(symbol));
    if (distance > output->length - origin) return RT_INFLATE_INVALID;
    if (writes) repeat(output->data + output->length, distance, length);
    output->length += length;
  }
  *shared = source;
  return RT_INFLATE_DONE;
}

static rt_inflate_result read_stored(bit_source *source, size_t limit, rt_buffer *output) {
  align_to_byte(source);
  const uint8_t *head = source->next;
  if (source->end - head < 4 || (head[0] ^ head[2]) != 0xFF || (head[1] ^ head[3]) != 0xFF) return RT_INFLATE_INVALID;
  size_t size = head[0] | (size_t)head[1] << 8;
  if ((size_t)(source->end - head) - 4 < size) return RT_INFLATE_INVALID;
  if (output->length + size > limit) return RT_INFLATE_TOO_LARGE;
  if (output->data)
    rt_buffer_add(output, head + 4, size);
  else
    output->length += size;
  source->next = head + 4 + size;
  return RT_INFLATE_DONE;
}

/* The fixed codes are built once, since a stream may hold a great many tiny blocks. */
static decoder fixed_literals, fixed_distances;

static void build_fixed_codes(void) {
  uint8_t literal_lengths[DEFLATE_FIXED_LITERAL_CODES], distance_lengths[DEFLATE_DISTANCE_CODES];
  rt_deflate_fixed_lengths(literal_lengths, distance_lengths);
  build_decoder(&fixed_literals, literal_lengths, DEFLATE_FIXED_LITERAL_CODES);
  build_decoder(&fixed_distances, distance_lengths, DEFLATE_DISTANCE_CODES);
}

rt_inflate_result rt_inflate(const uint8_t **input, const uint8_t *end, size_t limit, rt_buffer *output) {
  bit_source source = {.next = *input, .end = end};
  size_t origin = output->length;
  decoder literals, distances;
  for (bool last = false; !last;) {
    last = take(&source, 1);
    unsigned type = take(&source, 2);
    if (source.bit_count < 0 || type == 3) return RT_INFLATE_INVALID;
    if (type == 1 && !fixed_literals.quick[0]) build_fixed_codes();
    if (type == 2 && !read_dynamic_codes(&source, &literals, &distances)) return RT_INFLATE_INVALID;
    rt_inflate_result result = type == 0 ? read_stored(&source, limit, output)
                             : type == 1 ? read_tokens(&source, &fixed_literals, &fixed_distances, origin, limit, output)
                                         : read_tokens(&source, &literals, &distances, origin, limit, output);
    if (result != RT_INFLATE_DONE) return result;
  }
  align_to_byte(&source);
  *input = source.next;
  return RT_INFLATE_DONE;
}
