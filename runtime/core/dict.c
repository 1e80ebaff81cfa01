/* Dictionaries. The index has two slots an entry and probes linearly. A slot
 * holds a key's hash above its entry's number plus one, so probing and growing
 * do not touch the keys. Every key that is held has its hash.
 *
 * The keys of a large dictionary lie all over the heap, and reading one would be
 * a third miss of the cache. So its index is followed by a copy of each short key. */
#include "internal.h"

enum { FIRST_CAPACITY = 2, MAX_UNINDEXED = 8, MAX_SHORT_KEY = 15, MIN_COPYING = 16384 };

#define MAX_ENTRIES ((uint32_t)1 << 30)

typedef struct {
  uint64_t head, tail;
} key_copy;

RT_INLINE size_t index_mask(const rt_dict *dict) { return 2 * (size_t)dict->capacity - 1; }
RT_INLINE bool has_copies(const rt_dict *dict) { return dict->capacity >= MIN_COPYING; }
RT_INLINE key_copy *copies_of(const rt_dict *dict) { return (key_copy *)(dict->index + 2 * (size_t)dict->capacity); }

/* The two ends of a short key overlap, and the length takes a byte that both have. */
RT_INLINE key_copy copy_of(const rt_string *key) {
  size_t length = key->length;
  if (length > MAX_SHORT_KEY) return (key_copy){0, MAX_SHORT_KEY + 1};
  if (length < 8) return (key_copy){rt_load_few_bytes(key->data, length), length};
  return (key_copy){rt_load_bytes(key->data, 8), (rt_load_bytes(key->data + length - 8, 8) & ~(uint64_t)255) | length};
}

static void add_to_index(rt_dict *dict, uint64_t slot) {
  size_t mask = index_mask(dict), at = slot >> 32 & mask;
  while (dict->index[at]) at = (at + 1) & mask;
  dict->index[at] = slot;
}

RT_INLINE uint64_t slot_for(rt_value key, size_t number) { return (uint64_t)rt_as_string(key)->hash << 32 | (number + 1); }

/* For keys whose hashes agree, so that their texts nearly always do. */
RT_INLINE bool same_key(rt_value held, rt_value key) {
  const rt_string *a = rt_as_string(held), *b = rt_as_string(key);
  return held == key || (a->length == b->length && rt_same_bytes(a->data, b->data, b->length));
}

RT_INLINE bool holds(const rt_dict *dict, size_t number, rt_value key, bool by_copy) {
  if (!by_copy) return same_key(dict->entries[number].key, key);
  const key_copy *held = &copies_of(dict)[number];
  if (dict->entries[number].key == key) return true;
  key_copy wanted = copy_of(rt_as_string(key));
  return held->head == wanted.head && held->tail == wanted.tail;
}

RT_INLINE uint64_t *find_slot(const rt_dict *dict, rt_value key, bool by_copy) {
  uint32_t hash = rt_as_string(key)->hash;
  for (size_t mask = index_mask(dict), at = hash & mask; dict->index[at]; at = (at + 1) & mask)
    if (dict->index[at] >> 32 == hash && holds(dict, (uint32_t)dict->index[at] - 1, key, by_copy)) return &dict->index[at];
  return NULL;
}

RT_INLINE rt_entry *find_hashed(const rt_dict *dict, rt_value key, bool by_copy) {
  if (dict->index) {
    const uint64_t *slot = find_slot(dict, key, by_copy);
    return slot ? &dict->entries[(uint32_t)*slot - 1] : NULL;
  }
  uint32_t hash = rt_as_string(key)->hash;
  for (rt_entry *entry = dict->entries, *end = entry + dict->used; entry < end; entry++)
    if (entry->key != RT_NIL && rt_as_string(entry->key)->hash == hash && same_key(entry->key, key)) return entry;
  return NULL;
}

static __attribute__((noinline)) rt_entry *find(const rt_dict *dict, rt_value key) {
  rt_hash(key);
  return find_hashed(dict, key, has_copies(dict) && rt_as_string(key)->length <= MAX_SHORT_KEY);
}

