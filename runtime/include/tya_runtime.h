/* What the C code of a native package sees of Tya. docs/native.md is its manual.
 *
 * This interface is stable at source level: wrappers are compiled anew with each
 * program, so sizes, the order of fields and the values of constants may change.
 *
 * Nothing is collected while a wrapper runs, except within the functions marked
 * "may collect". Values in C locals are safe even then, and nothing ever moves.
 * A function that raises does not return. All of them belong to Tya's thread. */
#ifndef TYA_RUNTIME_H
#define TYA_RUNTIME_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  TYA_NIL,
  TYA_MISSING, /* an omitted argument, which is treated as nil */
  TYA_BOOL,
  TYA_NUMBER,
  TYA_STRING,
  TYA_ARRAY,
  TYA_DICT,
  TYA_OBJECT,
  TYA_FUNCTION, /* classes too */
  TYA_BYTES,
  TYA_ERROR,
  TYA_TASK,
  TYA_CHANNEL,
  TYA_RESOURCE,
} TyaKind;

typedef struct TyaArray TyaArray;
typedef struct TyaDict TyaDict;
typedef struct TyaFunction TyaFunction;
typedef struct TyaBytes TyaBytes;
typedef struct TyaTask TyaTask;
typedef struct TyaChannel TyaChannel;
typedef struct TyaResource TyaResource;

/* The fields of other kinds are zero. */
typedef struct TyaValue {
  TyaKind kind;
  bool boolean;
  bool number_is_int;
  double number;      /* of integers too; tya_as_int64 is exact */
  const char *string; /* valid while the string lives */
  TyaArray *array;
  TyaDict *dict; /* also of an object, and the data of an error */
  TyaFunction *function;
  TyaBytes *bytes;
  const char *error, *error_kind, *error_code;
  struct TyaValue *error_cause; /* NULL without one */
  TyaTask *task;
  TyaChannel *channel;
  TyaResource *resource;
  uint64_t private_value;
} TyaValue;

typedef struct {
  const char *key;
  TyaValue value;
} TyaDictEntry;

/* The receiver, and then the arguments; those that were not given are nil. */
typedef TyaValue (*TyaFunctionPtr)(TyaValue, TyaValue, TyaValue, TyaValue, TyaValue, TyaValue, TyaValue);

typedef struct TyaGcRootFrame {
  struct TyaGcRootFrame *private_outer;
  TyaValue **private_roots;
  int private_count;
} TyaGcRootFrame;

typedef struct TyaRaiseFrame {
  jmp_buf env;
  TyaValue value; /* what was raised */
  struct TyaRaiseFrame *private_outer;
  TyaGcRootFrame *private_roots;
} TyaRaiseFrame;

/* Making values. Text and items are copied. */
TyaValue tya_nil(void);
TyaValue tya_missing(void);
TyaValue tya_bool(bool truth);
TyaValue tya_number(double number); /* an integer if it is whole */
TyaValue tya_float(double number);
TyaValue tya_from_int64(int64_t number);
TyaValue tya_string(const char *text); /* NULL gives "" */
TyaValue tya_bytes_lit(const char *data, int length);
TyaValue tya_array(const TyaValue *items, int count);
TyaValue tya_dict(const TyaDictEntry *entries, int count);
TyaValue tya_object(void);
TyaValue tya_error(TyaValue message);
TyaValue tya_error2(TyaValue message, TyaValue options);

/* Making functions. The macros cast, so they take wrappers as well. */
TyaValue tya_bind_native(TyaValue receiver, TyaFunctionPtr code, const char *const *names, int count);

#define tya_bind_method_params(receiver, code, names, count) \
  tya_bind_native(receiver, (TyaFunctionPtr)(void (*)(void))(code), names, count)
#define tya_bind_method(receiver, code) tya_bind_method_params(receiver, code, NULL, 0)
#define tya_function_params(code, names, count) tya_bind_method_params(tya_nil(), code, names, count)
#define tya_function(code) tya_bind_method(tya_nil(), code)

/* Any value. */
int64_t tya_as_int64(TyaValue number); /* raises unless it is whole */
bool tya_truthy(TyaValue value);
bool tya_equal(TyaValue left, TyaValue right);
TyaValue tya_deep_equal(TyaValue left, TyaValue right);
TyaValue tya_add(TyaValue left, TyaValue right);
TyaValue tya_kind(TyaValue value);
TyaValue tya_class_of(TyaValue value);
TyaValue tya_to_string(TyaValue value);
TyaValue tya_inspect(TyaValue value);
TyaValue tya_to_int(TyaValue value);
TyaValue tya_to_float(TyaValue value);
TyaValue tya_to_number(TyaValue value);

