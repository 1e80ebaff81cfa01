/* Parses a pattern to a tree by recursive descent. */
#include "regex/regex.h"

#include <string.h>

typedef struct {
  const char *at, *end;
  rx_program *program;
  int depth;
  uint32_t closed_groups; /* a bit for each of the nine that can be referred to */
} parser;

void rx_invalid(const char *why) { rt_fail_as("regex", "invalid_pattern", "regex.compile: invalid pattern: %s", why); }

static int peek(const parser *p, ptrdiff_t ahead) { return p->end - p->at > ahead ? (unsigned char)p->at[ahead] : -1; }

static bool accept(parser *p, char wanted) {
  if (peek(p, 0) != wanted) return false;
  p->at++;
  return true;
}

static uint32_t take(parser *p, const char *complaint) {
  if (p->at == p->end) rx_invalid(complaint);
  uint32_t rune;
  p->at += rt_read_rune(p->at, p->end, &rune);
  return rune;
}

static bool has_flag(const parser *p, int flag) { return p->program->flags & flag; }

static rx_node *new_node(rx_op op, int32_t value) {
  rx_node *node = rt_alloc(sizeof *node);
  node->op = op;
  node->value = value;
  node->may_be_empty = op == RX_PLACE || op == RX_AGAIN || op == RX_SEQUENCE;
  return node;
}

static void check_nesting(int levels) {
  if (levels > RX_MAX_NESTING) rx_invalid("groups and repeats nest more than 1000 deep");
}

static rx_node *wrap(rx_op op, int32_t value, rx_node *child) {
  rx_node *node = new_node(op, value);
  node->child = child;
  node->may_be_empty = child->may_be_empty;
  check_nesting(node->height = child->height + 1);
  return node;
}

/* Puts a child at `end`, the end of its parent's list, and gives the new end. */
static rx_node **append(rx_node *parent, rx_node **end, rx_node *child) {
  if (child->height > parent->height) parent->height = child->height;
  if (parent->op == RX_SEQUENCE) parent->may_be_empty &= child->may_be_empty;
  else parent->may_be_empty |= child->may_be_empty;
  *end = child;
  return &child->sibling;
}

static rx_node *set_node(rx_set *set) {
  rx_node *node = new_node(RX_SET, 0);
  node->set = rx_finish_set(set);
  return node;
}

static rx_node *literal(const parser *p, uint32_t rune) {
  if (!has_flag(p, RX_IGNORE_CASE) || rt_next_case(rune) == rune) return new_node(RX_RUNE, (int32_t)rune);
  rx_set *set = rx_new_set(false, false);
  uint32_t variant = rune;
  do rx_add_range(set, variant, variant);
  while ((variant = rt_next_case(variant)) != rune);
  return set_node(set);
}

static rx_node *any_character(const parser *p) {
  rx_set *set = rx_new_set(true, false);
  if (!has_flag(p, RX_DOT_ALL)) rx_add_range(set, '\n', '\n');
  return set_node(set);
}

/* The class that a letter names after a backslash, or NULL. A capital names its opposite. */
static const char *shorthand_class(int letter) {
  switch (letter) {
  case 'd': case 'D': return "digit";
  case 's': case 'S': return "space";
  case 'w': case 'W': return "word";
  default: return NULL;
  }
}

static void add_shorthand(rx_set *set, int letter) {
  rx_add_named(set, shorthand_class(letter), strlen(shorthand_class(letter)), letter < 'a');
}

/* The character that another stands for after a backslash. */
static uint32_t escaped(uint32_t rune) {
  switch (rune) {
  case 'f': return '\f';
  case 'n': return '\n';
  case 'r': return '\r';
  case 't': return '\t';
  case 'v': return '\v';
  default: return rune;
  }
}

/* In POSIX a backslash between brackets is itself, as in `[\/]`. Brackets that
 * hold an escape such as `\d` or `\n` are written in the other tradition, where
 * every backslash escapes. */
static bool uses_escapes(const parser *p) {
  for (ptrdiff_t ahead = 0; peek(p, ahead) >= 0 && (ahead == 0 || peek(p, ahead) != ']'); ahead++) {
    if (peek(p, ahead) == '[' && peek(p, ahead + 1) == ':') {
      while (peek(p, ahead) >= 0 && peek(p, ahead) != ']') ahead++;
    } else if (peek(p, ahead) == '\\') {
      int next = peek(p, ahead + 1);
      if (shorthand_class(next) || escaped((uint32_t)next) != (uint32_t)next) return true;
      ahead += next == '\\';
    }
  }
  return false;
}

/* member = "[." CHARACTER ".]" | "[=" CHARACTER "=]" | [ "\" ] CHARACTER */
static uint32_t member(parser *p, bool has_escapes) {
  if (has_escapes && accept(p, '\\')) {
    if (shorthand_class(peek(p, 0))) rx_invalid("a range ends in a class");
    return escaped(take(p, "missing ]"));
  }
  int mark = peek(p, 1);
  if (peek(p, 0) != '[' || (mark != '.' && mark != '=')) return take(p, "missing ]");
  p->at += 2;
  uint32_t rune = take(p, "missing ]");
  if (!accept(p, (char)mark) || !accept(p, ']')) rx_invalid("[. .] and [= =] take one character");
  return rune;
}

/* named = "[:" NAME ":]" */
static void named(parser *p, rx_set *set) {
  const char *name = p->at += 2;
  while (peek(p, 0) >= 'a' && peek(p, 0) <= 'z') p->at++;
  size_t length = (size_t)(p->at - name);
  if (!accept(p, ':') || !accept(p, ']') || !rx_add_named(set, name, length, false)) rx_invalid("unknown character class");
}

