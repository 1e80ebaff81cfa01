/* What the files of the core share with each other and with the task scheduler. */
#ifndef RT_INTERNAL_H
#define RT_INTERNAL_H

#include <string.h>

#include "../rt.h"

#if defined(__SANITIZE_ADDRESS__)
#define RT_ASAN 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define RT_ASAN 1
#endif
#endif

#define RT_TEXT(literal) \
  ({ \
    static rt_value rt_text; \
    RT_LIKELY(rt_text) ? rt_text : (rt_text = rt_intern(literal, sizeof(literal) - 1)); \
  })

/* Rows of a built-in class's method table. */
#define RT_METHOD(name, code, arity) {name, (rt_code)code, arity, arity, NULL}
#define RT_METHOD_OPTIONAL(name, code, arity, required) {name, (rt_code)code, arity, required, NULL}

/* posix.c, windows.c and wasm.c. Address space costs nothing until it is committed. */
void *rt_os_reserve(size_t size);
bool rt_os_commit(void *start, size_t size, bool is_huge); /* asks for huge pages, where there are any */
void rt_os_release(void *start, size_t size); /* the memory stays usable, and its content is lost */
size_t rt_os_address_limit(void);              /* SIZE_MAX where there is none */
void *rt_os_stack(size_t size);
char *rt_wasm_memory_end(void);
void rt_os_use_stack(char *low, char *high);
void rt_os_start(void); /* makes rt_argv and the standard streams plain UTF-8 */
const char *rt_os_getenv(const char *name);

/* posix.c alone, for child processes. */
void rt_os_restore_limits(void); /* undoes what rt_os_start raised */
void rt_os_keep_statuses(void);

/* stack.c */
typedef struct {
  char *low, *high;
} rt_stack;

extern rt_stack rt_current_stack;

/* The frames of the main program while a task runs, and otherwise empty. */
extern rt_stack rt_parked_frames;

rt_stack rt_stack_new(void);

/* Bracket a jump to another stack. */
void rt_stack_leave_for(rt_stack target);
void rt_stack_arrive(void);

/* heap.c and collect.c */
typedef struct {
  uint64_t allocated_count, allocated_bytes, freed_count, freed_bytes, collections, budget;
} rt_heap_totals;

void rt_heap_init(void);
void *rt_alloc_copy(const void *source, size_t used, size_t size); /* rt_alloc, beginning with `used` bytes of the source */
void *rt_enlarge(void *block, size_t used, size_t size); /* the same, but maybe in place */
void rt_block_around(const void *inside, char **start, char **end);
void *rt_permanent(size_t count, size_t size); /* zeroed, and outside the collected heap */
rt_heap_totals rt_heap_statistics(void);

/* A block of at most RT_INLINE_ALLOC_MAX bytes, or NULL if its run is used up. */
RT_INLINE void *rt_bump_if_room(rt_run *runs, size_t size) {
  size_t granules = (size + RT_GRANULE - 1) / RT_GRANULE;
  char *block = runs[granules].next;
  if (RT_UNLIKELY(block == runs[granules].end)) return NULL;
  runs[granules].next = block + granules * RT_GRANULE;
  return block;
}

/* number.c */
enum { RT_NUMBER_TEXT_MAX = 32, RT_UNORDERED = 2 };

typedef struct {
  rt_class *class;
  union {
    int64_t integer;
    double real;
  };
} rt_boxed_number;

extern rt_class rt_boxed_int_class, rt_boxed_float_class;

/* -1, 0, 1, or RT_UNORDERED when either is NaN. */
int rt_compare_numbers(rt_value left, rt_value right);

/* A word that is in the order of the floats, for any but NaN. Both zeros get the same. */
RT_INLINE uint64_t rt_float_rank(double real) {
  uint64_t bits;
  real += 0.0;
  memcpy(&bits, &real, sizeof bits);
  return bits ^ ((uint64_t)((int64_t)bits >> 63) | (uint64_t)1 << 63);
}

/* number_text.c */
extern const uint64_t rt_powers_of_ten[20];

RT_INLINE uint64_t rt_magnitude(int64_t number) { return number < 0 ? -(uint64_t)number : (uint64_t)number; }

/* 1233 / 4096 is a little more than the decimal digits that a bit is worth. */
RT_INLINE size_t rt_int_width(int64_t number) {
  uint64_t magnitude = rt_magnitude(number) | 1;
  size_t digits = (size_t)(64 - __builtin_clzll(magnitude)) * 1233 >> 12;
  return digits + (magnitude >= rt_powers_of_ten[digits]) + (number < 0);
}

size_t rt_format_int(int64_t number, char *text);
size_t rt_format_float(double number, char *text);