/* Elements and members. */
TyaValue tya_len(TyaValue value); /* 0 for a kind without a length */
TyaValue tya_byte_len(TyaValue text);
TyaValue tya_index(TyaValue value, TyaValue index);
void tya_set_index(TyaValue value, TyaValue index, TyaValue item);
TyaValue tya_member(TyaValue value, const char *name);
void tya_set_member(TyaValue value, const char *name, TyaValue item); /* a dictionary's entry too */
TyaValue tya_iter(TyaValue iterable);
TyaValue tya_iterator_has_next(TyaValue iterator);
TyaValue tya_iterator_next(TyaValue iterator);

/* Arrays. */
void tya_push(TyaValue array, TyaValue item);
TyaValue tya_array_push(TyaValue array, TyaValue item); /* gives the array */
TyaValue tya_pop(TyaValue array);
TyaValue tya_first(TyaValue array);
TyaValue tya_last(TyaValue array);
TyaValue tya_slice(TyaValue array, TyaValue start, TyaValue end);

/* Dictionaries, in insertion order. */
TyaValue tya_dict_get(TyaValue dict, TyaValue key, TyaValue fallback, bool has_fallback);
TyaValue tya_dict_set(TyaValue dict, TyaValue key, TyaValue value);
TyaValue tya_dict_delete(TyaValue dict, TyaValue key);
TyaValue tya_has(TyaValue dict, TyaValue key);
TyaValue tya_keys(TyaValue dict);
TyaValue tya_values(TyaValue dict);
TyaValue tya_dict_entries(TyaValue dict);
TyaValue tya_dict_key_at(TyaValue dict, TyaValue position);
TyaValue tya_dict_value_at(TyaValue dict, TyaValue position);

/* Bytes. */
TyaValue tya_bytes_of(TyaValue text);
TyaValue tya_bytes_text(TyaValue bytes);
TyaValue tya_bytes_array(TyaValue bytes);
TyaValue tya_bytes_from_array(TyaValue numbers);
TyaValue tya_bytes_concat(TyaValue left, TyaValue right);
TyaValue tya_bytes_slice(TyaValue bytes, TyaValue start, TyaValue end);

/* Calling Tya. These may collect, and an error unwinds through the caller. */
TyaValue tya_call0(TyaValue callee);
TyaValue tya_call1(TyaValue callee, TyaValue a);
TyaValue tya_call2(TyaValue callee, TyaValue a, TyaValue b);
TyaValue tya_call3(TyaValue callee, TyaValue a, TyaValue b, TyaValue c);
TyaValue tya_call4(TyaValue callee, TyaValue a, TyaValue b, TyaValue c, TyaValue d);
TyaValue tya_call5(TyaValue callee, TyaValue a, TyaValue b, TyaValue c, TyaValue d, TyaValue e);
TyaValue tya_call6(TyaValue callee, TyaValue a, TyaValue b, TyaValue c, TyaValue d, TyaValue e, TyaValue f);

/* For event loops. Sending, receiving and running a task may collect. */
TyaValue tya_channel_send(TyaValue channel, TyaValue value);
TyaValue tya_channel_receive(TyaValue channel);
TyaValue tya_channel_close(TyaValue channel);
bool tya_task_has_ready(void);
void tya_task_run_ready(void);

/* Raising. A value that is no error becomes the message of one. */
void tya_raise(TyaValue value) __attribute__((noreturn));
void tya_raise_user(TyaValue error) __attribute__((noreturn));

/* Catching: push a frame and call setjmp(frame.env), which gives non-zero after
 * a raise. Pop the frame on both paths. */
void tya_push_raise_frame(TyaRaiseFrame *frame);
void tya_pop_raise_frame(void);
TyaValue tya_current_raise(void);

void tya_print(TyaValue value);
void tya_panic(TyaValue message) __attribute__((noreturn));
void tya_exit(TyaValue status) __attribute__((noreturn));

/* Keeping values that only static or malloc memory holds. */
void tya_gc_register_root(TyaValue *place); /* for ever */
TyaValue tya_gc_protect(TyaValue value);    /* until the wrapper returns */
void tya_gc_enter_frame(TyaGcRootFrame *frame, TyaValue **roots, int count);
void tya_gc_leave_frame(TyaGcRootFrame *frame);

/* These may collect. */
void tya_gc_collect(void);
void tya_gc_maybe_collect(void);

#ifdef __cplusplus
}
#endif

#endif
