/* Classes and member access.
 *
 * Every way in which a program uses a member name is a selector, numbered at
 * start-up. A class has one word for each selector, filled on first use with a
 * method's code or a field's offset, so a use costs the same however many
 * classes reach it. A class is an object too, and its static members are the
 * members of its own metaclass. */
#ifndef RT_CLASS_H
#define RT_CLASS_H

#include "value.h"

typedef uint32_t rt_selector;

/* C code takes the receiver (for a closure, the closure) and then one value a
 * parameter, RT_MISSING for those left to their defaults. With more than
 * RT_MAX_DIRECT parameters it takes the receiver and a pointer to them. */
enum { RT_MAX_DIRECT = 8 };
typedef void (*rt_code)(void);

typedef struct {
  const char *name;
  rt_code code;
  uint32_t arity, required;
  const char *parameters; /* names between single spaces; NULL refuses keywords */
} rt_function;

/* Calling a factory gives what its `initialize` returns, such as a channel. */
typedef enum { RT_CLASS, RT_ABSTRACT_CLASS, RT_FACTORY, RT_INTERFACE, RT_STRUCT, RT_RECORD, RT_BUILTIN } rt_sort;

/* A type as its source declares it, without what it inherits. Lists end with a
 * zeroed element, and any pointer but `name` may be NULL. */
typedef struct {
  const char *name;
  rt_sort sort;
  rt_class *class;
  rt_class *parent;
  rt_class *const *interfaces; /* those it adds to its parent's, in order */
  const char *fields;          /* names between single spaces; `-name` is private */
  const rt_function *methods;  /* a struct's or record's `initialize` fills its fields */
  const rt_function *static_methods;
  void (*set_fields)(rt_value self);   /* stores the defaults of its own fields */
  void (*set_statics)(rt_value class); /* calls rt_define_static for each; run once, when first needed */
  void (*set_literals)(rt_value class); /* the same for constants that are literals; run at start-up */
} rt_type;

struct rt_class {
  _Alignas(16) rt_class *meta;
  uintptr_t *members; /* by selector; zero until found */
  const rt_type *type;
  rt_kind kind; /* of its instances */
  struct rt_class_details *details;
};

/* Fields sit in slots. An instance of a class keeps its first slot for fields
 * added from outside; structs and records have no such slot. */
typedef struct {
  rt_class *class;
  rt_value slots[];
} rt_instance;

RT_INLINE rt_value *rt_slots(rt_value object) { return ((rt_instance *)rt_as_object(object))->slots; }

extern rt_class rt_number_class, rt_string_class, rt_array_class, rt_dict_class;
extern rt_class rt_boolean_class, rt_nil_class;

/* The class that holds a value's methods. It is not always `value.class`. */
RT_INLINE rt_class *rt_class_of(rt_value value) {
  if (rt_is_object(value)) return rt_object_class(value);
  if (rt_is_string(value)) return &rt_string_class;
  if (rt_is_array(value)) return &rt_array_class;
  if (value & 3) return &rt_number_class;
  return rt_is_bool(value) ? &rt_boolean_class : &rt_nil_class;
}

/* `value.class`. */
rt_value rt_visible_class(rt_value value);

/* Makes a class usable. A runtime part calls it before making an object of a
 * built-in class of its own; calling it again does nothing. */
void rt_link_class(rt_class *class, const rt_type *type, rt_kind kind);

/* The statement that declares a class. */
void rt_run_statics(rt_class *class);
void rt_define_static(rt_value class, rt_value name, rt_value value);
/* Lets a static that is defined, and named like a constant, be assigned. */
void rt_mark_variable(rt_value class, rt_value name);

/* `receiver.name`, and `receiver.name = value`. */
rt_value rt_get(rt_value receiver, rt_selector selector, rt_site site);
void rt_set(rt_value receiver, rt_selector selector, rt_value value, rt_site site);

/* The same by a string. Reading gives RT_MISSING when there is no such member. */
rt_value rt_get_named(rt_value receiver, rt_value name);
void rt_set_named(rt_value receiver, rt_value name, rt_value value);

/* An object without a class, such as a script's namespace. It takes over the
 * dictionary as its fields, and a member that it lacks reads as nil. */
rt_value rt_plain_object(rt_value fields);

#endif