/* Then finding it calls nothing, and so saves no register. */
RT_INLINE bool is_easy(const rt_dict *dict, rt_value key) {
  return RT_LIKELY(rt_as_string(key)->hash != 0 && rt_as_string(key)->length <= 16 && !has_copies(dict));
}

/* Always moves to new entries and leaves the old as they were, which is how an
 * iterator finds its place again. */
static __attribute__((noinline)) void make_room(rt_dict *dict) {
  if (dict->count >= MAX_ENTRIES) rt_fail("dictionary has more than %u keys", MAX_ENTRIES);
  uint32_t capacity = 4;
  while (capacity <= dict->count + dict->count / 2 && capacity < MAX_ENTRIES) capacity *= 2;
  rt_entry *entries = rt_alloc(capacity * sizeof *entries);
  size_t index_size = 2 * (size_t)capacity * sizeof(uint64_t);
  size_t copies_size = capacity >= MIN_COPYING ? capacity * sizeof(key_copy) : 0;
  uint64_t *index = capacity > MAX_UNINDEXED ? memset(rt_alloc_raw(index_size + copies_size), 0, index_size) : NULL;
  rt_dict old = *dict;
  *dict = (rt_dict){old.class, entries, index, old.count, 0, capacity, 0};
  for (size_t at = 0; at < old.used; at++) {
    if (old.entries[at].key == RT_NIL) continue;
    if (copies_size > 0)
      copies_of(dict)[dict->used] = has_copies(&old) ? copies_of(&old)[at] : copy_of(rt_as_string(old.entries[at].key));
    entries[dict->used++] = old.entries[at];
  }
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

/* Hardly a dictionary stays empty. */
rt_value rt_dict_new(void) { return rt_object(new_dict(FIRST_CAPACITY)); }

rt_value rt_dict_of(size_t count, const rt_value *keys_and_values) {
  size_t direct = count <= MAX_UNINDEXED ? count : 0;
  rt_dict *dict = new_dict(count == 0 ? FIRST_CAPACITY : direct);
  dict->count = dict->used = (uint32_t)direct;
  for (size_t at = 0; at < direct; at++) {
    rt_hash(keys_and_values[2 * at]);
    dict->entries[at] = (rt_entry){keys_and_values[2 * at], keys_and_values[2 * at + 1]};
  }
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

RT_INLINE rt_value value_of(const rt_entry *entry) { return entry ? entry->value : RT_MISSING; }

static __attribute__((noinline)) rt_value get_slowly(const rt_dict *dict, rt_value key) { return value_of(find(dict, key)); }

rt_value rt_dict_get(rt_value self, rt_value key) {
  const rt_dict *dict = rt_as_dict(self);
  return is_easy(dict, key) ? value_of(find_hashed(dict, key, false)) : get_slowly(dict, key);
}

static __attribute__((noinline)) void add(rt_dict *dict, rt_value key, rt_value value) {
  if (dict->used == dict->capacity) make_room(dict);
  if (dict->index) add_to_index(dict, slot_for(key, dict->used));
  if (has_copies(dict)) copies_of(dict)[dict->used] = copy_of(rt_as_string(key));
  dict->entries[dict->used++] = (rt_entry){key, value};
  dict->count++;
}

RT_INLINE void put(rt_dict *dict, rt_entry *entry, rt_value key, rt_value value) {
  if (entry)
    entry->value = value;
  else
    add(dict, key, value);
}

static __attribute__((noinline)) void set_slowly(rt_dict *dict, rt_value key, rt_value value) { put(dict, find(dict, key), key, value); }

void rt_dict_set(rt_value self, rt_value key, rt_value value) {
  rt_dict *dict = rt_as_dict(self);
  if (is_easy(dict, key))
    put(dict, find_hashed(dict, key, false), key, value);
  else
    set_slowly(dict, key, value);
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
  if (dict->index) remove_from_index(dict, (size_t)(find_slot(dict, entry->key, false) - dict->index));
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
