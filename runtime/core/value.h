/* A value is one 64-bit word, told apart by its low bits:
 *
 *   ...1  an integer of 63 bits
 *   ..10  a float that is zero, not finite, or between 2^-127 and 2^129
 *   0000  nil, false, true, or the mark for an omitted argument
 *   0100  an object: any other value, whose first word is its class
 *   1000  an array
 *   1100  a string
 *
 * Integers and floats that do not fit are boxed, and only those, so equal
 * integers of 63 bits are equal words. Zeroed memory holds nil. */
#ifndef RT_VALUE_H
#define RT_VALUE_H

#include "portable.h"

#define RT_INLINE static inline __attribute__((always_inline, unused))
#define RT_NORETURN __attribute__((noreturn, cold))
#define RT_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define RT_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define RT_COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef uint64_t rt_value;
typedef struct rt_class rt_class;

/* A line of a source file: an address within a table of lines of its unit. */
typedef const char *rt_site;

#define RT_NIL ((rt_value)0)
#define RT_FALSE ((rt_value)16)
#define RT_TRUE ((rt_value)32)
#define RT_MISSING ((rt_value)48)

enum { RT_TAG_MASK = 15, RT_TAG_OBJECT = 4, RT_TAG_ARRAY = 8, RT_TAG_STRING = 12 };

/* Each kind, with its name in messages. */
#define RT_KINDS(X) \
  X(NIL, "nil") X(BOOL, "bool") X(INT, "int") X(FLOAT, "float") X(STRING, "string") \
  X(BYTES, "bytes") X(ARRAY, "array") X(DICT, "dict") X(FUNCTION, "function") \
  X(CLASS, "class") X(OBJECT, "object") X(ERROR, "error") X(TASK, "task") \
  X(CHANNEL, "channel") X(RESOURCE, "resource")

#define RT_KIND_CONSTANT(kind, name) RT_KIND_##kind,
typedef enum { RT_KINDS(RT_KIND_CONSTANT) } rt_kind;

rt_kind rt_kind_of(rt_value value);
const char *rt_kind_name(rt_value value);

RT_INLINE rt_value rt_bool(bool truth) { return truth ? RT_TRUE : RT_FALSE; }
RT_INLINE bool rt_is_bool(rt_value value) { return value == RT_TRUE || value == RT_FALSE; }
RT_INLINE bool rt_truthy(rt_value value) { return (value & ~RT_FALSE) != 0; }

RT_INLINE bool rt_is_object(rt_value value) { return ((value - RT_TAG_OBJECT) & RT_TAG_MASK) == 0; }
RT_INLINE bool rt_is_array(rt_value value) { return ((value - RT_TAG_ARRAY) & RT_TAG_MASK) == 0; }
RT_INLINE bool rt_is_string(rt_value value) { return ((value - RT_TAG_STRING) & RT_TAG_MASK) == 0; }

RT_INLINE rt_value rt_object(const void *object) { return (uintptr_t)object + RT_TAG_OBJECT; }
RT_INLINE void *rt_as_object(rt_value value) { return (void *)(uintptr_t)(value - RT_TAG_OBJECT); }
RT_INLINE rt_class *rt_object_class(rt_value value) { return *(rt_class **)rt_as_object(value); }

/* Whether the value is an object of exactly this class. */
RT_INLINE bool rt_is(rt_value value, const rt_class *class) {
  return rt_is_object(value) && rt_object_class(value) == class;
}

#endif
