/* The primitives of lib/json.tya. */
#ifndef RT_JSON_H
#define RT_JSON_H

#include "rt.h"

/* Arrays and objects within one another, when reading and when writing. */
#define RT_JSON_MAX_DEPTH 1000
#define RT_JSON_TOO_DEEP "nesting deeper than 1000 levels"

/* The bytes that cannot stand for themselves in a JSON string. */
RT_INLINE bool rt_json_is_special(unsigned char byte) { return byte < 0x20 || byte == '"' || byte == '\\'; }

#endif
