/* Compiles a tree to a program, and works out where its matches can start. */
#include "regex/regex.h"

#include <string.h>

/* A search keeps every slot for every instruction. */
enum { MAX_SLOTS_IN_ALL = 1 << 24 };

typedef struct {
  rx_program *program;
  int32_t capacity;
  int32_t visits; /* repeats of nothing take time but no instructions */
} compiler;

static int32_t emit(compiler *c, rx_op op, int32_t value) {
  rx_program *program = c->program;
  if (program->length == RX_MAX_PROGRAM) rx_invalid("it is too large");
  if (program->length == c->capacity) {
    rx_instruction *larger = rt_alloc((size_t)(c->capacity = c->capacity * 2 + 16) * sizeof *larger);
    if (program->code) memcpy(larger, program->code, (size_t)program->length * sizeof *larger);
    program->code = larger;
  }
  program->code[program->length] = (rx_instruction){.op = op, .value = value, .other = RX_UNSET};
  return program->length++;
}

static rx_instruction *at(compiler *c, int32_t index) { return &c->program->code[index]; }

/* Instructions that will lead to the same later place are chained by `other`. */
static int32_t chain(compiler *c, int32_t index, int32_t earlier) {
  at(c, index)->other = earlier;
  return index;
}

static void lead_here(compiler *c, int32_t last) {
  while (last != RX_UNSET) {
    rx_instruction *instruction = at(c, last);
    last = instruction->other;
    *(instruction->op == RX_JUMP ? &instruction->value : &instruction->other) = c->program->length;
    if (instruction->is_lazy) {
      instruction->other = instruction->value;
      instruction->value = c->program->length;
    }
  }
}

/* A fork to `target` or to a later place, which it prefers if it is lazy. */
static int32_t emit_fork(compiler *c, int32_t target, bool is_lazy, int32_t earlier) {
  int32_t index = emit(c, RX_FORK, target);
  at(c, index)->is_lazy = is_lazy;
  return chain(c, index, earlier);
}

static int32_t emit_skip(compiler *c, bool is_lazy, int32_t earlier) {
  return emit_fork(c, c->program->length + 1, is_lazy, earlier);
}

static void emit_node(compiler *c, const rx_node *node);

static void emit_choice(compiler *c, const rx_node *option) {
  int32_t exits = RX_UNSET;
  for (; option->sibling; option = option->sibling) {
    int32_t skip = emit_skip(c, false, RX_UNSET);
    emit_node(c, option);
    exits = chain(c, emit(c, RX_JUMP, 0), exits);
    lead_here(c, skip);
  }
  emit_node(c, option);
  lead_here(c, exits);
}

/* One or more times. Backtracking must leave the loop after a round that took nothing. */
static int32_t emit_loop(compiler *c, const rx_node *body, bool is_lazy, int32_t exits) {
  int32_t start = c->program->length;
  int32_t slot = c->program->backtracks && body->may_be_empty ? c->program->slots++ : RX_UNSET;
  if (slot != RX_UNSET) emit(c, RX_SAVE, slot);
  emit_node(c, body);
  if (slot != RX_UNSET) exits = chain(c, emit(c, RX_PROGRESS, slot), exits);
  return emit_fork(c, start, is_lazy, exits);
}

static void emit_repeat(compiler *c, const rx_node *node) {
  bool loops = node->max == RX_UNBOUNDED;
  int32_t exits = RX_UNSET;
  for (int32_t round = loops; round < node->min; round++) emit_node(c, node->child);
  for (int32_t round = node->min; round < node->max; round++) {
    exits = emit_skip(c, node->is_lazy, exits);
    emit_node(c, node->child);
  }
  if (loops) exits = emit_loop(c, node->child, node->is_lazy, node->min == 0 ? emit_skip(c, node->is_lazy, exits) : exits);
  lead_here(c, exits);
}

static void emit_node(compiler *c, const rx_node *node) {
  RT_CHECK_STACK(rt_here);
  if (++c->visits > 4 * RX_MAX_PROGRAM) rx_invalid("it is too large");
  switch (node->op) {
  case RX_SEQUENCE:
    for (const rx_node *part = node->child; part; part = part->sibling) emit_node(c, part);
    break;
  case RX_CHOICE: emit_choice(c, node->child); break;
  case RX_REPEAT: emit_repeat(c, node); break;
  case RX_GROUP:
    emit(c, RX_SAVE, 2 * node->value);
    emit_node(c, node->child);
    emit(c, RX_SAVE, 2 * node->value + 1);
    break;
  default: at(c, emit(c, node->op, node->value))->set = node->set;
  }
}

static void add_starts(rx_program *program, const rx_instruction *first) {
  if (first->op == RX_MATCH || first->op == RX_AGAIN) {
    program->starts_blind = true;
    return;
  }
  for (uint32_t byte = 0; byte < 128; byte++) program->starts[byte] |= rx_takes(first, byte);
  if (first->op == RX_SET || first->value >= 128) memset(program->starts + 0xC0, true, 0x40);
}

/* Visits the instructions that can be the first to look at the text. Ways
 * through the start of the text are left out, if `anchors_stop`. Tells whether
 * there was any. */
static bool find_starts(rx_program *program, bool anchors_stop) {
  bool *seen = rt_alloc((size_t)program->length), any = false;
  int32_t *pending = rt_alloc_raw((size_t)program->length * sizeof *pending), count = 0;
  pending[count++] = 0;
  while (count > 0) {
    for (int32_t index = pending[--count]; !seen[index];) {
      const rx_instruction *instruction = &program->code[index];
      seen[index] = true;
      switch (instruction->op) {
      case RX_FORK: pending[count++] = instruction->other; index = instruction->value; break;
      case RX_JUMP: index = instruction->value; break;
      case RX_PLACE: index += !(anchors_stop && instruction->value == RX_TEXT_START); break;
      case RX_SAVE: case RX_PROGRESS: index++; break;
      default: add_starts(program, instruction); any = true;
      }
    }
  }
  return any;
}

void rx_compile(const rx_node *tree, rx_program *program) {
  compiler c = {.program = program};
  program->slots = 2 * (program->groups + 1);
  emit_node(&c, tree);
  emit(&c, RX_MATCH, 0);
  if ((int64_t)program->length * program->slots > MAX_SLOTS_IN_ALL) rx_invalid("it is too large");
  program->anchored = !find_starts(program, true);
  find_starts(program, false);
}
