/* Members by name, for templates and the serializer. */
#include "core/internal.h"

static bool holds(rt_value table, rt_value name) { return table != RT_NIL && rt_dict_get(table, name) != RT_MISSING; }

/* Public ones only. */
rt_value rtp_reflect_has_field(rt_value object, rt_value name) {
  rt_want_string(name, "name");
  const struct rt_class_details *details = rt_class_of(object)->details;
  if (holds(details->private_fields, name)) return RT_FALSE;
  return rt_bool(holds(details->fields, name) || holds(rt_added_fields(object), name));
}

/* A class's methods are its static ones. */
rt_value rtp_reflect_has_method(rt_value receiver, rt_value name) {
  rt_want_string(name, "name");
  return rt_bool(rt_find_method(rt_class_of(receiver), name));
}

rt_value rtp_reflect_call(rt_value receiver, rt_value name) {
  rt_want_string(name, "name");
  return rt_send_named(receiver, name, 0, NULL, RT_NIL);
}

/* An instance constructed with nil for each required parameter. */
rt_value rtp_reflect_blank(rt_value class_value) {
  if (!rt_is_class(class_value)) rt_fail("argument must be a class");
  const rt_class *declarer = rt_as_object(class_value);
  while (declarer && !declarer->details->initialize) declarer = declarer->details->parent;
  size_t count = declarer ? declarer->details->initialize->required : 0;
  return rt_call(class_value, rt_here, count, rt_alloc((count + 1) * sizeof(rt_value)), RT_NIL);
}

/* Writes a field, even a record's. A field that the object can neither have nor
 * gain is left out. */
rt_value rtp_reflect_store(rt_value object, rt_value name, rt_value value) {
  rt_want_string(name, "name");
  if (rt_kind_of(object) != RT_KIND_OBJECT) rt_fail("cannot store a field in %s", rt_kind_name(object));
  const rt_class *class = rt_object_class(object);
  rt_value slot = rt_dict_get(class->details->fields, name);
  bool reserved = rt_strings_equal(name, RT_TEXT("class")) || rt_strings_equal(name, RT_TEXT("class_name"));
  if (slot != RT_MISSING) rt_slots(object)[rt_small_value(slot)] = value;
  else if (!rt_holds_data(class) && !reserved) rt_set_named(object, name, value);
  return RT_NIL;
}
