/* What the C of a --debug or --profile build uses besides compiled.h. Both need ELF. */
#ifndef RT_DEBUG_FUNCTIONS_H
#define RT_DEBUG_FUNCTIONS_H

#include "../rt.h"

typedef struct {
  rt_code code;
  const char *name, *place;
  uintptr_t is_library;
} tya_function;

extern const tya_function __start_tya_functions[] __attribute__((weak)), __stop_tya_functions[] __attribute__((weak));

#define TYA_LIST_FUNCTION(symbol, name, place, is_library) \
  __attribute__((used, section("tya_functions"), aligned(sizeof(void *)))) static const tya_function symbol##__Row = { \
      (rt_code)symbol, name, place, is_library}

/* gdb shows what one points at. */
typedef rt_value *tya_global;

/* Gives gdb the list, and the types that gdb_script.py reads values by. */
#define TYA_DESCRIBE_TO_GDB \
  const struct { \
    const tya_function *start, *stop; \
    uint64_t float_bias; \
    const rt_array *array; \
    const rt_bytes *bytes; \
    const rt_closure *closure; \
    const rt_dict *dict; \
    const rt_instance *instance; \
  } tya_description = {.start = __start_tya_functions, .stop = __stop_tya_functions, .float_bias = RT_FLOAT_BIAS}

#if defined(__clang__) || !defined(__GNUC__)
#define TYA_PROFILED __attribute__((section("tya_text"), noinline))
#else
#define TYA_PROFILED __attribute__((section("tya_text"), noipa))
#endif

#endif
