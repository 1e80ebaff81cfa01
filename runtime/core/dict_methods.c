#include "internal.h"

static rt_value checked(rt_value key) {
  if (!rt_is_string(key)) rt_fail("dictionary key must be a string");
  return key;
}

static rt_value dict_len(rt_value self) { return RT_SMALL(rt_as_dict(self)->count); }
static rt_value dict_is_empty(rt_value self) { return rt_bool(rt_as_dict(self)->count == 0); }
static rt_value dict_has(rt_value self, rt_value key) { return rt_bool(rt_dict_get(self, checked(key)) != RT_MISSING); }

static rt_value dict_get(rt_value self, rt_value key, rt_value fallback) {
  rt_value value = rt_dict_get(self, checked(key));
  if (value != RT_MISSING) return value;
  return fallback == RT_MISSING ? RT_NIL : fallback;
}

static rt_value dict_set(rt_value self, rt_value key, rt_value value) {
  rt_dict_set(self, checked(key), value);
  return RT_NIL;
}

static rt_value dict_delete(rt_value self, rt_value key) {
  rt_dict_delete(self, checked(key));
  return RT_NIL;
}

RT_INLINE rt_value list(rt_value self, rt_value (*item_for)(const rt_entry *)) {
  rt_value items = rt_array_new(rt_as_dict(self)->count);
  uint32_t position = 0;
  for (const rt_entry *entry; (entry = rt_dict_next(self, &position));) rt_array_push(items, item_for(entry));
  return items;
}

static rt_value key_of(const rt_entry *entry) { return entry->key; }
static rt_value value_of(const rt_entry *entry) { return entry->value; }
static rt_value pair_of(const rt_entry *entry) { return rt_array_of(2, (rt_value[]){entry->key, entry->value}); }

static rt_value dict_keys(rt_value self) { return list(self, key_of); }
static rt_value dict_values(rt_value self) { return list(self, value_of); }
static rt_value dict_entries(rt_value self) { return list(self, pair_of); }

static rt_value dict_merge_in_place(rt_value self, rt_value other) {
  rt_want_dict(other, "dict.merge: argument");
  uint32_t position = 0;
  for (const rt_entry *entry; (entry = rt_dict_next(other, &position));) rt_dict_set(self, entry->key, entry->value);
  return RT_NIL;
}

static rt_value dict_merge(rt_value self, rt_value other) {
  rt_value merged = rt_dict_copy(self, rt_is_dict(other) ? rt_as_dict(other)->count : 0);
  dict_merge_in_place(merged, other);
  return merged;
}

const rt_function rt_dict_methods[] = {
    RT_METHOD("len", dict_len, 0),
    RT_METHOD("empty?", dict_is_empty, 0),
    RT_METHOD("has?", dict_has, 1),
    RT_METHOD("has", dict_has, 1),
    RT_METHOD_OPTIONAL("get", dict_get, 2, 1),
    RT_METHOD("set", dict_set, 2),
    RT_METHOD("delete", dict_delete, 1),
    RT_METHOD("keys", dict_keys, 0),
    RT_METHOD("values", dict_values, 0),
    RT_METHOD("entries", dict_entries, 0),
    RT_METHOD("merge", dict_merge, 1),
    RT_METHOD("merge!", dict_merge_in_place, 1),
    RT_METHOD("equal?", rt_method_equal, 1),
    RT_ITERABLE_METHODS,
    {0},
};
