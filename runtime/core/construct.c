/* Constructing objects, and following `super` up through parents and interfaces. */
#include "internal.h"

static rt_value new_instance(rt_class *class) {
  rt_instance *instance = rt_alloc_inline(sizeof *instance + class->details->slot_count * sizeof(rt_value));
  instance->class = class;
  return rt_object(instance);
}

static void set_fields(const rt_type *type, rt_value self) {
  if (type->parent) set_fields(type->parent->type, self);
  for (rt_class *const *added = type->interfaces; added && *added; added++)
    if ((*added)->type->set_fields) (*added)->type->set_fields(self);
  if (type->set_fields) type->set_fields(self);
}

static void initialize(const rt_class *class, rt_value self, size_t count, const rt_value *arguments, rt_value keywords);

/* What `super(...)` does in a constructor, and all that a class without one does. */
static void initialize_above(const rt_class *class, rt_value self, size_t count, const rt_value *arguments,
                             rt_value keywords) {
  if (class->type->parent)
    initialize(class->type->parent, self, count, arguments, keywords);
  else if (count > 0 || (keywords != RT_NIL && rt_as_dict(keywords)->count > 0))
    rt_fail("class %s has no initialize and takes no arguments", rt_object_class(self)->type->name);
  for (rt_class *const *added = class->type->interfaces; added && *added; added++)
    if ((*added)->details->initialize) rt_invoke((*added)->details->initialize, self, 0, NULL, RT_NIL);
}

static void initialize(const rt_class *class, rt_value self, size_t count, const rt_value *arguments, rt_value keywords) {
  if (class->details->initialize)
    rt_invoke(class->details->initialize, self, count, arguments, keywords);
  else
    initialize_above(class, self, count, arguments, keywords);
}

rt_value rt_construct(rt_class *class, size_t count, const rt_value *arguments, rt_value keywords) {
  const rt_type *type = class->type;
  if (type->sort == RT_ABSTRACT_CLASS) rt_fail("cannot construct abstract class %s", type->name);
  if (type->sort == RT_INTERFACE) rt_fail("cannot construct interface %s", type->name);
  if (type->sort == RT_BUILTIN) rt_fail("cannot construct built-in class %s", type->name);
  if (type->sort == RT_FACTORY) return rt_invoke(class->details->initialize, RT_NIL, count, arguments, keywords);
  rt_site site = rt_here;
  rt_value self = new_instance(class);
  set_fields(type, self);
  rt_here = site;
  initialize(class, self, count, arguments, keywords);
  return self;
}

rt_value rt_record_with(rt_value record, size_t count, rt_value keywords) {
  if (count > 0) rt_fail("with expects keyword arguments");
  rt_class *class = rt_object_class(record);
  rt_value copy = new_instance(class);
  memcpy(rt_slots(copy), rt_slots(record), class->details->slot_count * sizeof(rt_value));
  uint32_t cursor = 0;
  for (const rt_entry *entry; keywords != RT_NIL && (entry = rt_dict_next(keywords, &cursor));) {
    rt_value slot = rt_dict_get(class->details->fields, entry->key);
    if (slot == RT_MISSING) rt_fail("unknown keyword %s", rt_c_string(entry->key));
    rt_slots(copy)[rt_small_value(slot)] = entry->value;
  }
  return copy;
}

/* The last default among the interfaces of `class` that come before `limit`. */
static const rt_function *default_before(const rt_class *class, const rt_class *limit, rt_value name) {
  const rt_function *found = NULL;
  for (rt_class *const *added = class->type->interfaces; added && *added && *added != limit; added++) {
    const rt_function *method = rt_own_method(*added, name);
    if (method) found = method;
  }
  return found;
}

static const rt_function *inherited(const rt_class *class, rt_value name) {
  return rt_declared_method(class->details->parent, name);
}

static bool adds_interface(const rt_class *class, const rt_class *interface) {
  for (rt_class *const *added = class->type->interfaces; added && *added; added++)
    if (*added == interface) return true;
  return false;
}

static const rt_function *next_method(const rt_class *owner, rt_value self, rt_value name) {
  if (rt_is_class(self)) return inherited(owner->meta, name);
  if (owner->type->sort != RT_INTERFACE) {
    const rt_function *method = inherited(owner, name);
    return method ? method : default_before(owner, NULL, name);
  }
  const rt_class *adder = rt_object_class(self);
  while (adder && !adds_interface(adder, owner)) adder = adder->details->parent;
  if (!adder) return NULL;
  const rt_function *method = default_before(adder, owner, name);
  return method ? method : inherited(adder, name);
}

rt_value rt_super(rt_class *owner, rt_value self, rt_value name, rt_site site, size_t count, const rt_value *arguments,
                  rt_value keywords) {
  rt_here = site;
  if (rt_strings_equal(name, RT_TEXT("initialize"))) {
    /* Every hook runs once anyway, so `super` in a hook has nothing to do. */
    if (owner->type->sort != RT_INTERFACE) initialize_above(owner, self, count, arguments, keywords);
    return RT_NIL;
  }
  const rt_function *method = next_method(owner, self, name);
  return method ? rt_invoke(method, self, count, arguments, keywords) : RT_NIL;
}
