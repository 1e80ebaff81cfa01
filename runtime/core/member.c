/* Reading and writing members: fields, static values, metadata and bound methods. */
#include "internal.h"

/* The slot of a class's instance, or of a plain object, for its added fields. */
enum { ADDED_FIELDS = 0 };

static bool takes_added_fields(const rt_class *class) {
  return class == &rt_plain_class || (class->kind == RT_KIND_OBJECT && class->type->sort == RT_CLASS);
}

rt_value rt_added_fields(rt_value object) {
  return rt_is_object(object) && takes_added_fields(rt_object_class(object)) ? rt_slots(object)[ADDED_FIELDS] : RT_NIL;
}

rt_value rt_plain_object(rt_value fields) {
  rt_instance *object = rt_alloc(sizeof *object + sizeof fields);
  object->class = &rt_plain_class;
  object->slots[ADDED_FIELDS] = fields;
  return rt_object(object);
}

void rt_run_statics(rt_class *class) {
  if (class->details->statics_started) return;
  class->details->statics_started = true;
  if (class->type->set_statics) class->type->set_statics(rt_object(class));
}

/* A class's static has a second word, true when it was declared `static`
 * although its name is that of a constant. */
enum { STATIC_VALUE, STATIC_IS_VARIABLE, STATIC_WORDS };

static rt_value *own_static(const rt_class *class, rt_value name) {
  rt_value cell = rt_dict_get(class->details->statics, name);
  return cell == RT_MISSING ? NULL : (rt_value *)(uintptr_t)cell;
}

/* Running the statics on demand makes the order of declarations irrelevant. */
static rt_value *find_static(rt_class *class, rt_value name) {
  rt_site site = rt_here;
  for (; class; class = class->details->parent) {
    if (!own_static(class, name)) rt_run_statics(class);
    rt_here = site;
    rt_value *cell = own_static(class, name);
    if (cell) return cell;
  }
  return NULL;
}

void rt_define_static(rt_value class_value, rt_value name, rt_value value) {
  rt_class *class = rt_as_object(class_value);
  rt_value *cell = own_static(class, name);
  if (!cell) {
    cell = rt_alloc(STATIC_WORDS * sizeof *cell);
    cell[STATIC_IS_VARIABLE] = RT_FALSE;
    rt_dict_set(class->details->statics, name, (uintptr_t)cell);
    /* This class and those below it may remember the cell that the new one hides. */
    for (const rt_class *above = class->details->parent; above; above = above->details->parent)
      if (own_static(above, name)) rt_forget_static_members();
  }
  *cell = value;
}

/* A place that lies at the same offset from every value of the receiver's class. */
static rt_value *fixed_place(rt_value receiver, rt_value name) {
  if (!rt_is_object(receiver)) return NULL;
  if (rt_is_class(receiver)) return find_static(rt_as_object(receiver), name);
  rt_value slot = rt_dict_get(rt_object_class(receiver)->details->fields, name);
  return slot == RT_MISSING ? NULL : &rt_slots(receiver)[rt_small_value(slot)];
}

rt_value rt_visible_class(rt_value value) {
  rt_class *class = rt_class_of(value);
  if (!rt_is_object(value)) return rt_object(class);
  switch (class->kind) {
  case RT_KIND_INT:
  case RT_KIND_FLOAT: return rt_object(&rt_number_class);
  case RT_KIND_NIL:
  case RT_KIND_BOOL:
  case RT_KIND_STRING:
  case RT_KIND_ARRAY:
  case RT_KIND_DICT: return rt_object(class);
  case RT_KIND_OBJECT: return class->type->sort == RT_BUILTIN ? RT_NIL : rt_object(class);
  default: return RT_NIL;
  }
}

static bool is_named(rt_value name, const char *text) {
  const rt_string *string = rt_as_string(name);
  return string->length == strlen(text) && memcmp(string->data, text, string->length) == 0;
}

static rt_value metadata(rt_value receiver, rt_value name) {
  if (is_named(name, "class")) return rt_visible_class(receiver);
  if (rt_is_class(receiver)) {
    const struct rt_class_details *details = ((rt_class *)rt_as_object(receiver))->details;
    if (is_named(name, "name")) return details->name;
    if (is_named(name, "parent")) return details->parent ? rt_object(details->parent) : RT_NIL;
  } else if (is_named(name, "class_name") && rt_visible_class(receiver) != RT_NIL) {
    return rt_class_of(receiver)->details->name;
  }
  return RT_MISSING;
}

rt_value rt_get_named(rt_value receiver, rt_value name) {
  const rt_value *place = fixed_place(receiver, name);
  if (place) return *place;
  rt_value added = rt_added_fields(receiver);
  rt_value value = added == RT_NIL ? RT_MISSING : rt_dict_get(added, name);
  if (value == RT_MISSING) value = metadata(receiver, name);
  if (value != RT_MISSING) return value;
  const rt_function *method = rt_find_method(rt_class_of(receiver), name);
  return method ? rt_bind(receiver, method) : RT_MISSING;
}

