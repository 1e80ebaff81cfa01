/* Dictionaries. The index has two slots an entry and probes linearly. A slot
 * holds a key's hash above its entry's number plus one, so probing and growing
 * do not touch the keys. */
#include "internal.h"

enum { MAX_UNINDEXED = 8 };

#define MAX_ENTRIES ((uint32_t)1 << 30)

RT_INLINE size_t index_mask(const rt_dict *dict) { return 2 * (size_t)dict->capacity - 1; }

static void add_to_index(rt_dict *dict, uint64_t slot) {
  size_t mask = index_mask(dict), at = slot >> 32 & mask;
  while (dict->index[at]) at = (at + 1) & mask;
  dict->index[at] = slot;
}

RT_INLINE uint64_t slot_for(rt_value key, size_t number) { return (uint64_t)rt_hash(key) << 32 | (number + 1); }

RT_INLINE uint64_t *find_slot(const rt_dict *dict, rt_value key) {
  uint32_t hash = rt_hash(key);
  for (size_t mask = index_mask(dict), at = hash & mask; dict->index[at]; at = (at + 1) & mask) {
    if (dict->index[at] >> 32 != hash) continue;
    rt_value held = dict->entries[(uint32_t)dict->index[at] - 1].key;
    if (held == key || rt_strings_equal(held, key)) return &dict->index[at];
  }
  return NULL;
}

RT_INLINE rt_entry *find(const rt_dict *dict, rt_value key) {
  if (dict->index) {
    const uint64_t *slot = find_slot(dict, key);
    return slot ? &dict->entries[(uint32_t)*slot - 1] : NULL;
  }
  rt_entry *entries = dict->entries;
  for (size_t at = 0; at < dict->used; at++)
    if (entries[at].key == key) return &entries[at];
  uint32_t hash = rt_hash(key);
  for (size_t at = 0; at < dict->used; at++) {
    rt_value held = entries[at].key;
    if (held != RT_NIL && rt_hash(held) == hash && rt_strings_equal(held, key)) return &entries[at];
  }
  return NULL;
}

/* Always moves to new entries and leaves the old as they were, which is how an
 * iterator finds its place again. */
static __attribute__((noinline)) void make_room(rt_dict *dict) {
  if (dict->count >= MAX_ENTRIES) rt_fail("dictionary has more than %u keys", MAX_ENTRIES);
  uint32_t capacity = 4;
  while (capacity <= dict->count + dict->count / 2 && capacity < MAX_ENTRIES) capacity *= 2;
  rt_entry *entries = rt_alloc(capacity * sizeof *entries);
  size_t index_size = 2 * (size_t)capacity * sizeof(uint64_t);
  uint64_t *index = capacity > MAX_UNINDEXED ? memset(rt_alloc_raw(index_size), 0, index_size) : NULL;
  rt_dict old = *dict;
  *dict = (rt_dict){old.class, entries, index, old.count, 0, capacity, 0};
  for (size_t at = 0; at < old.used; at++)
    if (old.entries[at].key != RT_NIL) entries[dict->used++] = old.entries[at];
  if (!index) return;
  if (old.index && old.used == old.count) {
    for (size_t at = 0; at <= index_mask(&old); at++)
      if (old.index[at]) add_to_index(dict, old.index[at]);
  } else {
    for (size_t at = 0; at < dict->used; at++) add_to_index(dict, slot_for(entries[at].key, at));
  }
}

RT_INLINE rt_dict *new_dict(size_t capacity) {
  rt_dict *dict = rt_alloc_inline(sizeof *dict + capacity * sizeof(rt_entry));
  dict->class = &rt_dict_class;
  dict->entries = (rt_entry *)(dict + 1);
  dict->capacity = (uint32_t)capacity;
  return dict;
}

rt_value rt_dict_new(void) { return rt_object(new_dict(0)); }

rt_value rt_dict_of(size_t count, const rt_value *keys_and_values) {
  size_t direct = count <= MAX_UNINDEXED ? count : 0;
  rt_dict *dict = new_dict(direct);
  dict->count = dict->used = (uint32_t)direct;
  for (size_t at = 0; at < direct; at++)
    dict->entries[at] = (rt_entry){keys_and_values[2 * at], keys_and_values[2 * at + 1]};
  for (size_t at = direct; at < count; at++)
    rt_dict_set(rt_object(dict), keys_and_values[2 * at], keys_and_values[2 * at + 1]);
  return rt_object(dict);
}

