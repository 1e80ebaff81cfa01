/* Compression: matches from hash chains, chosen lazily, written in blocks of
 * whichever type comes out shortest. */
#include "compress/deflate.h"

#include <string.h>

enum {
  HASH_BITS = 16,
  HASHED_BYTES = 4,
  GOOD_MATCH = 8,   /* beyond this, look less hard for a better one */
  LAZY_LIMIT = 16,  /* beyond this, do not look at the next position */
  NICE_MATCH = 128, /* beyond this, stop looking */
  BLOCK_TOKENS = 32768,
  MAX_STORED = 65535,
};

enum { BLOCK_STORED, BLOCK_FIXED, BLOCK_DYNAMIC };

/* A literal byte has no distance, and stands in `length`. */
typedef struct {
  uint16_t length, distance;
} token;

typedef struct {
  uint8_t lengths[DEFLATE_FIXED_LITERAL_CODES];
  uint16_t codes[DEFLATE_FIXED_LITERAL_CODES];
} code;

typedef struct {
  const uint8_t *data;
  size_t length;
  size_t block_start, block_end; /* the input that `tokens` covers */
  rt_buffer *output;
  int max_chain;
  uint64_t bits;
  unsigned bit_count;
  unsigned token_count;
  uint32_t literal_counts[DEFLATE_LITERAL_CODES], distance_counts[DEFLATE_DISTANCE_CODES];
  uint32_t newest[1 << HASH_BITS]; /* positions plus one, so that zero is none */
  uint32_t older[DEFLATE_WINDOW];
  token tokens[BLOCK_TOKENS];
} compressor;

static void flush_bytes(compressor *self) {
  for (; self->bit_count >= 8; self->bit_count -= 8, self->bits >>= 8) rt_buffer_add_byte(self->output, (char)self->bits);
}

static void put_bits(compressor *self, unsigned value, unsigned count) {
  self->bits |= (uint64_t)value << self->bit_count;
  self->bit_count += count;
  if (self->bit_count >= 48) flush_bytes(self);
}

static void put_symbol(compressor *self, const code *table, unsigned symbol) {
  put_bits(self, table->codes[symbol], table->lengths[symbol]);
}

static void align_to_byte(compressor *self) {
  self->bit_count = (self->bit_count + 7) & ~7u;
  flush_bytes(self);
}

static unsigned highest_bit(unsigned value) { return 31 - (unsigned)__builtin_clz(value); }

static unsigned length_code(unsigned length) {
  unsigned offset = length - DEFLATE_MIN_MATCH;
  if (length == DEFLATE_MAX_MATCH) return DEFLATE_LENGTH_CODES - 1;
  return offset < 8 ? offset : 4 * (highest_bit(offset) - 1) + (offset >> (highest_bit(offset) - 2) & 3);
}

static unsigned distance_code(unsigned distance) {
  unsigned offset = distance - 1;
  return offset < 4 ? offset : 2 * highest_bit(offset) + (offset >> (highest_bit(offset) - 1) & 1);
}

static size_t tokens_cost(const compressor *self, const code *literals, const code *distances) {
  size_t bits = 0;
  for (unsigned i = 0; i < DEFLATE_LITERAL_CODES; i++) {
    unsigned extra = i > DEFLATE_END_OF_BLOCK ? rt_deflate_length_extra(i - DEFLATE_END_OF_BLOCK - 1) : 0;
    bits += (size_t)self->literal_counts[i] * (literals->lengths[i] + extra);
  }
  for (unsigned i = 0; i < DEFLATE_DISTANCE_CODES; i++) {
    bits += (size_t)self->distance_counts[i] * (distances->lengths[i] + rt_deflate_distance_extra(i));
  }
  return bits;
}

static void put_tokens(compressor *self, code *literals, code *distances) {
  rt_huffman_codes(literals->lengths, DEFLATE_FIXED_LITERAL_CODES, literals->codes);
  rt_huffman_codes(distances->lengths, DEFLATE_DISTANCE_CODES, distances->codes);
  for (unsigned i = 0; i < self->token_count; i++) {
    token next = self->tokens[i];
    if (!next.distance) {
      put_symbol(self, literals, next.length);
      continue;
    }
    unsigned length = length_code(next.length), distance = distance_code(next.distance);
    put_symbol(self, literals, DEFLATE_END_OF_BLOCK + 1 + length);
    put_bits(self, next.length - rt_deflate_length_base(length), rt_deflate_length_extra(length));
    put_symbol(self, distances, distance);
    put_bits(self, next.distance - rt_deflate_distance_base(distance), rt_deflate_distance_extra(distance));
  }
  put_symbol(self, literals, DEFLATE_END_OF_BLOCK);
}