/* bracket = "[" [ "^" ] ( named | shorthand | member [ "-" member ] )+ "]" */
static rx_node *bracket(parser *p) {
  rx_set *set = rx_new_set(accept(p, '^'), has_flag(p, RX_IGNORE_CASE));
  bool has_escapes = uses_escapes(p);
  do {
    if (has_escapes && peek(p, 0) == '\\' && shorthand_class(peek(p, 1))) {
      add_shorthand(set, peek(p, 1));
      p->at += 2;
      continue;
    }
    if (peek(p, 0) == '[' && peek(p, 1) == ':') {
      named(p, set);
      continue;
    }
    uint32_t first = member(p, has_escapes);
    uint32_t last = peek(p, 1) != ']' && accept(p, '-') ? member(p, has_escapes) : first;
    if (last < first) rx_invalid("a range ends before it starts");
    rx_add_range(set, first, last);
  } while (!accept(p, ']'));
  return set_node(set);
}

static rx_node *escape(parser *p) {
  uint32_t rune = take(p, "a backslash ends it");
  if (shorthand_class((int)rune)) {
    rx_set *set = rx_new_set(false, false);
    add_shorthand(set, (int)rune);
    return set_node(set);
  }
  switch (rune) {
  case 'b': return new_node(RX_PLACE, RX_WORD_EDGE);
  case 'B': return new_node(RX_PLACE, RX_NO_WORD_EDGE);
  case '<': return new_node(RX_PLACE, RX_WORD_START);
  case '>': return new_node(RX_PLACE, RX_WORD_END);
  case '`': return new_node(RX_PLACE, RX_TEXT_START);
  case '\'': return new_node(RX_PLACE, RX_TEXT_END);
  }
  if (rune < '1' || rune > '9') return literal(p, escaped(rune));
  if (!(p->closed_groups >> (rune - '0') & 1)) rx_invalid("a back-reference to no earlier group");
  p->program->backtracks = true;
  return new_node(RX_AGAIN, (int32_t)(rune - '0'));
}

static rx_node *choice(parser *p);

/* group = "(" choice ")" */
static rx_node *group(parser *p) {
  RT_CHECK_STACK(rt_here);
  int32_t number = ++p->program->groups;
  check_nesting(++p->depth);
  rx_node *inner = choice(p);
  if (!accept(p, ')')) rx_invalid("missing )");
  p->depth--;
  if (number <= 9) p->closed_groups |= 1u << number;
  return wrap(RX_GROUP, number, inner);
}

/* atom = group | bracket | "." | "^" | "$" | "\" CHARACTER | CHARACTER */
static rx_node *atom(parser *p) {
  uint32_t rune = take(p, "it ends early");
  switch (rune) {
  case '(': return group(p);
  case '[': return bracket(p);
  case '.': return any_character(p);
  case '^': return new_node(RX_PLACE, has_flag(p, RX_MULTI_LINE) ? RX_LINE_START : RX_TEXT_START);
  case '$': return new_node(RX_PLACE, has_flag(p, RX_MULTI_LINE) ? RX_LINE_END : RX_TEXT_END);
  case '\\': return escape(p);
  case '*': case '+': case '?': case '{': rx_invalid("nothing to repeat");
  default: return literal(p, rune);
  }
}

static int32_t count(parser *p, int32_t when_absent) {
  const char *first = p->at;
  int32_t number = 0;
  while (peek(p, 0) >= '0' && peek(p, 0) <= '9') {
    number = number * 10 + (*p->at++ - '0');
    if (number > RX_MAX_REPEAT) rx_invalid("a repeat count is above 32767");
  }
  return p->at == first ? when_absent : number;
}

/* bounds = "*" | "+" | "?" | "{" COUNT "}" | "{" [ COUNT ] "," [ COUNT ] "}" */
static bool bounds(parser *p, int32_t *min, int32_t *max) {
  *min = peek(p, 0) == '+';
  *max = peek(p, 0) == '?' ? 1 : RX_UNBOUNDED;
  if (accept(p, '*') || accept(p, '+') || accept(p, '?')) return true;
  if (!accept(p, '{')) return false;
  bool blank = peek(p, 0) == '}';
  *min = count(p, 0);
  *max = accept(p, ',') ? count(p, RX_UNBOUNDED) : *min;
  if (blank || !accept(p, '}') || (*max != RX_UNBOUNDED && *max < *min)) rx_invalid("bad counts in { }");
  return true;
}

/* piece = atom { bounds [ "?" ] } */
static rx_node *piece(parser *p) {
  rx_node *node = atom(p);
  for (int32_t min, max; node->op != RX_PLACE && bounds(p, &min, &max);) {
    node = wrap(RX_REPEAT, 0, node);
    node->min = min;
    node->max = max;
    node->may_be_empty |= min == 0;
    node->is_lazy = accept(p, '?');
    p->program->takes_first |= node->is_lazy;
  }
  return node;
}

/* sequence = { piece }; outside every group, `)` is an ordinary character. */
static rx_node *sequence(parser *p) {
  rx_node *node = new_node(RX_SEQUENCE, 0), **end = &node->child;
  while (p->at < p->end && *p->at != '|' && (*p->at != ')' || p->depth == 0)) end = append(node, end, piece(p));
  return node;
}

/* choice = sequence { "|" sequence } */
static rx_node *choice(parser *p) {
  rx_node *node = new_node(RX_CHOICE, 0), **end = &node->child;
  do end = append(node, end, sequence(p));
  while (accept(p, '|'));
  return node;
}

rx_node *rx_parse(const rt_string *pattern, rx_program *program) {
  if (pattern->runes > RX_MAX_PROGRAM) rx_invalid("it is too large");
  parser p = {.at = pattern->data, .end = pattern->data + pattern->length, .program = program};
  return choice(&p);
}