/* str.c and intern.c */
void rt_strings_init(void);
uint32_t rt_hash_bytes(const char *data, size_t length);
size_t rt_count_runes(const char *data, size_t length);
rt_value rt_string_counted(const char *data, size_t length, size_t runes);
rt_value rt_substring(const rt_string *string, size_t from_byte, size_t to_byte);
rt_value rt_string_slice(rt_string *string, size_t from_rune, size_t to_rune);
rt_value rt_rune_at(const rt_string *string, size_t offset);

RT_INLINE bool rt_continues_rune(char byte) { return (byte & 0xc0) == 0x80; }

RT_INLINE size_t rt_rune_width(const rt_string *string, size_t offset) {
  size_t end = offset + 1;
  while (end < string->length && rt_continues_rune(string->data[end])) end++;
  return end - offset;
}

/* positions.c */
size_t rt_rune_offset(rt_string *string, size_t rune);
void rt_forget_landmarks(void);
rt_value rt_join_simple(size_t count, const rt_value *parts, rt_value separator);
int rt_compare_strings(rt_value left, rt_value right);
rt_value rt_bytes_sharing(rt_value storage);

RT_INLINE uint32_t rt_hash(rt_value value) {
  rt_string *string = rt_as_string(value);
  if (RT_UNLIKELY(string->hash == 0)) string->hash = rt_hash_bytes(string->data, string->length);
  return string->hash;
}

enum { RT_SHORT_COPY = 16 };

/* Short copies are the common ones, and a call to memcpy would dominate them. */
RT_INLINE void rt_copy_bytes(char *to, const char *from, size_t length) {
  if (length > RT_SHORT_COPY) {
    memcpy(to, from, length);
  } else if (length >= 8) {
    memcpy(to, from, 8);
    memcpy(to + length - 8, from + length - 8, 8);
  } else if (length >= 4) {
    memcpy(to, from, 4);
    memcpy(to + length - 4, from + length - 4, 4);
  } else if (length > 0) {
    to[0] = from[0];
    to[length / 2] = from[length / 2];
    to[length - 1] = from[length - 1];
  }
}

/* The first byte is the lowest, on every processor that context.c supports. */
RT_INLINE uint64_t rt_load_bytes(const char *data, size_t size) {
  uint64_t bits = 0;
  memcpy(&bits, data, size);
  return bits;
}

/* Fewer than eight bytes as one word, which tells them from all others of that length. */
RT_INLINE uint64_t rt_load_few_bytes(const char *data, size_t length) {
  const unsigned char *bytes = (const unsigned char *)data;
  if (length >= 4) return rt_load_bytes(data, 4) << 32 | rt_load_bytes(data + length - 4, 4);
  return length > 0 ? (uint64_t)bytes[0] << 16 | (uint64_t)bytes[length / 2] << 8 | bytes[length - 1] : 0;
}

RT_INLINE bool rt_ends_equal(const char *left, const char *right, size_t length, size_t size) {
  return rt_load_bytes(left, size) == rt_load_bytes(right, size) &&
         rt_load_bytes(left + length - size, size) == rt_load_bytes(right + length - size, size);
}

RT_INLINE bool rt_same_bytes(const char *left, const char *right, size_t length) {
  if (length > 16) return memcmp(left, right, length) == 0;
  if (length >= 8) return rt_ends_equal(left, right, length, 8);
  if (length >= 4) return rt_ends_equal(left, right, length, 4);
  return length >= 2 ? rt_ends_equal(left, right, length, 2) : length == 0 || *left == *right;
}

/* ranks.c. `spare` has room for as many items. */
typedef struct {
  uint64_t rank;
  rt_value value;
} rt_ranked;

void rt_sort_ranked(rt_ranked *items, size_t count, rt_ranked *spare);

/* The bounds of `slice`; `what` names the method. */
void rt_slice_bounds(rt_value from, rt_value to, size_t length, const char *what, size_t bounds[2]);

/* class.c */
struct rt_class_details {
  rt_value name;
  rt_class *parent;
  rt_class *described; /* for a metaclass, its one instance */
  rt_value methods;    /* name to rt_function: its own, and the defaults that it adds */
  const rt_function *initialize;
  rt_value fields; /* name to slot, inherited ones included */
  rt_value private_fields;
  size_t slot_count;
  rt_value statics; /* name to a cell that holds the value */
  bool statics_started;
};

typedef struct {
  rt_value name;
  uint32_t argument_count;
} rt_selector_details;

extern rt_selector_details *rt_selectors;

void rt_number_selectors(const char *names, rt_selector *numbers);
void rt_classes_init(void);
void rt_remember_member(rt_class *class, rt_selector selector, uintptr_t member);
void rt_forget_static_members(void);
const rt_function *rt_own_method(const rt_class *class, rt_value name);
const rt_function *rt_declared_method(const rt_class *class, rt_value name); /* its own or inherited */
const rt_function *rt_find_method(const rt_class *class, rt_value name);     /* or a common one */

