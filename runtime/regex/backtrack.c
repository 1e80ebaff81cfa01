/* Runs a program with back-references by trying one way after another. That can
 * take exponential time, so each step is paid for from the search's budget. */
#include "regex/regex.h"

#include <string.h>

enum { MAX_DETOURS = 1 << 23 };

/* A way not yet tried; or with `slot` set, a slot and the position to put back. */
typedef struct {
  int32_t slot, instruction, position;
} detour;

typedef struct {
  rx_search *search;
  int32_t *slots;
  detour *detours;
  size_t count, capacity;
} walker;

static RT_NORETURN void give_up(void) {
  rt_fail_as("regex", "budget_exceeded",
             "regex: the pattern's back-references need too many steps on this text; simplify the pattern");
}

static void remember(walker *w, detour later) {
  if (w->count == w->capacity) {
    if (w->capacity == MAX_DETOURS) give_up();
    detour *larger = rt_alloc_raw((w->capacity *= 2) * sizeof *larger);
    w->detours = memcpy(larger, w->detours, w->count * sizeof *larger);
  }
  w->detours[w->count++] = later;
}

/* The position behind another copy of the group's text, or RX_UNSET. */
static int32_t take_again(walker *w, int32_t group, int32_t position) {
  rx_search *search = w->search;
  int32_t at = w->slots[2 * group], end = w->slots[2 * group + 1];
  if (end == RX_UNSET) return RX_UNSET;
  for (; at < end; search->budget--) {
    uint32_t wanted, found;
    at += rx_read(search, at, &wanted);
    int32_t width = rx_read(search, position, &found);
    if (width == 0) return RX_UNSET;
    if (wanted != found && !(search->program->flags & RX_IGNORE_CASE && rt_fold_case(wanted) == rt_fold_case(found)))
      return RX_UNSET;
    position += width;
  }
  return position;
}

/* Follows one way to its end, and gives the position at which it matched, or RX_UNSET. */
static int32_t walk(walker *w, int32_t index, int32_t position) {
  rx_search *search = w->search;
  while (position != RX_UNSET) {
    if (--search->budget < 0) give_up();
    const rx_instruction *instruction = &search->program->code[index++];
    switch (instruction->op) {
    case RX_RUNE:
    case RX_SET: {
      uint32_t rune;
      int32_t width = rx_read(search, position, &rune);
      position = width > 0 && rx_takes(instruction, rune) ? position + width : RX_UNSET;
      break;
    }
    case RX_PLACE:
      if (!rx_is_at(search, (rx_place)instruction->value, position)) return RX_UNSET;
      break;
    case RX_AGAIN: position = take_again(w, instruction->value, position); break;
    case RX_FORK:
      remember(w, (detour){RX_UNSET, instruction->other, position});
      index = instruction->value;
      break;
    case RX_JUMP: index = instruction->value; break;
    case RX_SAVE:
      remember(w, (detour){instruction->value, 0, w->slots[instruction->value]});
      w->slots[instruction->value] = position;
      break;
    case RX_PROGRESS:
      if (w->slots[instruction->value] == position) index = instruction->other;
      break;
    default: return position;
    }
  }
  return RX_UNSET;
}

/* When it fails, it leaves the slots as they were. */
static bool match_from(walker *w, int32_t start) {
  rx_search *search = w->search;
  int32_t longest = RX_UNSET;
  w->slots[0] = start;
  remember(w, (detour){RX_UNSET, 0, start});
  while (w->count > 0) {
    detour next = w->detours[--w->count];
    if (next.slot != RX_UNSET) {
      w->slots[next.slot] = next.position;
      continue;
    }
    int32_t end = walk(w, next.instruction, next.position);
    if (end <= longest) continue;
    w->slots[1] = longest = end;
    memcpy(search->found, w->slots, (size_t)search->slots * sizeof *w->slots);
    if (search->any_match || search->program->takes_first || end == search->length) break;
  }
  return longest != RX_UNSET;
}

bool rx_backtrack(rx_search *search, int32_t from) {
  detour first_detours[64];
  walker w = {.search = search, .detours = first_detours, .capacity = RT_COUNT(first_detours)};
  w.slots = rt_alloc_raw((size_t)search->program->slots * sizeof *w.slots);
  for (int32_t slot = 0; slot < search->program->slots; slot++) w.slots[slot] = RX_UNSET;
  while ((from = rx_next_start(search, from)) != RX_UNSET) {
    if (match_from(&w, from)) return true;
    if (from == search->length) break;
    uint32_t rune;
    from += rx_read(search, from, &rune);
  }
  return false;
}
