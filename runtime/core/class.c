/* Numbering selectors, linking classes, and finding methods. */
#include <stdlib.h>

#include "internal.h"

rt_class rt_number_class, rt_string_class, rt_array_class, rt_dict_class, rt_boolean_class, rt_nil_class;
rt_class rt_bytes_class, rt_error_class, rt_plain_class, rt_bound_method_class;
rt_class rt_closure_classes[RT_MAX_DIRECT + 2];
rt_selector_details *rt_selectors;

static rt_class common_class;
static size_t selector_count;

/* How many selectors a class's table holds: those of start-up, or more for the REPL. */
size_t rt_selector_room;

/* The table of a class that has remembered nothing yet. */
static uintptr_t *no_members;

static struct {
  rt_value selector_numbers;
  rt_value details; /* of every class, to keep them alive */
} registry;

size_t rt_next_word(const char **names, const char **word) {
  if (!*names) return 0;
  *word = *names;
  size_t length = 0;
  while ((*word)[length] && (*word)[length] != ' ') length++;
  *names += length + ((*word)[length] == ' ');
  return length;
}

static rt_selector new_selector(const char *word, size_t length) {
  if (no_members && selector_count == rt_selector_room)
    rt_fatal("TYA-E0900: a session can use at most %zu names of members", rt_selector_room);
  if ((selector_count & (selector_count - 1)) == 0) {
    rt_selectors = realloc(rt_selectors, (2 * selector_count + 1) * sizeof *rt_selectors);
    if (!rt_selectors) rt_fatal("TYA-E0900: out of memory");
  }
  const char *slash = memchr(word, '/', length);
  size_t name_length = slash ? (size_t)(slash - word) : length - (word[length - 1] == '=');
  rt_selectors[selector_count] =
      (rt_selector_details){rt_intern(word, name_length), slash ? (uint32_t)atoi(slash + 1) : 0};
  return (rt_selector)selector_count++;
}

void rt_number_selectors(const char *names, rt_selector *numbers) {
  if (registry.selector_numbers == RT_NIL) registry.selector_numbers = rt_dict_new();
  const char *word;
  for (size_t length; (length = rt_next_word(&names, &word)) > 0; numbers++) {
    rt_value spelling = rt_intern(word, length), known = rt_dict_get(registry.selector_numbers, spelling);
    *numbers = known == RT_MISSING ? new_selector(word, length) : (rt_selector)rt_small_value(known);
    if (known == RT_MISSING) rt_dict_set(registry.selector_numbers, spelling, RT_SMALL(*numbers));
  }
}

void rt_remember_member(rt_class *class, rt_selector selector, uintptr_t member) {
  if (class->members == no_members) class->members = rt_permanent(rt_selector_room + 1, sizeof member);
  class->members[selector] = member;
}

void rt_forget_static_members(void) {
  const rt_array *all = rt_as_array(registry.details);
  for (size_t index = 0; index < all->length; index++) {
    const rt_class *described = ((struct rt_class_details *)(uintptr_t)all->items[index])->described;
    if (described && described->meta->members != no_members)
      memset(described->meta->members, 0, selector_count * sizeof(uintptr_t));
  }
}

static struct rt_class_details *new_details(rt_class *parent) {
  struct rt_class_details *details = rt_alloc(sizeof *details);
  rt_array_push(registry.details, (uintptr_t)details);
  details->parent = parent;
  details->methods = rt_dict_new();
  details->fields = rt_dict_new();
  details->private_fields = rt_dict_new();
  details->statics = rt_dict_new();
  return details;
}

/* Gives `initialize`, which is no ordinary method. */
static const rt_function *add_methods(struct rt_class_details *details, const rt_function *methods) {
  const rt_function *initialize = NULL;
  for (const rt_function *method = methods; method && method->name; method++) {
    if (strcmp(method->name, "initialize") == 0)
      initialize = method;
    else
      rt_dict_set_c(details->methods, method->name, (uintptr_t)method);
  }
  return initialize;
}

static void add_fields(struct rt_class_details *details, const char *names) {
  const char *word;
  for (size_t length; (length = rt_next_word(&names, &word)) > 0;) {
    bool private = word[0] == '-';
    rt_value name = rt_intern(word + private, length - private);
    if (rt_dict_get(details->fields, name) == RT_MISSING)
      rt_dict_set(details->fields, name, RT_SMALL(details->slot_count++));
    if (private)
      rt_dict_set(details->private_fields, name, RT_TRUE);
    else
      rt_dict_delete(details->private_fields, name);
  }
}

static void add_inherited_fields(struct rt_class_details *details, const rt_type *type) {
  if (type->parent) add_inherited_fields(details, type->parent->type);
  for (rt_class *const *added = type->interfaces; added && *added; added++) add_fields(details, (*added)->type->fields);
  add_fields(details, type->fields);
}

