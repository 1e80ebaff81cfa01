/* The gzip (RFC 1952) and zlib (RFC 1950) wrappings of a DEFLATE stream. */
#include "compress/deflate.h"

#include <string.h>

enum { GZIP_HEADER_CRC = 2, GZIP_EXTRA = 4, GZIP_NAME = 8, GZIP_COMMENT = 16, GZIP_RESERVED = 0xE0 };
enum { METHOD_DEFLATE = 8, ZLIB_DICTIONARY = 32, MAX_OUTPUT = 1 << 30, MAX_UNCOUNTED = 32 << 20 };

/* No name, no time and no system, so that the output is the same everywhere. */
static const uint8_t gzip_header[] = {0x1F, 0x8B, METHOD_DEFLATE, 0, 0, 0, 0, 0, 0, 0xFF};
static const uint8_t zlib_header[] = {0x78, 0x9C};

static uint32_t load_little_endian(const uint8_t *bytes) {
  return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static void add_little_endian(rt_buffer *output, uint32_t word) {
  for (int i = 0; i < 4; i++) rt_buffer_add_byte(output, (char)(word >> 8 * i));
}

/* tables[n] is the effect of a byte that n more bytes follow. */
uint32_t rt_crc32(const uint8_t *data, size_t length) {
  static uint32_t tables[8][256];
  if (!tables[0][1]) {
    for (uint32_t byte = 0; byte < 256; byte++) {
      uint32_t crc = byte;
      for (int bit = 1; bit <= 64; bit++) {
        crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320u : 0);
        if (bit % 8 == 0) tables[bit / 8 - 1][byte] = crc;
      }
    }
  }
  uint32_t crc = ~0u;
  for (; length >= 8; length -= 8, data += 8) {
    crc ^= load_little_endian(data);
    crc = tables[7][crc & 255] ^ tables[6][crc >> 8 & 255] ^ tables[5][crc >> 16 & 255] ^ tables[4][crc >> 24] ^
          tables[3][data[4]] ^ tables[2][data[5]] ^ tables[1][data[6]] ^ tables[0][data[7]];
  }
  for (; length > 0; length--) crc = tables[0][(crc ^ *data++) & 255] ^ crc >> 8;
  return ~crc;
}

uint32_t rt_adler32(const uint8_t *data, size_t length) {
  enum { MODULUS = 65521, SAFE_RUN = 5552 };
  uint32_t low = 1, high = 0;
  while (length > 0) {
    size_t run = length < SAFE_RUN ? length : SAFE_RUN;
    for (length -= run; run > 0; run--) high += low += *data++;
    low %= MODULUS;
    high %= MODULUS;
  }
  return high << 16 | low;
}

static const uint8_t *octets(const rt_string *string) { return (const uint8_t *)string->data; }

rt_value rtp_compress_crc32(rt_value value) {
  const rt_string *input = rt_want_string_or_bytes(value, "compress.crc32: value");
  return rt_int(rt_crc32(octets(input), input->length));
}

rt_value rtp_compress_gzip(rt_value value) {
  const rt_string *input = rt_want_string_or_bytes(value, "compress.gzip: value");
  rt_buffer output;
  rt_buffer_init(&output);
  rt_buffer_add(&output, gzip_header, sizeof gzip_header);
  rt_deflate(octets(input), input->length, DEFLATE_DEFAULT_LEVEL, &output);
  add_little_endian(&output, rt_crc32(octets(input), input->length));
  add_little_endian(&output, input->length);
  return rt_buffer_bytes(&output);
}

/* A nil level is the default one. */
rt_value rtp_compress_zlib(rt_value value, rt_value level) {
  int64_t effort = level == RT_NIL ? DEFLATE_DEFAULT_LEVEL : rt_want_int(level, "compress.zlib: level");
  if (effort < 0 || effort > DEFLATE_MAX_LEVEL) rt_fail("compress.zlib: level out of range");
  const rt_string *input = rt_want_string_or_bytes(value, "compress.zlib: value");
  rt_buffer output;
  rt_buffer_init(&output);
  rt_buffer_add(&output, zlib_header, sizeof zlib_header);
  rt_deflate(octets(input), input->length, (int)effort, &output);
  add_little_endian(&output, __builtin_bswap32(rt_adler32(octets(input), input->length)));
  return rt_buffer_bytes(&output);
}

