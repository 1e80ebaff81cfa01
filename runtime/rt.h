/* The Tya runtime, as generated code and runtime parts see it.
 *
 * Three rules hold everywhere:
 *  - A value is one word (value.h).
 *  - The collector finds pointers by itself, on the stack and in rt_alloc
 *    memory, so C code roots nothing but its static variables (heap.h).
 *  - A failure jumps out of the C code (error.h), which must therefore hold no
 *    malloc memory or descriptor across a call that may raise.
 *
 * No header here includes the C library, which would slow every unit down. */
#ifndef RT_H
#define RT_H

#include "core/value.h"
#include "core/heap.h"
#include "core/class.h"
#include "core/number.h"
#include "core/str.h"
#include "core/array.h"
#include "core/dict.h"
#include "core/call.h"
#include "core/error.h"
#include "core/generic.h"
#include "core/program.h"

#endif
