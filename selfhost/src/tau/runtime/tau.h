/* What generated C needs of the tau runtime.
 *
 * Every value has one owner, which frees it, so there is no collector and no
 * count. A string is only ever a literal, so it owns nothing. A value of a
 * recursive or very large type is a pointer to a cell, and all others are plain
 * C values. Whatever walks cells keeps its work on the heap, not on the stack.
 *
 * A program is core.c, show.c and program.c. A library is core.c and library.c
 * in one file with its own code, under TAU_LIBRARY, and exports none of this.
 */
#ifndef TAU_RUNTIME_H
#define TAU_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef TAU_STR_DEFINED
#define TAU_STR_DEFINED
typedef struct {
  const char *bytes;
  size_t length;
} tau_str;
#endif

typedef unsigned char tau_unit;

#if defined(__GNUC__) && !defined(__TINYC__)
#define TAU_GNU 1
#define TAU_INLINE static inline __attribute__((always_inline, unused))
#define TAU_MAYBE_UNUSED __attribute__((unused))
#define TAU_FATAL __attribute__((noreturn, cold))
/* A cell may be rebuilt as another variant or type of the same size. */
#define TAU_CELL __attribute__((may_alias))
#define TAU_RARE(condition) __builtin_expect(!!(condition), 0)
#else
#define TAU_INLINE static inline
#define TAU_MAYBE_UNUSED
#define TAU_FATAL
#define TAU_CELL
#define TAU_RARE(condition) (condition)
#endif

#ifdef TAU_LIBRARY
#define TAU_API static TAU_MAYBE_UNUSED
#else
#define TAU_API
#endif

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define TAU_MALLOC
#endif
#endif
/* A library may be called from several threads, and sanitizers watch malloc. */
#if !defined(TAU_MALLOC) && (defined(TAU_LIBRARY) || defined(__SANITIZE_ADDRESS__))
#define TAU_MALLOC
#endif

/* `site` is "FILE:LINE:COLUMN". */
TAU_API TAU_FATAL void tau_panic(const char *cause, const char *site);

/* Checked integers */

#ifdef TAU_GNU
#define TAU_CHECKED(name, type, operation, overflows, sign)     \
  TAU_INLINE type name(type a, type b, const char *site) {      \
    type result;                                                \
    if (TAU_RARE(__builtin_##operation##_overflow(a, b, &result))) \
      tau_panic("overflow", site);                              \
    return result;                                              \
  }
#else
#define TAU_CHECKED(name, type, operation, overflows, sign) \
  TAU_INLINE type name(type a, type b, const char *site) {  \
    if (overflows) tau_panic("overflow", site);             \
    return a sign b;                                        \
  }
#endif

#define TAU_INTEGER(name, type, least, most)                                                 \
  TAU_CHECKED(tau_add_##name, type, add, b > 0 ? a > most - b : a < least - b, +)            \
  TAU_CHECKED(tau_subtract_##name, type, sub, b < 0 ? a > most + b : a < least + b, -)       \
  TAU_CHECKED(tau_multiply_##name, type, mul,                                                \
              a > 0 ? (b > 0 ? a > most / b : b < least / a)                                 \
                    : (b > 0 ? a < least / b : a != 0 && b < most / a), *)                   \
  TAU_INLINE type tau_divide_##name(type a, type b, const char *site) {                      \
    if (TAU_RARE(b == 0)) tau_panic("division by zero", site);                               \
    if (TAU_RARE(b == -1 && a == least)) tau_panic("overflow", site);                        \
    return a / b;                                                                            \
  }

TAU_INTEGER(i32, int32_t, INT32_MIN, INT32_MAX)
TAU_INTEGER(i64, int64_t, INT64_MIN, INT64_MAX)

TAU_API bool tau_same_bytes(const char *a, const char *b, size_t length);

TAU_INLINE bool tau_same_text(tau_str a, tau_str b) {
  return a.length == b.length && (a.bytes == b.bytes || tau_same_bytes(a.bytes, b.bytes, a.length));
}

/* The stack, which is checked before each call that may recurse */

#if !defined(TAU_LIBRARY)
extern uintptr_t tau_stack_limit;
#elif defined(__TINYC__)
static uintptr_t tau_stack_limit;
#else
static _Thread_local uintptr_t tau_stack_limit;
#endif

TAU_INLINE uintptr_t tau_stack_position(void) {
  uintptr_t position;
#if defined(TAU_GNU) && defined(__x86_64__) && !defined(__ILP32__)
  __asm__("mov %%rsp, %0" : "=r"(position));
#elif defined(TAU_GNU) && defined(__aarch64__)
  __asm__("mov %0, sp" : "=r"(position));
#elif defined(TAU_GNU)
  position = (uintptr_t)__builtin_frame_address(0);
#else
  position = (uintptr_t)&position;
#endif
  return position;
}

TAU_INLINE void tau_check_stack(const char *site) {
  if (TAU_RARE(tau_stack_position() < tau_stack_limit)) tau_panic("stack", site);
}

/* Cells. A size is a multiple of 8. */

TAU_API void *tau_malloc(size_t size);
TAU_API void tau_unmalloc(void *memory);

#ifdef TAU_MALLOC
TAU_INLINE void *tau_allocate(size_t size) { return tau_malloc(size); }

TAU_INLINE void tau_free(void *cell, size_t size) {
  (void)size;
  tau_unmalloc(cell);
}
#else
/* Small cells are cut from chunks, and wait in a list for each size when free. */
enum { TAU_LARGEST_POOLED = 512 };

typedef struct TAU_CELL tau_free_cell {
  struct tau_free_cell *next;
} tau_free_cell;

extern tau_free_cell *tau_free_cells[TAU_LARGEST_POOLED / 8 + 1];
void *tau_cut_cell(size_t size);

TAU_INLINE void *tau_allocate(size_t size) {
  if (size > TAU_LARGEST_POOLED) return tau_malloc(size);
  tau_free_cell *cell = tau_free_cells[size / 8];
  if (!cell) return tau_cut_cell(size);
  tau_free_cells[size / 8] = cell->next;
  return cell;
}

TAU_INLINE void tau_free(void *memory, size_t size) {
  if (size > TAU_LARGEST_POOLED) {
    tau_unmalloc(memory);
    return;
  }
  tau_free_cell *cell = memory;
  cell->next = tau_free_cells[size / 8];
  tau_free_cells[size / 8] = cell;
}

/* Frees every pooled cell, whoever owns it. */
void tau_reset_cells(void);
#endif

/* Work that would otherwise be recursion. The last item added is done first. */

typedef struct tau_work tau_work;
typedef void tau_step(tau_work *work, void *item);

TAU_API void tau_later(tau_work *work, tau_step *step, void *item);
/* Does one step, and all that it leaves for later. */
TAU_API void tau_finish(tau_step *step, void *item);

#ifndef TAU_LIBRARY
/* Steps that print what `item` points to. That of tau_show_text is a C string. */
tau_step tau_show_text, tau_show_i32, tau_show_i64, tau_show_f32, tau_show_f64, tau_show_bool, tau_show_str,
    tau_show_unit;

/* Prints a value and a line end. */
void tau_print(tau_step *show, void *value);

typedef struct {
  const char *name;
  tau_unit (*run)(void);
} tau_test;

/* Each gives the exit status. */
int tau_run_main(void (*body)(void));
int tau_run_tests(const tau_test *tests, size_t count);
#endif

#endif
