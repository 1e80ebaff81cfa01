/* Runs every way through a program at once, a character at a time.
 *
 * A thread is one way: an instruction and the slots so far. Threads are in
 * order of their start and then of preference, and of two that reach the same
 * instruction at the same position only the first goes on.
 *
 * To know that a match is the longest, a search runs on until its threads have
 * died. If the next search went over that ground again, finding all of `a*b|a`
 * would be quadratic. So the threads that outlived a match are handed to the
 * next search as doomed: they go first, and end any thread that joins them. */
#include "regex/regex.h"

#include <string.h>

typedef struct {
  int32_t *instructions, *slots;
  int32_t count;
  int32_t doomed; /* how many of the first are */
} threads;

/* A way not yet followed, or with `slot` set, a slot's value to put back. */
typedef struct {
  int32_t slot, value;
} detour;

typedef struct rx_machine {
  threads lists[2];
  uint64_t *visited, step; /* by instruction, the step that last reached it */
  detour *detours;
  int32_t *doomed, *fresh_slots;
} machine;

typedef struct {
  rx_search *search;
  machine *machine;
  threads *next;
  int32_t position, width;
  uint32_t rune;
  bool matched;
} cursor;

static int32_t *new_numbers(size_t count) { return rt_alloc_raw(count * sizeof(int32_t)); }

static machine *new_machine(const rx_program *program) {
  size_t length = (size_t)program->length, most_threads = 1;
  /* An instruction can have a doomed thread and a live one. */
  for (size_t i = 0; i < length; i++) most_threads += program->code[i].op <= RX_SET ? 2 : 0;
  machine *m = rt_alloc(sizeof *m);
  for (size_t i = 0; i < RT_COUNT(m->lists); i++) {
    m->lists[i].instructions = new_numbers(most_threads);
    m->lists[i].slots = new_numbers(most_threads * (size_t)program->slots);
  }
  m->visited = memset(rt_alloc_raw(length * sizeof *m->visited), 0, length * sizeof *m->visited);
  m->detours = rt_alloc_raw(length * sizeof *m->detours);
  m->doomed = new_numbers(most_threads);
  m->fresh_slots = new_numbers((size_t)program->slots);
  return m;
}

/* Slots come in pairs, and are too few for a call of memcpy to pay. */
RT_INLINE void copy_slots(int32_t *to, const int32_t *from, int32_t count) {
  __builtin_memcpy(to, from, 2 * sizeof *to);
  if (count > 2) memcpy(to + 2, from + 2, (size_t)(count - 2) * sizeof *to);
}

/* Follows a thread to each instruction that takes a character, and makes a
 * thread for the next position of each that takes this one. */
RT_INLINE void follow(cursor *c, int32_t index, int32_t *slots) {
  const rx_instruction *code = c->search->program->code;
  uint64_t *visited = c->machine->visited, step = c->machine->step;
  detour *bottom = c->machine->detours, *top = bottom;
  int32_t slot_count = c->search->slots;
  for (;;) {
    while (visited[index] != step) {
      const rx_instruction *instruction = &code[index];
      visited[index] = step;
      if (instruction->op <= RX_SET) {
        if (c->width == 0 || !rx_takes(instruction, c->rune)) break;
        copy_slots(c->next->slots + c->next->count * slot_count, slots, slot_count);
        c->next->instructions[c->next->count++] = index + 1;
        break;
      } else if (instruction->op == RX_FORK) {
        *top++ = (detour){RX_UNSET, instruction->other};
        index = instruction->value;
      } else if (instruction->op == RX_SAVE) {
        if (instruction->value < slot_count) {
          *top++ = (detour){instruction->value, slots[instruction->value]};
          slots[instruction->value] = c->position;
        }
        index++;
      } else if (instruction->op == RX_JUMP) {
        index = instruction->value;
      } else if (instruction->op == RX_PLACE) {
        index += rx_is_at(c->search, (rx_place)instruction->value, c->position);
      } else {
        copy_slots(c->search->found, slots, slot_count);
        c->search->found[1] = c->position;
        c->matched = true;
        if (c->search->program->takes_first) return;
      }
    }
    for (; top > bottom && top[-1].slot != RX_UNSET; top--) slots[top[-1].slot] = top[-1].value;
    if (top == bottom) return;
    index = (--top)->value;
  }
}

static void add_doomed(const rx_search *search, threads *list) {
  memcpy(list->instructions, search->program->machine->doomed, (size_t)search->doomed_count * sizeof(int32_t));
  list->count = list->doomed = search->doomed_count;
}

static void keep_doomed(const cursor *c) {
  for (int32_t i = 0; i < c->next->count; i++) c->machine->doomed[i] = c->next->instructions[i];
  c->search->doomed_count = c->next->count;
  c->search->doomed_at = c->position + c->width;
}

/* Moves the threads, and a new one until there is a match, over one character. */
RT_INLINE void advance(cursor *c, const threads *current) {
  rx_search *search = c->search;
  c->machine->step++;
  for (int32_t i = 0; i <= current->count; i++) {
    int32_t index = 0, *slots = c->machine->fresh_slots;
    if (i == current->doomed) c->next->doomed = c->next->count;
    if (i < current->count) {
      index = current->instructions[i];
      if (i >= current->doomed) slots = current->slots + i * search->slots;
      if (c->matched && i >= current->doomed && slots[0] > search->found[0]) return;
    } else if (c->matched) {
      return;
    } else {
      slots[0] = c->position;
    }
    follow(c, index, slots);
    /* The ways that remain are less preferred than the one that has just matched. */
    if (c->matched && search->program->takes_first && search->found[1] == c->position) return;
  }
}

bool rx_simulate(rx_search *search, int32_t from) {
  rx_program *program = search->program;
  if (!program->machine) program->machine = new_machine(program);
  machine *m = program->machine;
  threads *current = &m->lists[0];
  cursor c = {.search = search, .machine = m, .next = &m->lists[1], .position = from};
  for (int32_t slot = 0; slot < search->slots; slot++) m->fresh_slots[slot] = RX_UNSET;
  current->count = current->doomed = 0;
  if (search->doomed_count > 0 && search->doomed_at == from) add_doomed(search, current);
  bool doomed_wait = search->doomed_count > 0 && search->doomed_at > from;
  for (;; doomed_wait = false) {
    if (current->count == 0 && !doomed_wait && (c.position = rx_next_start(search, c.position)) == RX_UNSET) return false;
    c.width = rx_read(search, c.position, &c.rune);
    c.next->count = 0;
    if (doomed_wait) add_doomed(search, c.next);
    advance(&c, current);
    if (c.matched && search->any_match) return true;
    if (c.matched && search->found[1] == c.position) keep_doomed(&c);
    if (c.width == 0 || (c.matched && c.next->count == c.next->doomed)) return c.matched;
    threads *done = current;
    current = c.next;
    c.next = done;
    c.position += c.width;
  }
}
