/* The primitives of lib/csv.tya: RFC 4180 records to arrays of strings, and back. */
#include "rt.h"

#include <string.h>

typedef struct {
  const char *start, *at, *end;
  const rt_string *separator; /* one character, so up to four bytes */
  rt_value on_failure;
  rt_value names; /* of the header, once it is read; otherwise nil */
  bool *nameless; /* by column of the header: whether a dictionary has no key left for it */
} reader;

static RT_NORETURN void fail_at(const reader *r, const char *place, rt_value what) {
  rt_value before = rt_string_from(r->start, (size_t)(place - r->start));
  rt_raise(rt_call2(r->on_failure, rt_here, what, before), rt_here);
}

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }

static bool is_separator(const rt_string *separator, const char *at, const char *end) {
  if (*at != separator->data[0]) return false;
  if (separator->length == 1) return true;
  return (size_t)(end - at) >= separator->length && memcmp(at, separator->data, separator->length) == 0;
}

static const char *field_end(const rt_string *separator, const char *at, const char *end) {
  while (at < end && !is_line_end(*at) && !is_separator(separator, at, end)) at++;
  return at;
}

/* Text between the closing quote and the separator is kept, as spreadsheets keep it. */
static rt_value read_quoted_field(reader *r) {
  rt_buffer field;
  rt_buffer_init(&field);
  for (const char *at = r->at + 1;;) {
    const char *quote = memchr(at, '"', (size_t)(r->end - at));
    if (!quote) fail_at(r, r->at, rt_string_from_c("unterminated quoted field"));
    bool doubled = quote + 1 < r->end && quote[1] == '"';
    rt_buffer_add(&field, at, (size_t)(quote - at) + doubled);
    at = quote + 1 + doubled;
    if (!doubled) {
      r->at = field_end(r->separator, at, r->end);
      rt_buffer_add(&field, at, (size_t)(r->at - at));
      return rt_buffer_string(&field);
    }
  }
}

static rt_value read_field(reader *r) {
  const char *first = r->at;
  if (first < r->end && *first == '"') return read_quoted_field(r);
  r->at = field_end(r->separator, first, r->end);
  return rt_string_from(first, (size_t)(r->at - first));
}

/* Spreadsheets pad records with empty cells, and dropping those loses nothing. */
static void require_key(const reader *r, size_t column, rt_value field, const char *place) {
  if (rt_as_string(field)->length == 0) return;
  if (column >= rt_as_array(r->names)->length) fail_at(r, place, rt_string_from_c("more fields than the header has"));
  if (r->nameless[column]) fail_at(r, place, rt_string_from_c("a field under a repeated empty header name"));
}

static rt_value read_record(reader *r, size_t likely_width) {
  rt_value record = rt_array_new(likely_width);
  for (;; r->at += r->separator->length) {
    const char *place = r->at;
    rt_value field = read_field(r);
    if (r->names != RT_NIL) require_key(r, rt_as_array(record)->length, field, place);
    rt_array_push(record, field);
    if (r->at == r->end || is_line_end(*r->at)) return record;
  }
}

/* Of several columns without a name, a dictionary keeps the last. */
static void take_header(reader *r, rt_value record, const char *place) {
  const rt_array *names = rt_as_array(record);
  rt_value seen = rt_dict_new();
  r->names = record;
  r->nameless = rt_alloc(names->length * sizeof *r->nameless);
  for (size_t column = names->length; column-- > 0;) {
    rt_value name = names->items[column];
    size_t known = rt_as_dict(seen)->count;
    rt_dict_set(seen, name, RT_TRUE);
    r->nameless[column] = rt_as_dict(seen)->count == known;
    if (r->nameless[column] && rt_as_string(name)->length > 0)
      fail_at(r, place, rt_add(rt_string_from_c("the header repeats the name "), rt_builtin_inspect(name, rt_here), rt_here));
  }
}