/* Moves `*names` past its next word, and gives that word's length; 0 at the end. */
size_t rt_next_word(const char **names, const char **word);

RT_INLINE bool rt_is_class(rt_value value) {
  return rt_is_object(value) && rt_object_class(value)->kind == RT_KIND_CLASS;
}

RT_INLINE bool rt_holds_data(const rt_class *class) {
  return class->type->sort == RT_STRUCT || class->type->sort == RT_RECORD;
}

/* member.c */
extern rt_class rt_plain_class;
RT_NORETURN void rt_missing_member(rt_value receiver, rt_value name);

/* The fields that were added to an object from outside, or nil. */
rt_value rt_added_fields(rt_value object);
rt_value rt_public_field_names(rt_value object);

/* call.c and construct.c */
extern rt_class rt_bound_method_class;
rt_value rt_bind(rt_value receiver, const rt_function *method);
rt_value rt_invoke(const rt_function *function, rt_value self, size_t count, const rt_value *arguments,
                   rt_value keywords);
rt_value rt_construct(rt_class *class, size_t count, const rt_value *arguments, rt_value keywords);
rt_value rt_record_with(rt_value record, size_t count, rt_value keywords);

/* Methods of the built-in kinds. Every value answers rt_common_methods. */
extern const rt_function rt_common_methods[], rt_number_methods[], rt_string_methods[], rt_bytes_methods[];
extern const rt_function rt_array_methods[], rt_dict_methods[], rt_error_methods[];
extern const rt_function rt_array_summary_methods[], rt_string_formatting_methods[], rt_number_formatting_methods[];

rt_value rt_method_equal(rt_value self, rt_value other);
rt_value rt_method_compare(rt_value self, rt_value other);
rt_value rt_method_lt(rt_value self, rt_value other);
rt_value rt_method_lte(rt_value self, rt_value other);
rt_value rt_method_gt(rt_value self, rt_value other);
rt_value rt_method_gte(rt_value self, rt_value other);
rt_value rt_method_between(rt_value self, rt_value low, rt_value high);
rt_value rt_method_iter(rt_value self);
rt_value rt_method_sequence(rt_value self);
rt_value rt_method_sort(rt_value self);
rt_value rt_method_sort_by(rt_value self, rt_value key_of);
bool rt_sorts_before(rt_value left, rt_value right);
rt_value rtp_hash_contents(rt_value value); /* alike for values that are `==` */

#define RT_COMPARABLE_METHODS \
  RT_METHOD("compare", rt_method_compare, 1), RT_METHOD("lt?", rt_method_lt, 1), \
  RT_METHOD("lte?", rt_method_lte, 1), RT_METHOD("gt?", rt_method_gt, 1), \
  RT_METHOD("gte?", rt_method_gte, 1), RT_METHOD("between?", rt_method_between, 2)

#define RT_ITERABLE_METHODS RT_METHOD("iter", rt_method_iter, 0), RT_METHOD("sequence", rt_method_sequence, 0)

/* iterator.c */
typedef struct rt_iterator {
  rt_class *class;
  rt_value (*advance)(struct rt_iterator *); /* RT_MISSING at the end */
  rt_value source, argument;
  rt_value ahead; /* what `has_next?` fetched, or RT_MISSING */
  int64_t position;
  const void *state;
} rt_iterator;

rt_iterator *rt_iterator_new(rt_value (*advance)(rt_iterator *), rt_value source);
rt_iterator *rt_iterator_over(rt_value iterable);
rt_value rt_iterator_step(rt_iterator *iterator);

/* error_report.c */
const char *rt_describe(rt_value value); /* such as `the integer 3` or `an array` */
void rt_write_error(rt_buffer *out, rt_value error); /* with its trace and causes, in whole lines */

/* Each raises an error that also says which value was wrong, and what it was. */
RT_NORETURN void rt_fail_operand(const char *message, const char *role, rt_value value);
RT_NORETURN void rt_fail_operands(const char *message, rt_value left, rt_value right, bool left_fits);

/* trace.c and program.c */
extern const rt_unit *const *rt_units;
const struct rt_trace *rt_capture_trace(rt_site site);
void rt_write_trace(rt_buffer *out, const struct rt_trace *trace);
rt_value rt_trace_places(const struct rt_trace *trace); /* dictionaries of file, line and function */
size_t rt_trace_size(const struct rt_trace *trace);
const rt_unit *rt_unit_of(rt_site site, size_t *line);
RT_NORETURN void rt_exit(int status);

/* Writes an error, its causes and their traces to standard error. */
void rt_report_error(const char *heading, const rt_error *error);

/* Writes a line to standard error, and ends the program with status 1. */
RT_NORETURN void rt_fatal(const char *format, ...) __attribute__((format(__printf__, 1, 2)));

#endif