static void link_metaclass(rt_class *class) {
  rt_class *parent = class->type->parent;
  rt_class *meta = rt_permanent(1, sizeof *meta);
  *meta = (rt_class){NULL, no_members, class->type, RT_KIND_CLASS, new_details(parent ? parent->meta : NULL)};
  meta->details->described = class;
  add_methods(meta->details, class->type->static_methods);
  class->meta = meta;
}

/* The classes that a type names must have their `type` by now. */
void rt_link_class(rt_class *class, const rt_type *type, rt_kind kind) {
  if (class->meta) return;
  if (type->parent) rt_link_class(type->parent, type->parent->type, kind);
  struct rt_class_details *details = new_details(type->parent);
  *class = (rt_class){NULL, no_members, type, kind, details};
  details->name = rt_intern(type->name, strlen(type->name));
  details->slot_count = type->sort == RT_CLASS || type->sort == RT_ABSTRACT_CLASS;
  add_inherited_fields(details, type);
  if (type->sort != RT_INTERFACE)
    for (rt_class *const *added = type->interfaces; added && *added; added++)
      add_methods(details, (*added)->type->methods);
  details->initialize = add_methods(details, type->methods);
  link_metaclass(class);
}

void rt_classes_init(void) {
  static const rt_function constant_methods[] = {RT_METHOD("equal?", rt_method_equal, 1), {0}};
  static const rt_type function_type = {.name = "Function", .sort = RT_BUILTIN};
  static const struct {
    rt_kind kind;
    rt_type type;
  } builtins[] = {
#define BUILTIN(kind, name, class, ...) {RT_KIND_##kind, {name, RT_BUILTIN, &class, __VA_ARGS__}}
      BUILTIN(NIL, "Nil", rt_nil_class, .methods = constant_methods),
      BUILTIN(BOOL, "Boolean", rt_boolean_class, .methods = constant_methods),
      BUILTIN(INT, "Number", rt_number_class, .methods = rt_number_methods),
      BUILTIN(INT, "Number", rt_boxed_int_class, .parent = &rt_number_class),
      BUILTIN(FLOAT, "Number", rt_boxed_float_class, .parent = &rt_number_class),
      BUILTIN(STRING, "String", rt_string_class, .methods = rt_string_methods),
      BUILTIN(BYTES, "Bytes", rt_bytes_class, .methods = rt_bytes_methods),
      BUILTIN(ARRAY, "Array", rt_array_class, .methods = rt_array_methods),
      BUILTIN(DICT, "Dict", rt_dict_class, .methods = rt_dict_methods),
      BUILTIN(ERROR, "Error", rt_error_class, .fields = "message kind code data cause", .methods = rt_error_methods),
      BUILTIN(OBJECT, "Object", rt_plain_class, .methods = NULL),
      BUILTIN(OBJECT, "Object", common_class, .methods = rt_common_methods),
      BUILTIN(FUNCTION, "Function", rt_bound_method_class, .methods = NULL),
  };
  rt_add_roots(&registry, sizeof registry);
  registry.selector_numbers = RT_NIL;
  registry.details = rt_array_new(0);
  if (rt_selector_room < selector_count) rt_selector_room = selector_count;
  no_members = rt_permanent(rt_selector_room + 1, sizeof *no_members);
  for (size_t index = 0; index < RT_COUNT(builtins); index++)
    rt_link_class(builtins[index].type.class, &builtins[index].type, builtins[index].kind);
  add_methods(rt_array_class.details, rt_array_summary_methods);
  add_methods(rt_string_class.details, rt_string_formatting_methods);
  add_methods(rt_number_class.details, rt_number_formatting_methods);
  for (size_t arity = 0; arity < RT_COUNT(rt_closure_classes); arity++)
    rt_link_class(&rt_closure_classes[arity], &function_type, RT_KIND_FUNCTION);
}

const rt_function *rt_own_method(const rt_class *class, rt_value name) {
  rt_value method = rt_dict_get(class->details->methods, name);
  return method == RT_MISSING ? NULL : (const rt_function *)(uintptr_t)method;
}

const rt_function *rt_declared_method(const rt_class *class, rt_value name) {
  for (; class; class = class->details->parent) {
    const rt_function *method = rt_own_method(class, name);
    if (method) return method;
  }
  return NULL;
}

const rt_function *rt_find_method(const rt_class *class, rt_value name) {
  const rt_function *method = rt_declared_method(class, name);
  return method ? method : rt_own_method(&common_class, name);
}

rt_kind rt_kind_of(rt_value value) { return rt_is_flonum(value) ? RT_KIND_FLOAT : rt_class_of(value)->kind; }

const char *rt_kind_name(rt_value value) {
#define KIND_NAME(kind, name) name,
  static const char *const names[] = {RT_KINDS(KIND_NAME)};
  return names[rt_kind_of(value)];
}
