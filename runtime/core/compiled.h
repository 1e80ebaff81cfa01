/* What generated code includes. A unit defines RT_UNIT, the prefix of its own
 * names, and reaches its tables through the short macros here. Only a unit with
 * hot code pays for reading fast_access.h, fast_numbers.h or speculate.h. */
#ifndef RT_COMPILED_H
#define RT_COMPILED_H

/* These would blame the program's author for what is valid Tya, or the code
 * for paths that the checks before them rule out. */
#pragma GCC diagnostic ignored "-Wpragmas"
#ifdef __clang__
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Wliteral-range"
#pragma GCC diagnostic ignored "-Wself-assign"
#pragma GCC diagnostic ignored "-Wstatic-in-inline"
#pragma GCC diagnostic ignored "-Wparentheses-equality"
#else
#pragma GCC diagnostic ignored "-Wclobbered"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Woverflow"
#endif
#pragma GCC diagnostic ignored "-Warray-bounds"
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#pragma GCC diagnostic ignored "-Wreturn-type"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-value"
#pragma GCC diagnostic ignored "-Wunused-variable"

#include "../rt.h"

#define RT_PASTE_NOW(unit, name) unit##__##name
#define RT_PASTE(unit, name) RT_PASTE_NOW(unit, name)
#define RT_QUOTE_NOW(word) #word
#define RT_QUOTE(word) RT_QUOTE_NOW(word)

#define OWN(name) RT_PASTE(RT_UNIT, name)
#define SELECTOR(index) OWN(selectors)[index]
#define STRING(index) OWN(strings)[index]
#define SITE(table, index) ((rt_site)&table[index])

#define RT_LIST(...) ((const rt_value[]){__VA_ARGS__})

#define RT_OWN_TEXTS(its_selectors) \
  .literals = OWN(literals), .strings = OWN(strings), .selector_names = its_selectors, .selectors = OWN(selectors)

#define RT_OWN_FILE(its_label) \
  .label = its_label, .functions = OWN(extents), .globals = OWN(globals), .global_count = RT_COUNT(OWN(globals)), \
  .types = OWN(types), .run = OWN(run)

#define RT_DESCRIBE_FILE(its_label, its_selectors) \
  const rt_unit OWN(unit) = {RT_OWN_FILE(its_label), RT_OWN_TEXTS(its_selectors), .line_tables = OWN(line_tables), \
                             .pieces = OWN(pieces)}

#define RT_DESCRIBE_PIECE(name, its_selectors) const rt_unit name = {RT_OWN_TEXTS(its_selectors)}

/* For long functions. Threading jumps makes gcc copy much of one. */
#if defined(__clang__)
#define RT_UNOPTIMIZED __attribute__((optnone))
#define RT_LESS_OPTIMIZED
#elif defined(RT_GNU_C)
#define RT_OPTIMIZE(how) __attribute__((optimize(how, "no-omit-frame-pointer", "fp-contract=off")))
#define RT_UNOPTIMIZED RT_OPTIMIZE("O0")
#define RT_LESS_OPTIMIZED RT_OPTIMIZE("no-thread-jumps")
#else
#define RT_UNOPTIMIZED
#define RT_LESS_OPTIMIZED
#endif

#if defined(__clang__) && __clang_major__ >= 13
#define RT_MARK_FLAGS "\"aR\"" /* retained: LLVM's linker drops a section that only its bounds refer to */
#else
#define RT_MARK_FLAGS "\"a\""
#endif

/* A call leaves a mark, outside the code, from its return address to its site
 * (trace.c). The mark also keeps it from becoming a jump, so that endless
 * recursion always ends in an error. */
#ifdef RT_ELF
#define RT_MARK(table, offset) ".pushsection tya_calls," RT_MARK_FLAGS "; .long 1f-., " RT_QUOTE(table) "+" #offset "-.; .popsection; 1:"
#else
#define RT_MARK(table, offset) ""
#endif

#ifdef RT_GNU_C
#define RT_LEAVE_MARK(table, offset) __asm__ __volatile__ __inline__(RT_MARK(table, offset) :)
#else
#define RT_LEAVE_MARK(table, offset) __asm__ __volatile__(RT_MARK(table, offset))
#endif

/* The site is so many bytes into the table. */
#define CALL_AT(table, offset, ...) \
  ({ \
    rt_value result = __VA_ARGS__; \
    RT_LEAVE_MARK(table, offset); \
    result; \
  })

/* For the C of release 0.73.0, which may serve as stage 0. */
#define AT(line) (OWN(lines) + line)
#define CALL(line, ...) CALL_AT(OWN(lines), line, __VA_ARGS__)
#define GLOBAL(index) OWN(globals)[index]
#define RT_LINES(count) __attribute__((used)) char OWN(lines)[count]
#define RT_DESCRIBE_UNIT(its_label, its_selectors) \
  const rt_unit OWN(unit) = {RT_OWN_FILE(its_label), RT_OWN_TEXTS(its_selectors), .lines = OWN(lines), \
                             .line_count = sizeof OWN(lines)}

RT_INLINE rt_value rt_allocate(rt_value class, size_t slot_count) {
  rt_instance *instance = rt_alloc_inline(sizeof *instance + slot_count * sizeof(rt_value));
  instance->class = rt_as_object(class);
  return rt_object(instance);
}

/* A value that is worked out the first time, and then lives for ever. */
#define KEPT(...) \
  ({ \
    static rt_value kept; \
    if (RT_UNLIKELY(kept == RT_NIL)) { \
      rt_add_roots(&kept, sizeof kept); \
      kept = __VA_ARGS__; \
    } \
    kept; \
  })

/* Holds a local function that closures name before it exists. */
RT_INLINE rt_value rt_cell(void) { return (uintptr_t)rt_alloc(sizeof(rt_value)); }
RT_INLINE rt_value *rt_cell_content(rt_value cell) { return (rt_value *)(uintptr_t)cell; }

RT_INLINE void rt_check_predicate(rt_value result, const char *name, rt_site site) {
  if (RT_UNLIKELY(!rt_is_bool(result))) rt_predicate_result(result, name, site);
}

#endif
