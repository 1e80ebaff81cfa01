/* JPEG's cosine transform, between a plane of samples and the quantised
 * coefficients of its 8 by 8 blocks. Blocks go row by row. Their coefficients,
 * like the quantisation tables, are in zigzag order, as they are in a file. */
#include "compress/deflate.h"

#include <math.h>

enum { SIDE = 8, BLOCK = 64, MID_LEVEL = 128, SYMBOLS = 256, MAX_CODE_BITS = 16 };

#ifdef RT_GNU_C
typedef float line __attribute__((vector_size(SIDE * sizeof(float))));
#define ADD_SCALED(sum, scale, row) sum += scale * row
#else
typedef struct {
  float cells[SIDE];
} line;
#define ADD_SCALED(sum, scale, row) \
  for (int column = 0; column < SIDE; column++) sum.cells[column] += scale * row.cells[column]
#endif

typedef union {
  line rows[SIDE];
  float cells[BLOCK];
} block;

static block basis, transposed_basis;
static uint8_t zigzag[BLOCK];

static void prepare_tables(void) {
  if (zigzag[1]) return;
  for (int wave = 0; wave < SIDE; wave++) {
    for (int at = 0; at < SIDE; at++) {
      double height = cos((2 * at + 1) * wave * acos(-1) / (2 * SIDE)) * sqrt((wave ? 2.0 : 1.0) / SIDE);
      basis.cells[wave * SIDE + at] = transposed_basis.cells[at * SIDE + wave] = (float)height;
    }
  }
  for (int diagonal = 0, next = 0; diagonal < 2 * SIDE - 1; diagonal++) {
    for (int along = 0; along <= diagonal; along++) {
      int row = diagonal % 2 ? along : diagonal - along, column = diagonal - row;
      if (row < SIDE && column < SIDE) zigzag[next++] = (uint8_t)(row * SIDE + column);
    }
  }
}

static void multiply(const block *left, const block *right, block *product) {
  for (int row = 0; row < SIDE; row++) {
    line sum = {0};
    for (int i = 0; i < SIDE; i++) ADD_SCALED(sum, left->cells[row * SIDE + i], right->rows[i]);
    product->rows[row] = sum;
  }
}

static void transform(block *subject, const block *before, const block *after) {
  block halfway;
  multiply(before, subject, &halfway);
  multiply(&halfway, after, subject);
}

typedef struct {
  size_t width, blocks_wide;
  float steps[BLOCK];
} layout;

static layout want_layout(size_t length, rt_value width, rt_value quantisation) {
  const rt_array *steps = rt_as_array(rt_want_array(quantisation, "image: table"));
  layout plane = {.width = (size_t)rt_want_int(width, "image: width")};
  if (steps->length != BLOCK || plane.width == 0 || plane.width > length || plane.width % SIDE || length % (plane.width * SIDE)) {
    rt_fail("image: a plane must be whole blocks");
  }
  plane.blocks_wide = plane.width / SIDE;
  for (int i = 0; i < BLOCK; i++) plane.steps[i] = (float)rt_want_number(steps->items[i], "image: step");
  prepare_tables();
  return plane;
}

static size_t block_origin(const layout *plane, size_t index) {
  return index / plane->blocks_wide * plane->width * SIDE + index % plane->blocks_wide * SIDE;
}

/* The samples, as bytes. */
rt_value rtp_image_jpeg_samples(rt_value coefficients, rt_value width, rt_value quantisation) {
  const rt_array *input = rt_as_array(rt_want_array(coefficients, "image: coefficients"));
  layout plane = want_layout(input->length, width, quantisation);
  uint8_t *output = rt_alloc_raw(input->length);
  for (size_t index = 0; index < input->length / BLOCK; index++) {
    block subject;
    for (int i = 0; i < BLOCK; i++) subject.cells[zigzag[i]] = (float)rt_small_value(input->items[index * BLOCK + i]) * plane.steps[i];
    transform(&subject, &transposed_basis, &basis);
    uint8_t *origin = output + block_origin(&plane, index);
    for (int i = 0; i < BLOCK; i++) {
      float level = subject.cells[i] + MID_LEVEL + 0.5f;
      origin[i / SIDE * plane.width + i % SIDE] = level >= 255 ? 255 : level > 0 ? (uint8_t)level : 0;
    }
  }
  return rt_bytes_from(output, input->length);
}

/* The coefficients, as an array. No step may be zero. */
rt_value rtp_image_jpeg_coefficients(rt_value samples, rt_value width, rt_value quantisation) {
  const rt_string *input = rt_want_bytes(samples, "image: samples");
  layout plane = want_layout(input->length, width, quantisation);
  rt_value result = rt_array_new(input->length);
  rt_array *output = rt_as_array(result);
  for (size_t index = 0; index < input->length / BLOCK; index++) {
    block subject;
    const uint8_t *origin = (const uint8_t *)input->data + block_origin(&plane, index);
    for (int i = 0; i < BLOCK; i++) subject.cells[i] = (float)(origin[i / SIDE * plane.width + i % SIDE] - MID_LEVEL);
    transform(&subject, &basis, &transposed_basis);
    for (int i = 0; i < BLOCK; i++) {
      float steps = subject.cells[zigzag[i]] / plane.steps[i];
      output->items[output->length++] = rt_int((int)(steps + copysignf(0.5f, steps)));
    }
  }
  return result;
}

/* The length of each symbol's Huffman code, given how often it occurs. One more
 * symbol takes part and is dropped, since JPEG forbids a code of all ones. */
rt_value rtp_image_jpeg_code_lengths(rt_value counts) {
  const rt_array *input = rt_as_array(rt_want_array(counts, "image: counts"));
  uint32_t frequencies[SYMBOLS + 1] = {[SYMBOLS] = 1};
  uint8_t lengths[SYMBOLS + 1];
  for (size_t i = 0; i < SYMBOLS && i < input->length; i++) frequencies[i] = (uint32_t)rt_want_int(input->items[i], "image: count");
  rt_huffman_lengths(frequencies, SYMBOLS + 1, MAX_CODE_BITS, lengths);
  return rt_bytes_from(lengths, SYMBOLS);
}