typedef struct {
  const uint8_t *next, *end;
  size_t limit;
  rt_buffer output;
} unpacker;

static void require(bool valid) {
  if (!valid) rt_fail_as("compress", "invalid_data", "compress: invalid compressed data");
}

static const uint8_t *skip(unpacker *self, size_t count) {
  require((size_t)(self->end - self->next) >= count);
  self->next += count;
  return self->next - count;
}

/* False when the output would pass the limit. */
static bool unpack_stream(unpacker *self) {
  rt_inflate_result result = rt_inflate(&self->next, self->end, self->limit, &self->output);
  require(result != RT_INFLATE_INVALID);
  return result == RT_INFLATE_DONE;
}

static void skip_gzip_header(unpacker *self) {
  const uint8_t *header = skip(self, sizeof gzip_header);
  require(memcmp(header, gzip_header, 3) == 0 && !(header[3] & GZIP_RESERVED));
  if (header[3] & GZIP_EXTRA) {
    const uint8_t *size = skip(self, 2);
    skip(self, size[0] | (size_t)size[1] << 8);
  }
  for (int field = GZIP_NAME; field <= GZIP_COMMENT; field *= 2) {
    while (header[3] & field && *skip(self, 1)) continue;
  }
  if (header[3] & GZIP_HEADER_CRC) {
    uint32_t crc = rt_crc32(header, (size_t)(self->next - header));
    const uint8_t *stored = skip(self, 2);
    require((crc & 0xFFFF) == (stored[0] | (uint32_t)stored[1] << 8));
  }
}

/* All the members, joined. What follows them without a member's mark is padding. */
static bool unpack_gzip(unpacker *self) {
  do {
    size_t start = self->output.length;
    skip_gzip_header(self);
    if (!unpack_stream(self)) return false;
    const uint8_t *trailer = skip(self, 8), *data = (const uint8_t *)self->output.data;
    size_t size = self->output.length - start;
    require(!data || load_little_endian(trailer) == rt_crc32(data + start, size));
    require(load_little_endian(trailer + 4) == size);
  } while (self->next < self->end && *self->next == gzip_header[0]);
  return true;
}

static bool unpack_zlib(unpacker *self) {
  const uint8_t *header = skip(self, sizeof zlib_header);
  require((header[0] & 0x8F) == METHOD_DEFLATE && (header[0] << 8 | header[1]) % 31 == 0);
  require(!(header[1] & ZLIB_DICTIONARY));
  if (!unpack_stream(self)) return false;
  uint32_t stored = __builtin_bswap32(load_little_endian(skip(self, 4)));
  require(!self->output.data || stored == rt_adler32((const uint8_t *)self->output.data, self->output.length));
  return true;
}

static void start_unpacking(unpacker *self, const rt_string *input, size_t limit) {
  self->next = octets(input);
  self->end = self->next + input->length;
  self->limit = limit;
  rt_buffer_init(&self->output);
}

/* Gives at most `limit` bytes, and never more than 1 GiB. Large data is counted
 * before it is kept, so refusing it takes no memory. */
static rt_value unpack(bool (*format)(unpacker *), const rt_string *input, rt_value limit_value) {
  uint64_t wanted = (uint64_t)rt_want_int(limit_value, "compress: limit");
  size_t limit = wanted < MAX_OUTPUT ? (size_t)wanted : MAX_OUTPUT;
  unpacker self;
  start_unpacking(&self, input, limit < MAX_UNCOUNTED ? limit : MAX_UNCOUNTED);
  if (format(&self)) return rt_buffer_bytes(&self.output);
  start_unpacking(&self, input, limit);
  self.output.data = NULL;
  if (limit <= MAX_UNCOUNTED || !format(&self))
    rt_fail_as("compress", "too_large", "compress: decompressed data is larger than %lu bytes", (unsigned long)limit);
  size_t size = self.output.length;
  start_unpacking(&self, input, limit);
  rt_buffer_reserve(&self.output, size + DEFLATE_MAX_MATCH);
  format(&self);
  return rt_buffer_bytes(&self.output);
}

rt_value rtp_compress_gunzip(rt_value value, rt_value limit) {
  return unpack(unpack_gzip, rt_want_string_or_bytes(value, "compress.gunzip: value"), limit);
}

rt_value rtp_compress_unzlib(rt_value value, rt_value limit) {
  return unpack(unpack_zlib, rt_want_string_or_bytes(value, "compress.unzlib: value"), limit);
}
