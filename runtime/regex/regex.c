/* The primitives of lib/regex.tya, which has checked their arguments. */
#include "regex/regex.h"

#include <string.h>

/* The steps that back-references may take in one call. */
enum { BASE_BUDGET = 50000000, BUDGET_PER_BYTE = 200 };

enum { FEW_SLOTS = 20 };

static rt_class program_class;

/* The matches of one call, in order. It points into itself, so it must not be copied. */
typedef struct {
  rx_search search;
  int32_t last_end; /* of the match before, or RX_UNSET */
  int64_t left;     /* how many more are wanted; negative for all */
  bool ascii;
  int32_t counted_bytes, counted_runes;
  int32_t few_slots[FEW_SLOTS];
} scan;

rt_value rtp_regex_compile(rt_value pattern, rt_value flags) {
  static const rt_type type = {.name = "Regex", .sort = RT_BUILTIN};
  rt_link_class(&program_class, &type, RT_KIND_RESOURCE);
  rx_program *program = rt_alloc(sizeof *program);
  program->class = &program_class;
  program->flags = (int)rt_want_int(flags, "flags");
  rx_compile(rx_parse(rt_want_string(pattern, "pattern"), program), program);
  return rt_object(program);
}

static void begin(scan *s, rt_value compiled, rt_value text, bool with_groups, int64_t limit) {
  if (!rt_is(compiled, &program_class)) rt_fail("regex: not a compiled pattern");
  rx_program *program = rt_as_object(compiled);
  const rt_string *string = rt_want_string(text, "regex: text");
  int32_t slots = with_groups ? 2 * (program->groups + 1) : 2;
  s->search = (rx_search){
      .program = program,
      .text = string->data,
      .length = (int32_t)string->length,
      .slots = slots,
      .found = slots <= FEW_SLOTS ? s->few_slots : rt_alloc_raw((size_t)slots * sizeof(int32_t)),
      .budget = BASE_BUDGET + (int64_t)BUDGET_PER_BYTE * string->length,
  };
  s->last_end = RX_UNSET;
  s->left = limit;
  s->ascii = string->runes == string->length;
  s->counted_bytes = s->counted_runes = 0;
}

static bool search_from(rx_search *search, int32_t from) {
  return (search->program->backtracks ? rx_backtrack : rx_simulate)(search, from);
}

static bool search_behind(rx_search *search, int32_t position) {
  uint32_t rune;
  int32_t width = rx_read(search, position, &rune);
  return width > 0 && search_from(search, position + width);
}

/* An empty match right behind another match does not count. */
static bool next_match(scan *s) {
  rx_search *search = &s->search;
  if (s->left == 0) return false;
  s->left--;
  bool found;
  if (s->last_end == RX_UNSET) found = search_from(search, 0);
  else if (search->found[0] == s->last_end) found = search_behind(search, s->last_end);
  else found = search_from(search, s->last_end) && (search->found[1] > s->last_end || search_behind(search, s->last_end));
  if (found) s->last_end = search->found[1];
  return found;
}

/* Offsets must be asked for in rising order. */
static rt_value rune_index(scan *s, int32_t offset) {
  if (s->ascii) return RT_SMALL(offset);
  for (; s->counted_bytes < offset; s->counted_bytes++)
    s->counted_runes += (s->search.text[s->counted_bytes] & 0xC0) != 0x80;
  return RT_SMALL(s->counted_runes);
}

static rt_value text_between(const scan *s, int32_t start, int32_t end) {
  return end == RX_UNSET ? RT_NIL : rt_string_from(s->search.text + start, (size_t)(end - start));
}