/* The code lengths of a dynamic block, with runs folded into the symbols 16 to 18. */
typedef struct {
  unsigned literal_count, distance_count, item_count;
  struct {
    uint8_t symbol, extra, extra_bits;
  } items[DEFLATE_LITERAL_CODES + DEFLATE_DISTANCE_CODES];
  code table;
  size_t cost;
} header;

static void plan_header(header *plan, const code *literals, const code *distances) {
  *plan = (header){.literal_count = DEFLATE_LITERAL_CODES, .distance_count = DEFLATE_DISTANCE_CODES};
  while (!literals->lengths[plan->literal_count - 1]) plan->literal_count--;
  while (!distances->lengths[plan->distance_count - 1]) plan->distance_count--;
  uint8_t lengths[RT_COUNT(plan->items)];
  memcpy(lengths, literals->lengths, plan->literal_count);
  memcpy(lengths + plan->literal_count, distances->lengths, plan->distance_count);

  uint32_t counts[DEFLATE_HEADER_CODES] = {0};
  for (unsigned at = 0, total = plan->literal_count + plan->distance_count, run; at < total; at += run) {
    unsigned symbol = lengths[at], shortest = 1, extra_bits = 0;
    for (run = 1; at + run < total && lengths[at + run] == symbol && run < (symbol ? 6 : 138);) run++;
    if (symbol == 0 && run >= 11) {
      symbol = 18, shortest = 11, extra_bits = 7;
    } else if (symbol == 0 && run >= 3) {
      symbol = 17, shortest = 3, extra_bits = 3;
    } else if (run >= 3 && at > 0 && lengths[at - 1] == symbol) {
      symbol = 16, shortest = 3, extra_bits = 2;
    } else {
      run = 1;
    }
    plan->items[plan->item_count].symbol = (uint8_t)symbol;
    plan->items[plan->item_count].extra = (uint8_t)(run - shortest);
    plan->items[plan->item_count++].extra_bits = (uint8_t)extra_bits;
    counts[symbol]++;
    plan->cost += extra_bits;
  }
  rt_huffman_lengths(counts, DEFLATE_HEADER_CODES, 7, plan->table.lengths);
  rt_huffman_codes(plan->table.lengths, DEFLATE_HEADER_CODES, plan->table.codes);
  plan->cost += 14;
  for (int i = 0; i < DEFLATE_HEADER_CODES; i++) plan->cost += 3 + counts[i] * plan->table.lengths[i];
}

static void put_header(compressor *self, const header *plan) {
  unsigned listed = DEFLATE_HEADER_CODES;
  while (listed > 4 && !plan->table.lengths[rt_deflate_header_order[listed - 1]]) listed--;
  put_bits(self, plan->literal_count - 257, 5);
  put_bits(self, plan->distance_count - 1, 5);
  put_bits(self, listed - 4, 4);
  for (unsigned i = 0; i < listed; i++) put_bits(self, plan->table.lengths[rt_deflate_header_order[i]], 3);
  for (unsigned i = 0; i < plan->item_count; i++) {
    put_symbol(self, &plan->table, plan->items[i].symbol);
    put_bits(self, plan->items[i].extra, plan->items[i].extra_bits);
  }
}

static void put_stored(compressor *self, size_t size) {
  put_bits(self, BLOCK_STORED, 2);
  align_to_byte(self);
  put_bits(self, (unsigned)size, 16);
  put_bits(self, ~size & 0xFFFF, 16);
  flush_bytes(self);
  rt_buffer_add(self->output, self->data + self->block_start, size);
}

static void store_all(compressor *self) {
  for (; self->length - self->block_start > MAX_STORED; self->block_start += MAX_STORED) {
    put_bits(self, false, 1);
    put_stored(self, MAX_STORED);
  }
  put_bits(self, true, 1);
  put_stored(self, self->length - self->block_start);
}

