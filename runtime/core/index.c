/* `receiver[index]`, read and written. */
#include <math.h>

#include "internal.h"

static RT_NORETURN void refuse_index(rt_value index, const char *kind, const char *complaint) {
  char *message = rt_alloc_raw(strlen(kind) + strlen(complaint) + 1);
  rt_fail_operand(strcat(strcpy(message, kind), complaint), "index", index);
}

/* A whole float too large for an integer is past the end of everything. */
static uint64_t position_of(rt_value index, const char *kind) {
  int64_t position;
  if (!rt_whole_value(index, &position)) {
    double real = rt_is_float(index) ? rt_number_value(index) : NAN;
    if (!isfinite(real) || real != trunc(real)) refuse_index(index, kind, " index must be int");
    position = real < 0 ? -1 : INT64_MAX;
  }
  if (position < 0) rt_fail_operand("negative indexes are invalid", "index", index);
  return (uint64_t)position;
}

static rt_value key_of(rt_value index, const char *kind) {
  if (!rt_is_string(index)) refuse_index(index, kind, " index must be string");
  return index;
}

RT_INLINE rt_value or_nil(rt_value value) { return value == RT_MISSING ? RT_NIL : value; }

static rt_value string_item(rt_string *string, uint64_t position) {
  return position < string->runes ? rt_letter(string, (size_t)position) : RT_NIL;
}

static __attribute__((noinline)) rt_value index_slowly(rt_value receiver, rt_value index, rt_site site) {
  rt_here = site;
  switch (rt_kind_of(receiver)) {
  case RT_KIND_ARRAY: {
    uint64_t position = position_of(index, "array");
    return position < rt_as_array(receiver)->length ? rt_as_array(receiver)->items[position] : RT_NIL;
  }
  case RT_KIND_STRING: return string_item(rt_as_string(receiver), position_of(index, "string"));
  case RT_KIND_BYTES: {
    uint64_t position = position_of(index, "bytes");
    const rt_string *storage = rt_as_bytes(receiver);
    return position < storage->length ? RT_SMALL((unsigned char)storage->data[position]) : RT_NIL;
  }
  case RT_KIND_DICT: return or_nil(rt_dict_get(receiver, key_of(index, "dictionary")));
  case RT_KIND_ERROR:
  case RT_KIND_CLASS:
  case RT_KIND_OBJECT: return or_nil(rt_get_named(receiver, key_of(index, rt_kind_name(receiver))));
  default: rt_fail("cannot index %s", rt_kind_name(receiver));
  }
}

rt_value rt_index(rt_value receiver, rt_value index, rt_site site) {
  if (rt_is_small(index)) {
    uint64_t position = (uint64_t)rt_small_value(index);
    if (rt_is_array(receiver)) {
      if (position < rt_as_array(receiver)->length) return rt_as_array(receiver)->items[position];
    } else if (rt_is_string(receiver)) {
      if (position < rt_as_string(receiver)->runes) return rt_letter(rt_as_string(receiver), (size_t)position);
    } else if (rt_is_bytes(receiver) && position < rt_as_bytes(receiver)->length) {
      return RT_SMALL((unsigned char)rt_as_bytes(receiver)->data[position]);
    }
  } else if (rt_is_string(index) && rt_is_dict(receiver)) {
    return or_nil(rt_dict_get(receiver, index));
  }
  return index_slowly(receiver, index, site);
}

void rt_set_index(rt_value receiver, rt_value index, rt_value value, rt_site site) {
  rt_here = site;
  if (rt_is_dict(receiver) && rt_is_string(index)) {
    rt_dict_set(receiver, index, value);
  } else if (rt_is_array(receiver)) {
    uint64_t position = position_of(index, "array");
    if (position >= rt_as_array(receiver)->length) rt_fail_operand("array index out of range", "index", index);
    rt_array_own(rt_as_array(receiver));
    rt_as_array(receiver)->items[position] = value;
  } else if (rt_is_dict(receiver)) {
    rt_dict_set(receiver, key_of(index, "dictionary"), value);
  } else if (rt_kind_of(receiver) == RT_KIND_OBJECT || rt_is_class(receiver)) {
    rt_set_named(receiver, key_of(index, "object"), value);
  } else {
    rt_fail("cannot assign to an index of %s", rt_kind_name(receiver));
  }
}

void rt_slice_bounds(rt_value from, rt_value to, size_t length, const char *what, size_t bounds[2]) {
  int64_t start = rt_small_value(from), end = rt_small_value(to);
  if (!rt_is_small(from & to) && (!rt_whole_value(from, &start) || !rt_whole_value(to, &end)))
    rt_fail("%s indexes must be integers", what);
  if (start < 0 || end < 0) rt_fail("%s does not support negative indexes", what);
  if (start > end || (uint64_t)end > length) rt_fail("%s index out of range", what);
  bounds[0] = (size_t)start;
  bounds[1] = (size_t)end;
}
