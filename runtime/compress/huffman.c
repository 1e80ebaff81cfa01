#include "compress/deflate.h"

#include <stdlib.h>
#include <string.h>

const uint8_t rt_deflate_header_order[DEFLATE_HEADER_CODES] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                               11, 4,  12, 3, 13, 2, 14, 1, 15};

void rt_deflate_fixed_lengths(uint8_t literals[DEFLATE_FIXED_LITERAL_CODES], uint8_t distances[DEFLATE_DISTANCE_CODES]) {
  for (int i = 0; i < DEFLATE_FIXED_LITERAL_CODES; i++) literals[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : 8;
  memset(distances, 5, DEFLATE_DISTANCE_CODES);
}

typedef struct {
  uint32_t weight;
  uint16_t symbol, parent, depth;
} node;

static int by_weight(const void *left, const void *right) {
  const node *a = left, *b = right;
  return a->weight != b->weight ? (a->weight < b->weight ? -1 : 1) : a->symbol - b->symbol;
}

/* Joins the sorted leaves into a tree and gives its depth. New nodes arise in
 * order of weight, so the lightest is always at the head of one of two queues. */
static unsigned build_tree(node *nodes, unsigned leaves) {
  unsigned next_leaf = 0, next_joined = leaves, count = leaves, deepest = 0;
  for (; count < 2 * leaves - 1; count++) {
    nodes[count] = (node){0};
    for (int side = 0; side < 2; side++) {
      bool leaf = next_leaf < leaves && (next_joined == count || nodes[next_leaf].weight <= nodes[next_joined].weight);
      node *child = &nodes[leaf ? next_leaf++ : next_joined++];
      child->parent = (uint16_t)count;
      nodes[count].weight += child->weight;
    }
  }
  for (unsigned i = count - 1; i-- > 0;) {
    nodes[i].depth = nodes[nodes[i].parent].depth + 1;
    if (nodes[i].depth > deepest) deepest = nodes[i].depth;
  }
  return deepest;
}

void rt_huffman_lengths(const uint32_t *frequencies, unsigned count, unsigned max_bits, uint8_t *lengths) {
  node nodes[2 * DEFLATE_LITERAL_CODES];
  unsigned leaves = 0;
  for (unsigned i = 0; i < count; i++) {
    if (frequencies[i]) nodes[leaves++] = (node){.weight = frequencies[i], .symbol = (uint16_t)i};
  }
  /* Decoders expect a complete code, which takes two symbols. */
  for (unsigned i = 0; leaves < 2; i++) {
    if (!frequencies[i]) nodes[leaves++] = (node){.weight = 1, .symbol = (uint16_t)i};
  }
  qsort(nodes, leaves, sizeof *nodes, by_weight);

  /* Halving the weights keeps their order and flattens the tree. */
  while (build_tree(nodes, leaves) > max_bits) {
    for (unsigned i = 0; i < leaves; i++) nodes[i].weight = (nodes[i].weight + 1) / 2;
  }
  memset(lengths, 0, count);
  for (unsigned i = 0; i < leaves; i++) lengths[nodes[i].symbol] = (uint8_t)nodes[i].depth;
}

void rt_huffman_codes(const uint8_t *lengths, unsigned count, uint16_t *codes) {
  unsigned counts[DEFLATE_MAX_BITS + 1] = {0}, next[DEFLATE_MAX_BITS + 1] = {0};
  for (unsigned i = 0; i < count; i++) counts[lengths[i]]++;
  for (int bits = 2; bits <= DEFLATE_MAX_BITS; bits++) next[bits] = (next[bits - 1] + counts[bits - 1]) << 1;
  for (unsigned i = 0; i < count; i++) {
    unsigned code = next[lengths[i]]++, reversed = 0;
    for (int bit = 0; bit < lengths[i]; bit++) reversed = reversed << 1 | (code >> bit & 1);
    codes[i] = (uint16_t)reversed;
  }
}