/* `on_failure(what, text_before)` gives the error to raise. With a header, blank
 * lines are skipped, and a field that its dictionary could not hold is a failure. */
rt_value rtp_csv_parse(rt_value text, rt_value separator, rt_value has_header, rt_value on_failure) {
  const rt_string *source = rt_want_string(text, "csv.parse: text");
  reader r = {source->data, source->data, source->data + source->length, rt_want_string(separator, "csv: separator"),
              on_failure, RT_NIL, NULL};
  rt_value records = rt_array_new(0);
  size_t width = 1;
  while (r.at < r.end) {
    if (!rt_truthy(has_header) || !is_line_end(*r.at)) {
      const char *place = r.at;
      rt_value record = read_record(&r, width);
      if (rt_truthy(has_header) && r.names == RT_NIL) take_header(&r, record, place);
      width = rt_as_array(record)->length;
      rt_array_push(records, record);
    }
    if (r.at < r.end && *r.at++ == '\r' && r.at < r.end && *r.at == '\n') r.at++;
  }
  return records;
}

/* The end of the quoted part of a field, or of the text if that comes first. */
static const char *past_quotes(const char *at, const char *end) {
  while (at < end && *at == '"') {
    const char *quote = memchr(at + 1, '"', (size_t)(end - at - 1));
    at = quote ? quote + 1 : end;
  }
  return at;
}

/* For a text that goes on: [its whole records, the rest, the lines of the first].
 * A return at the very end may be half of a line end. */
rt_value rtp_csv_split(rt_value text, rt_value separator) {
  const rt_string *source = rt_want_string(text, "csv: text"), *between = rt_want_string(separator, "csv: separator");
  const char *at = source->data, *end = at + source->length, *whole = at;
  while ((at = field_end(between, past_quotes(at, end), end)) < end) {
    if (!is_line_end(*at)) {
      at += between->length;
    } else if (*at == '\r' && at + 1 == end) {
      break;
    } else {
      whole = at += *at == '\r' && at[1] == '\n' ? 2 : 1;
    }
  }
  size_t lines = 0;
  for (at = source->data; at < whole; at++) lines += *at == '\n' || (*at == '\r' && at[1] != '\n');
  rt_value parts[] = {rt_string_from(source->data, (size_t)(whole - source->data)), rt_string_from(whole, (size_t)(end - whole)),
                      RT_SMALL(lines)};
  return rt_array_of(RT_COUNT(parts), parts);
}

static void write_field(rt_buffer *text, rt_value value, const rt_string *separator) {
  if (!rt_is_string(value)) rt_fail("csv.dump: row values must be strings");
  const rt_string *field = rt_as_string(value);
  const char *end = field->data + field->length;
  if (field_end(separator, field->data, end) == end && !memchr(field->data, '"', field->length)) {
    rt_buffer_add(text, field->data, field->length);
    return;
  }
  rt_buffer_add_byte(text, '"');
  for (const char *at = field->data; at < end; at++) {
    if (*at == '"') rt_buffer_add_byte(text, '"');
    rt_buffer_add_byte(text, *at);
  }
  rt_buffer_add_byte(text, '"');
}

rt_value rtp_csv_format(rt_value records, rt_value separator) {
  const rt_array *rows = rt_as_array(rt_want_array(records, "csv.dump: rows"));
  const rt_string *between = rt_want_string(separator, "csv: separator");
  rt_buffer text;
  rt_buffer_init(&text);
  for (uint32_t row = 0; row < rows->length; row++) {
    const rt_array *fields = rt_as_array(rt_want_array(rows->items[row], "csv.dump: each row"));
    for (uint32_t column = 0; column < fields->length; column++) {
      if (column > 0) rt_buffer_add(&text, between->data, between->length);
      write_field(&text, fields->items[column], between);
    }
    rt_buffer_add_byte(&text, '\n');
  }
  return rt_buffer_string(&text);
}