static void put_block(compressor *self, bool last) {
  self->literal_counts[DEFLATE_END_OF_BLOCK] = 1;
  code literals = {0}, distances = {0}, fixed_literals, fixed_distances;
  rt_huffman_lengths(self->literal_counts, DEFLATE_LITERAL_CODES, DEFLATE_MAX_BITS, literals.lengths);
  rt_huffman_lengths(self->distance_counts, DEFLATE_DISTANCE_CODES, DEFLATE_MAX_BITS, distances.lengths);
  rt_deflate_fixed_lengths(fixed_literals.lengths, fixed_distances.lengths);
  header plan;
  plan_header(&plan, &literals, &distances);

  size_t dynamic_cost = plan.cost + tokens_cost(self, &literals, &distances);
  size_t fixed_cost = tokens_cost(self, &fixed_literals, &fixed_distances);
  size_t size = self->block_end - self->block_start, stored_cost = 8 * size + 39;
  put_bits(self, last, 1);
  if (size <= MAX_STORED && stored_cost < dynamic_cost && stored_cost < fixed_cost) {
    put_stored(self, size);
  } else if (fixed_cost <= dynamic_cost) {
    put_bits(self, BLOCK_FIXED, 2);
    put_tokens(self, &fixed_literals, &fixed_distances);
  } else {
    put_bits(self, BLOCK_DYNAMIC, 2);
    put_header(self, &plan);
    put_tokens(self, &literals, &distances);
  }
  self->block_start = self->block_end;
  self->token_count = 0;
  memset(self->literal_counts, 0, sizeof self->literal_counts);
  memset(self->distance_counts, 0, sizeof self->distance_counts);
}

static void add_token(compressor *self, token next) {
  if (self->token_count == BLOCK_TOKENS) put_block(self, false);
  self->tokens[self->token_count++] = next;
  self->block_end += next.distance ? next.length : 1;
  self->literal_counts[next.distance ? DEFLATE_END_OF_BLOCK + 1 + length_code(next.length) : next.length]++;
  if (next.distance) self->distance_counts[distance_code(next.distance)]++;
}

/* Enters a position in its chain, and gives the former head. */
static uint32_t remember(compressor *self, size_t at) {
  if (at + HASHED_BYTES > self->length) return 0;
  const uint8_t *bytes = self->data + at;
  uint32_t word = bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
  uint32_t *head = &self->newest[word * 0x9E3779B1u >> (32 - HASH_BITS)], former = *head;
  self->older[at % DEFLATE_WINDOW] = former;
  *head = (uint32_t)at + 1;
  return former;
}

static unsigned common_length(const uint8_t *a, const uint8_t *b, unsigned limit) {
  unsigned length = 0;
  while (length + 8 <= limit && memcmp(a + length, b + length, 8) == 0) length += 8;
  while (length < limit && a[length] == b[length]) length++;
  return length;
}

/* The longest match at this position that beats `rival`; it has no distance if there is none. */
static token find_match(compressor *self, size_t at, unsigned rival) {
  uint32_t candidate = remember(self, at);
  unsigned limit = self->length - at < DEFLATE_MAX_MATCH ? (unsigned)(self->length - at) : DEFLATE_MAX_MATCH;
  unsigned longest = rival >= HASHED_BYTES ? rival : HASHED_BYTES - 1;
  const uint8_t *here = self->data + at;
  token best = {0, 0};
  for (int chain = self->max_chain / (rival >= GOOD_MATCH ? 4 : 1); chain > 0 && candidate && longest < limit; chain--) {
    size_t start = candidate - 1;
    if (at - start >= DEFLATE_WINDOW) break;
    if (self->data[start + longest] == here[longest]) {
      unsigned length = common_length(self->data + start, here, limit);
      if (length > longest) best = (token){(uint16_t)(longest = length), (uint16_t)(at - start)};
      if (length >= NICE_MATCH) break;
    }
    candidate = self->older[start % DEFLATE_WINDOW];
  }
  return best;
}

void rt_deflate(const uint8_t *data, size_t length, int level, rt_buffer *output) {
  compressor *self = rt_alloc_raw(sizeof *self);
  memset(self, 0, offsetof(compressor, older));
  self->data = data;
  self->length = length;
  self->output = output;
  self->max_chain = 1 << level;
  if (level == 0) {
    store_all(self);
    return;
  }
  for (size_t at = 0; at < length;) {
    token match = find_match(self, at, 0);
    size_t remembered = at + 1;
    while (match.distance && match.length < LAZY_LIMIT) {
      token later = find_match(self, remembered++, match.length);
      if (!later.distance) break;
      add_token(self, (token){data[at++], 0});
      match = later;
    }
    add_token(self, match.distance ? match : (token){data[at], 0});
    for (at = self->block_end; remembered < at; remembered++) remember(self, remembered);
  }
  put_block(self, true);
  align_to_byte(self);
}