void rt_missing_member(rt_value receiver, rt_value name) {
  switch (rt_kind_of(receiver)) {
  case RT_KIND_OBJECT: rt_fail("missing object field or method: %s", rt_c_string(name));
  case RT_KIND_CLASS: rt_fail("missing class variable or method: %s", rt_c_string(name));
  case RT_KIND_DICT: rt_fail("cannot use . access on dictionary; use index access");
  default: rt_fail("unknown member %s on %s", rt_c_string(name), rt_is_number(receiver) ? "number" : rt_kind_name(receiver));
  }
}

static void remember_place(rt_value receiver, rt_selector selector, const rt_value *place) {
  rt_remember_member(rt_object_class(receiver), selector, (uintptr_t)place - (uintptr_t)receiver);
}

static __attribute__((noinline)) rt_value get_slowly(rt_value receiver, rt_selector selector, rt_site site) {
  rt_here = site;
  rt_value name = rt_selectors[selector].name;
  const rt_value *place = fixed_place(receiver, name);
  if (place) {
    remember_place(receiver, selector, place);
    return *place;
  }
  rt_value value = rt_get_named(receiver, name);
  if (value != RT_MISSING) return value;
  if (!rt_is(receiver, &rt_plain_class)) rt_missing_member(receiver, name);
  return RT_NIL;
}

rt_value rt_get(rt_value receiver, rt_selector selector, rt_site site) {
  uintptr_t offset = rt_is_object(receiver) ? rt_object_class(receiver)->members[selector] : 0;
  return RT_LIKELY(offset) ? *(rt_value *)((uintptr_t)receiver + offset) : get_slowly(receiver, selector, site);
}

void rt_mark_variable(rt_value class, rt_value name) {
  own_static(rt_as_object(class), name)[STATIC_IS_VARIABLE] = RT_TRUE;
}

static rt_value *writable_static(rt_value receiver, rt_value name) {
  rt_class *class = rt_as_object(receiver);
  if (class->type->sort == RT_BUILTIN) rt_fail("cannot add or redefine a member of %s", class->type->name);
  const rt_value *found = find_static(class, name);
  bool exists = found != NULL, is_variable = exists && found[STATIC_IS_VARIABLE] == RT_TRUE;
  if (exists && !is_variable && rt_as_string(name)->length > 0 && rt_as_string(name)->data[0] >= 'A' && rt_as_string(name)->data[0] <= 'Z')
    rt_fail("cannot reassign constant %s", rt_c_string(name));
  if (!exists && metadata(receiver, name) != RT_MISSING)
    rt_fail("cannot assign to read-only introspection member %s", rt_c_string(name));
  if (!own_static(class, name)) rt_define_static(receiver, name, RT_NIL);
  if (is_variable) rt_mark_variable(receiver, name);
  return own_static(class, name);
}

/* NULL means that the field is one to add. */
static rt_value *writable_place(rt_value receiver, rt_value name) {
  if (rt_is_class(receiver)) return writable_static(receiver, name);
  const rt_class *class = rt_class_of(receiver);
  if (class->kind == RT_KIND_DICT) rt_missing_member(receiver, name);
  if (!takes_added_fields(class) && !rt_holds_data(class))
    rt_fail("cannot assign member %s on %s", rt_c_string(name), rt_kind_name(receiver));
  if (class->type->sort == RT_RECORD) rt_fail("cannot assign to record field %s", rt_c_string(name));
  rt_value *place = fixed_place(receiver, name);
  if (place) return place;
  if (class->type->sort == RT_STRUCT) rt_fail("undeclared struct or record field %s", rt_c_string(name));
  if (metadata(receiver, name) != RT_MISSING)
    rt_fail("cannot assign to read-only introspection member %s", rt_c_string(name));
  return NULL;
}

void rt_set_named(rt_value receiver, rt_value name, rt_value value) {
  rt_value *place = writable_place(receiver, name);
  if (place) {
    *place = value;
    return;
  }
  if (rt_added_fields(receiver) == RT_NIL) rt_slots(receiver)[ADDED_FIELDS] = rt_dict_new();
  rt_dict_set(rt_added_fields(receiver), name, value);
}

static __attribute__((noinline)) void set_slowly(rt_value receiver, rt_selector selector, rt_value value, rt_site site) {
  rt_here = site;
  rt_value name = rt_selectors[selector].name;
  const rt_value *place = writable_place(receiver, name);
  if (place) remember_place(receiver, selector, place);
  rt_set_named(receiver, name, value);
}

void rt_set(rt_value receiver, rt_selector selector, rt_value value, rt_site site) {
  uintptr_t offset = rt_is_object(receiver) ? rt_object_class(receiver)->members[selector] : 0;
  if (RT_LIKELY(offset))
    *(rt_value *)((uintptr_t)receiver + offset) = value;
  else
    set_slowly(receiver, selector, value, site);
}

rt_value rt_public_field_names(rt_value object) {
  const struct rt_class_details *details = rt_class_of(object)->details;
  const rt_value tables[] = {details->fields, rt_added_fields(object)};
  rt_value names = rt_array_new(details->slot_count);
  for (size_t index = 0; index < RT_COUNT(tables) && tables[index] != RT_NIL; index++) {
    uint32_t cursor = 0;
    for (const rt_entry *field; (field = rt_dict_next(tables[index], &cursor));)
      if (rt_dict_get(details->private_fields, field->key) == RT_MISSING) rt_array_push(names, field->key);
  }
  return names;
}
