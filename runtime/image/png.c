/* PNG's filters, which replace each byte of a row by its difference from a
 * prediction. `step` is the distance in bytes between neighbouring pixels. */
#include "rt.h"

#include <stdlib.h>
#include <string.h>

enum { NONE, SUB, UP, AVERAGE, PAETH, FILTER_COUNT };

RT_INLINE int predict(int filter, const uint8_t *row, const uint8_t *above, size_t at, size_t step) {
  int left = at >= step ? row[at - step] : 0, up = above[at], corner = at >= step ? above[at - step] : 0;
  switch (filter) {
  case NONE: return 0;
  case SUB: return left;
  case UP: return up;
  case AVERAGE: return (left + up) / 2;
  }
  int from_left = abs(up - corner), from_up = abs(left - corner), from_corner = abs(left + up - 2 * corner);
  return from_left <= from_up && from_left <= from_corner ? left : from_up <= from_corner ? up : corner;
}

static size_t want_width(rt_value value, size_t most) {
  uint64_t width = (uint64_t)rt_want_int(value, "image: width");
  if (width == 0 || width > most) rt_fail("image: width out of range");
  return (size_t)width;
}

static const uint8_t *blank_row(size_t width) { return memset(rt_alloc_raw(width), 0, width); }

/* The rows without their filters and filter bytes; nil for an unknown filter. */
rt_value rtp_image_png_unfilter(rt_value data, rt_value row_bytes, rt_value pixel_bytes) {
  const rt_string *input = rt_want_bytes(data, "image: data");
  size_t width = want_width(row_bytes, input->length), step = want_width(pixel_bytes, width);
  size_t rows = input->length / (width + 1);
  uint8_t *output = rt_alloc_raw(input->length);
  const uint8_t *above = blank_row(width), *line = (const uint8_t *)input->data;
  for (uint8_t *row = output; row < output + rows * width; above = row, row += width, line += width + 1) {
    int filter = line[0];
    if (filter >= FILTER_COUNT) return RT_NIL;
    for (size_t at = 0; at < width; at++) row[at] = (uint8_t)(line[at + 1] + predict(filter, row, above, at, step));
  }
  return rt_bytes_from(output, rows * width);
}

/* The filter that leaves the smallest differences usually compresses best. */
static int best_filter(const uint8_t *row, const uint8_t *above, size_t width, size_t step) {
  size_t costs[FILTER_COUNT] = {0};
  for (size_t at = 0; at < width; at++) {
#pragma GCC unroll 5
    for (int filter = NONE; filter < FILTER_COUNT; filter++) {
      costs[filter] += (size_t)abs((int8_t)(row[at] - predict(filter, row, above, at, step)));
    }
  }
  int best = NONE;
  for (int filter = SUB; filter < FILTER_COUNT; filter++) {
    if (costs[filter] < costs[best]) best = filter;
  }
  return best;
}

/* The rows, each filtered and after a byte that names its filter. */
rt_value rtp_image_png_filter(rt_value data, rt_value row_bytes, rt_value pixel_bytes) {
  const rt_string *input = rt_want_bytes(data, "image: data");
  size_t width = want_width(row_bytes, input->length), step = want_width(pixel_bytes, width);
  size_t rows = input->length / width, size = rows * (width + 1);
  uint8_t *output = rt_alloc_raw(size);
  const uint8_t *above = blank_row(width), *row = (const uint8_t *)input->data;
  for (uint8_t *line = output; line < output + size; above = row, row += width, line += width + 1) {
    int filter = line[0] = (uint8_t)best_filter(row, above, width, step);
    for (size_t at = 0; at < width; at++) line[at + 1] = (uint8_t)(row[at] - predict(filter, row, above, at, step));
  }
  return rt_bytes_from(output, size);
}