/* A short copy is quicker without an index. */
rt_value rt_dict_copy(rt_value self, size_t spare) {
  const rt_dict *from = rt_as_dict(self);
  bool is_short = from->count + spare <= 2 * MAX_UNINDEXED;
  rt_dict *copy = new_dict(is_short ? from->count + spare : 0);
  uint32_t position = 0;
  for (const rt_entry *entry; (entry = rt_dict_next(self, &position));) {
    if (is_short)
      copy->entries[copy->used++] = *entry;
    else
      rt_dict_set(rt_object(copy), entry->key, entry->value);
  }
  copy->count = copy->used;
  return rt_object(copy);
}

rt_value rt_dict_get(rt_value dict, rt_value key) {
  const rt_entry *entry = find(rt_as_dict(dict), key);
  return entry ? entry->value : RT_MISSING;
}

void rt_dict_set(rt_value self, rt_value key, rt_value value) {
  rt_dict *dict = rt_as_dict(self);
  rt_entry *entry = find(dict, key);
  if (entry) {
    entry->value = value;
    return;
  }
  if (dict->used == dict->capacity) make_room(dict);
  if (dict->index) add_to_index(dict, slot_for(key, dict->used));
  dict->entries[dict->used++] = (rt_entry){key, value};
  dict->count++;
}

/* An equal key gives way to the interned one, so that words compare next time. */
RT_INLINE rt_entry *find_noting(rt_value self, rt_value key, uint32_t *position) {
  rt_entry *entry = find(rt_as_dict(self), key);
  if (!entry) return NULL;
  entry->key = key;
  *position = (uint32_t)(entry - rt_as_dict(self)->entries);
  return entry;
}

rt_value rt_index_noting(rt_value receiver, rt_value key, uint32_t *position, rt_site site) {
  if (!rt_is_dict(receiver)) return rt_index(receiver, key, site);
  const rt_entry *entry = find_noting(receiver, key, position);
  return entry ? entry->value : RT_NIL;
}

void rt_set_index_noting(rt_value receiver, rt_value key, rt_value value, uint32_t *position, rt_site site) {
  rt_entry *entry = rt_is_dict(receiver) ? find_noting(receiver, key, position) : NULL;
  if (entry)
    entry->value = value;
  else
    rt_set_index(receiver, key, value, site);
}

/* Moves later slots of the same probe run back, so no tombstone is needed. */
static void remove_from_index(rt_dict *dict, size_t hole) {
  size_t mask = index_mask(dict);
  for (size_t at = (hole + 1) & mask; dict->index[at]; at = (at + 1) & mask) {
    size_t home = dict->index[at] >> 32 & mask;
    if (((at - home) & mask) < ((at - hole) & mask)) continue;
    dict->index[hole] = dict->index[at];
    hole = at;
  }
  dict->index[hole] = 0;
}

void rt_dict_delete(rt_value self, rt_value key) {
  rt_dict *dict = rt_as_dict(self);
  rt_entry *entry = find(dict, key);
  if (!entry) return;
  if (dict->index) remove_from_index(dict, (size_t)(find_slot(dict, key) - dict->index));
  *entry = (rt_entry){0};
  dict->count--;
  while (dict->first < dict->used && dict->entries[dict->first].key == RT_NIL) dict->first++;
  /* Otherwise walking an emptied dictionary would cost what it once held. */
  if (dict->index && dict->count < dict->used / 4) make_room(dict);
}

rt_value rt_first_entry_only(rt_value value) {
  uint32_t position = 0;
  const rt_entry *entry = rt_is_dict(value) ? rt_dict_next(value, &position) : NULL;
  return entry ? rt_dict_of(1, (rt_value[]){entry->key, entry->value}) : value;
}

rt_value rt_dict_get_c(rt_value dict, const char *key) { return rt_dict_get(dict, rt_intern(key, strlen(key))); }

void rt_dict_set_c(rt_value dict, const char *key, rt_value value) {
  rt_dict_set(dict, rt_intern(key, strlen(key)), value);
}
