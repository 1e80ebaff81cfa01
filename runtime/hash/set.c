/* The index of collections.Set: an array whose size is a power of two, at most
 * half full, and probed linearly. An entry is an integer that holds a hash, and
 * below it a position in the array of members. A member that can change is also
 * entered by its identity, so that it still finds itself afterwards. */
#include "core/internal.h"

enum { POSITION_BITS = 31 };

RT_INLINE uint64_t hash_word(rt_value word) { return word * 0x9E3779B97F4A7C15u >> 33; }

RT_INLINE uint64_t hash_contents(rt_value value) {
  if (rt_is_small(value)) return hash_word(value);
  if (rt_is_string(value)) return rt_hash(value) >> 1;
  int64_t whole;
  if (rt_is_number(value) && rt_whole_value(value, &whole) && whole >= RT_SMALL_MIN && whole <= RT_SMALL_MAX)
    return hash_word(RT_SMALL(whole));
  return (uint64_t)rt_small_value(rtp_hash_contents(value));
}

RT_INLINE bool is_scalar(rt_value value) { return !rt_is_object(value) && !rt_is_array(value); }

RT_INLINE bool can_change(rt_value value) {
  if (!rt_is_object(value)) return rt_is_array(value);
  const rt_class *class = rt_object_class(value);
  if (class->kind != RT_KIND_OBJECT || class->type->sort != RT_RECORD) return rt_is_dict(value) || rt_holds_data(class);
  for (size_t slot = 0; slot < class->details->slot_count; slot++)
    if (!is_scalar(rt_slots(value)[slot])) return true;
  return false;
}

RT_INLINE rt_value look_up(const rt_array *index, const rt_array *members, rt_value value, uint64_t hash) {
  size_t mask = index->length - 1;
  for (size_t slot = hash & mask; index->items[slot] != RT_NIL; slot = (slot + 1) & mask) {
    uint64_t position = (uint64_t)rt_small_value(index->items[slot]) ^ hash << POSITION_BITS;
    if (position >= members->length) continue;
    rt_value member = members->items[position];
    if (rt_is_small(member & value) ? member == value : rt_equal(member, value, rt_here)) return RT_SMALL(position);
  }
  return RT_NIL;
}

RT_INLINE rt_value find(const rt_array *index, const rt_array *members, rt_value value, uint64_t hash) {
  rt_value position = look_up(index, members, value, hash);
  return position == RT_NIL && can_change(value) ? look_up(index, members, value, hash_word(value)) : position;
}

RT_INLINE void enter(rt_array *index, uint64_t hash, size_t position) {
  size_t mask = index->length - 1, slot = hash & mask;
  while (index->items[slot] != RT_NIL) slot = (slot + 1) & mask;
  index->items[slot] = RT_SMALL(hash << POSITION_BITS | position);
}

/* Gives the number of entries that it took. */
RT_INLINE int enter_member(rt_array *index, rt_value value, uint64_t hash, size_t position) {
  enter(index, hash, position);
  if (!can_change(value)) return 1;
  enter(index, hash_word(value), position);
  return 2;
}

/* The position of a member, or nil. */
rt_value rtp_hash_find(rt_value index, rt_value members, rt_value value) {
  return find(rt_as_array(index), rt_as_array(members), value, hash_contents(value));
}

/* Enters a value that is about to be pushed to the members, unless it is one.
 * Gives the number of entries that it took. */
rt_value rtp_hash_enter(rt_value index, rt_value members, rt_value value) {
  uint64_t hash = hash_contents(value);
  if (find(rt_as_array(index), rt_as_array(members), value, hash) != RT_NIL) return RT_SMALL(0);
  return RT_SMALL(enter_member(rt_as_array(index), value, hash, rt_as_array(members)->length));
}

/* A new index of the members with room for as many again, and its number of entries. */
rt_value rtp_hash_index(rt_value member_array) {
  const rt_array *members = rt_as_array(member_array);
  size_t needed = members->length, size = 16, filled = 0;
  for (size_t position = 0; position < members->length; position++) needed += can_change(members->items[position]);
  while (size < 4 * needed) size *= 2;
  rt_value index = rt_array_new(size);
  rt_as_array(index)->length = (uint32_t)size;
  for (size_t position = 0; position < members->length; position++) {
    rt_value member = members->items[position];
    filled += (size_t)enter_member(rt_as_array(index), member, hash_contents(member), position);
  }
  return rt_array_of(2, (rt_value[]){index, RT_SMALL(filled)});
}
