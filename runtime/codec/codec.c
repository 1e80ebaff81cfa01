/* Bytes as hexadecimal or Base64 text (RFC 4648), and floats of 32 bits. */
#include "rt.h"

#include <string.h>

static const char base64_digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

rt_value rtp_codec_hex_encode(rt_value value) {
  const rt_string *input = rt_want_string_or_bytes(value, "hex.encode: argument");
  rt_buffer text;
  rt_buffer_init(&text);
  char *out = rt_buffer_reserve(&text, (size_t)input->length * 2);
  for (uint32_t i = 0; i < input->length; i++) {
    unsigned char byte = (unsigned char)input->data[i];
    out[text.length++] = "0123456789abcdef"[byte >> 4];
    out[text.length++] = "0123456789abcdef"[byte & 15];
  }
  return rt_buffer_string(&text);
}

static int hex_value(char digit) {
  int letter = digit | 0x20;
  if (digit >= '0' && digit <= '9') return digit - '0';
  if (letter >= 'a' && letter <= 'f') return letter - 'a' + 10;
  rt_fail("hex.decode: invalid hex digit");
}

rt_value rtp_codec_hex_decode(rt_value value) {
  const rt_string *text = rt_want_string(value, "hex.decode: argument");
  if (text->runes % 2 != 0) rt_fail("hex.decode: odd-length input");
  rt_buffer bytes;
  rt_buffer_init(&bytes);
  char *out = rt_buffer_reserve(&bytes, text->length / 2);
  /* A character of several bytes fails before the pairs can run short. */
  for (uint32_t i = 0; i + 1 < text->length; i += 2) {
    out[bytes.length++] = (char)(hex_value(text->data[i]) << 4 | hex_value(text->data[i + 1]));
  }
  return rt_buffer_bytes(&bytes);
}

rt_value rtp_codec_base64_encode(rt_value value) {
  const rt_string *input = rt_want_string_or_bytes(value, "base64.encode: argument");
  const unsigned char *in = (const unsigned char *)input->data;
  rt_buffer text;
  rt_buffer_init(&text);
  char *out = rt_buffer_reserve(&text, ((size_t)input->length + 2) / 3 * 4);
  for (size_t i = 0; i < input->length; i += 3) {
    size_t left = input->length - i;
    uint32_t group = (uint32_t)(in[i] << 16 | (left > 1 ? in[i + 1] << 8 : 0) | (left > 2 ? in[i + 2] : 0));
    out[text.length++] = base64_digits[group >> 18];
    out[text.length++] = base64_digits[group >> 12 & 63];
    out[text.length++] = left > 1 ? base64_digits[group >> 6 & 63] : '=';
    out[text.length++] = left > 2 ? base64_digits[group & 63] : '=';
  }
  return rt_buffer_string(&text);
}

rt_value rtp_codec_base64_decode(rt_value value) {
  static unsigned char one_more_than[256]; /* each digit's value; zero for other bytes */
  if (!one_more_than['A']) {
    for (int i = 0; i < 64; i++) one_more_than[(int)base64_digits[i]] = (unsigned char)(i + 1);
  }
  const rt_string *text = rt_want_string(value, "base64.decode: argument");
  rt_buffer bytes;
  rt_buffer_init(&bytes);
  char *out = rt_buffer_reserve(&bytes, text->length);
  uint32_t bits = 0, bit_count = 0, characters = text->runes;
  bool padded = false, invalid = false;
  for (uint32_t i = 0; i < text->length; i++) {
    unsigned char c = (unsigned char)text->data[i];
    if (one_more_than[c] && !padded) {
      bits = bits << 6 | (one_more_than[c] - 1u);
      if ((bit_count += 6) >= 8) out[bytes.length++] = (char)(bits >> (bit_count -= 8));
    } else if (c == '=' || c == ' ' || c == '\t' || c == '\r' || c == '\n') {
      padded |= c == '=';
      characters--;
    } else {
      invalid = true;
    }
  }
  if (characters % 4 == 1) rt_fail("base64.decode: invalid length");
  if (invalid) rt_fail("base64.decode: invalid character");
  return rt_buffer_bytes(&bytes);
}

rt_value rtp_codec_float32_bits(rt_value value) {
  float number = (float)rt_want_number(value, "value");
  uint32_t bits;
  memcpy(&bits, &number, sizeof bits);
  return rt_int(bits);
}

rt_value rtp_codec_float32_from_bits(rt_value value) {
  uint32_t bits = (uint32_t)rt_want_int(value, "bits");
  float number;
  memcpy(&number, &bits, sizeof number);
  return rt_float(number);
}
