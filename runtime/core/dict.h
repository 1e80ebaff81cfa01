/* Dictionaries: entries in insertion order, and a hash index over them once
 * they are too many to search one by one. Keys are strings. */
#ifndef RT_DICT_H
#define RT_DICT_H

#include "class.h"

typedef struct {
  rt_value key; /* nil in a deleted entry */
  rt_value value;
} rt_entry;

typedef struct {
  rt_class *class;
  rt_entry *entries;
  uint64_t *index;
  uint32_t count; /* of live entries */
  uint32_t used;  /* of entries, deleted ones included */
  uint32_t capacity;
  uint32_t first; /* no live entry comes before this one */
} rt_dict;

RT_INLINE bool rt_is_dict(rt_value value) { return rt_is(value, &rt_dict_class); }
RT_INLINE rt_dict *rt_as_dict(rt_value value) { return rt_as_object(value); }

rt_value rt_dict_new(void);

/* From `count` distinct keys, each followed by its value. */
rt_value rt_dict_of(size_t count, const rt_value *keys_and_values);

/* A copy that has room for `spare` more entries, if that makes few. */
rt_value rt_dict_copy(rt_value dict, size_t spare);

/* RT_MISSING when the key is absent. */
rt_value rt_dict_get(rt_value dict, rt_value key);
void rt_dict_set(rt_value dict, rt_value key, rt_value value);
void rt_dict_delete(rt_value dict, rt_value key);

/* A dictionary cut down to its first entry; any other value as it is. */
rt_value rt_first_entry_only(rt_value value);

/* Getting and setting, with a string literal of C as the key. */
rt_value rt_dict_get_c(rt_value dict, const char *key);
void rt_dict_set_c(rt_value dict, const char *key, rt_value value);

/* The live entry at or after `*position`, which it advances; NULL at the end. */
RT_INLINE const rt_entry *rt_dict_next(rt_value dict, uint32_t *position) {
  const rt_dict *table = rt_as_dict(dict);
  if (*position < table->first) *position = table->first;
  while (*position < table->used) {
    const rt_entry *entry = &table->entries[(*position)++];
    if (entry->key != RT_NIL) return entry;
  }
  return NULL;
}

#endif