static rt_value match_dict(scan *s) {
  static const char *const names[] = {"text", "start", "end", "groups"};
  static rt_value keys[RT_COUNT(names)];
  if (keys[0] == RT_NIL)
    for (size_t i = 0; i < RT_COUNT(names); i++) keys[i] = rt_intern(names[i], strlen(names[i]));
  const int32_t *found = s->search.found;
  rt_value groups = rt_array_new((size_t)s->search.program->groups);
  for (int32_t slot = 2; slot < s->search.slots; slot += 2)
    rt_array_push(groups, text_between(s, found[slot], found[slot + 1]));
  rt_value text = text_between(s, found[0], found[1]);
  rt_value start = rune_index(s, found[0]), end = rune_index(s, found[1]);
  return rt_dict_of(RT_COUNT(keys), (rt_value[]){keys[0], text, keys[1], start, keys[2], end, keys[3], groups});
}

rt_value rtp_regex_test(rt_value compiled, rt_value text) {
  scan s;
  begin(&s, compiled, text, false, 1);
  s.search.any_match = true;
  return rt_bool(next_match(&s));
}

rt_value rtp_regex_find(rt_value compiled, rt_value text) {
  scan s;
  begin(&s, compiled, text, true, 1);
  return next_match(&s) ? match_dict(&s) : RT_NIL;
}

rt_value rtp_regex_find_all(rt_value compiled, rt_value text) {
  scan s;
  begin(&s, compiled, text, true, -1);
  rt_value matches = rt_array_new(0);
  while (next_match(&s)) rt_array_push(matches, match_dict(&s));
  return matches;
}

rt_value rtp_regex_split(rt_value compiled, rt_value text, rt_value most_cuts) {
  scan s;
  begin(&s, compiled, text, false, rt_want_int(most_cuts, "limit"));
  rt_value pieces = rt_array_new(4);
  int32_t done = 0;
  for (; s.search.length > 0 && next_match(&s); done = s.last_end)
    rt_array_push(pieces, text_between(&s, done, s.search.found[0]));
  rt_array_push(pieces, text_between(&s, done, s.search.length));
  return pieces;
}

static RT_NORETURN void invalid_capture(void) {
  rt_fail_as("regex", "invalid_replacement", "regex.replace: invalid replacement capture; write ${1} or $$");
}

/* Reads `{N}`, and gives the position behind it. */
static const char *add_capture(rt_buffer *result, const scan *s, const char *at, const char *end) {
  if (at == end || *at != '{') invalid_capture();
  const char *digits = ++at;
  int32_t group = 0, groups = s->search.program->groups;
  for (; at < end && *at >= '0' && *at <= '9'; at++)
    if (group <= groups) group = group * 10 + (*at - '0');
  if (at == digits || at == end || *at != '}') invalid_capture();
  if (group == 0 || group > groups) rt_fail_as("regex", "unknown_capture", "regex.replace: unknown capture reference");
  const int32_t *span = s->search.found + 2 * group;
  if (span[1] != RX_UNSET) rt_buffer_add(result, s->search.text + span[0], (size_t)(span[1] - span[0]));
  return at + 1;
}

static void add_replacement(rt_buffer *result, const scan *s, const rt_string *replacement) {
  for (const char *at = replacement->data, *end = at + replacement->length; at < end;) {
    if (*at++ != '$') rt_buffer_add_byte(result, at[-1]);
    else if (at < end && *at == '$') rt_buffer_add_byte(result, *at++);
    else at = add_capture(result, s, at, end);
  }
}

rt_value rtp_regex_replace(rt_value compiled, rt_value text, rt_value replacement, rt_value limit) {
  const rt_string *form = rt_want_string(replacement, "replacement");
  scan s;
  begin(&s, compiled, text, memchr(form->data, '$', form->length), rt_want_int(limit, "limit"));
  rt_buffer result;
  rt_buffer_init(&result);
  int32_t done = 0;
  for (; next_match(&s); done = s.last_end) {
    rt_buffer_add(&result, s.search.text + done, (size_t)(s.search.found[0] - done));
    add_replacement(&result, &s, form);
  }
  if (s.last_end == RX_UNSET) return text;
  rt_buffer_add(&result, s.search.text + done, (size_t)(s.search.length - done));
  return rt_buffer_string(&result);
}
