/* Values as bytes, on their way between a program and its workers.
 *
 * Both ends are forks of one process, so a class and a return address mean the
 * same in each. A value begins with one word: either the value itself, if that
 * is no pointer, or a form and a count. A container that occurs again is sent as
 * its number, which keeps sharing and cycles. */
#include "core/internal.h"
#include "core/output.h"

typedef enum { INTEGER, FLOAT, STRING, BYTES, CLASS, REPEAT, ARRAY, DICT, ERROR, INSTANCE } form;

enum { FORM_SHIFT = 4, COUNT_SHIFT = 8, FORM_MASK = 15, ERROR_SLOTS = 5 };

/* The containers met so far, by address, each with its number. */
typedef struct {
  rt_entry *places;
  size_t count, size;
} register_of_containers;

typedef struct {
  rt_buffer out;
  register_of_containers met;
} encoder;

typedef struct {
  const char *at;
  rt_value containers;
} decoder;

static bool is_immediate(uint64_t word) { return (word & 3) != 0 || (word & RT_TAG_MASK) == 0; }

static rt_entry *place_of(const register_of_containers *met, rt_value container) {
  size_t at = (size_t)(container * 0x9E3779B97F4A7C15u >> 32) & (met->size - 1);
  while (met->places[at].key != RT_NIL && met->places[at].key != container) at = (at + 1) & (met->size - 1);
  return &met->places[at];
}

static void make_room(register_of_containers *met) {
  if (2 * met->count < met->size) return;
  register_of_containers grown = {NULL, met->count, met->size ? 4 * met->size : 16};
  grown.places = rt_alloc(grown.size * sizeof *grown.places);
  for (size_t at = 0; at < met->size; at++)
    if (met->places[at].key != RT_NIL) *place_of(&grown, met->places[at].key) = met->places[at];
  *met = grown;
}

static void put_word(encoder *self, uint64_t word) { rt_buffer_add(&self->out, &word, sizeof word); }

static void put_head(encoder *self, form kind, uint64_t count) {
  put_word(self, count << COUNT_SHIFT | (uint64_t)kind << FORM_SHIFT | RT_TAG_OBJECT);
}

static void put_text(encoder *self, form kind, const rt_string *text) {
  put_head(self, kind, text->length);
  rt_buffer_add(&self->out, text->data, text->length);
}

static void put(encoder *self, rt_value value);

static void put_all(encoder *self, const rt_value *values, size_t count) {
  for (size_t index = 0; index < count; index++) put(self, values[index]);
}

static void put_container(encoder *self, rt_value value) {
  RT_CHECK_STACK(rt_here);
  make_room(&self->met);
  rt_entry *place = place_of(&self->met, value);
  if (place->key == value) {
    put_head(self, REPEAT, place->value);
    return;
  }
  *place = (rt_entry){value, self->met.count++};
  if (rt_is_array(value)) {
    put_head(self, ARRAY, rt_as_array(value)->length);
    put_all(self, rt_as_array(value)->items, rt_as_array(value)->length);
  } else if (rt_is_dict(value)) {
    put_head(self, DICT, rt_as_dict(value)->count);
    uint32_t cursor = 0;
    for (const rt_entry *entry; (entry = rt_dict_next(value, &cursor));) {
      put(self, entry->key);
      put(self, entry->value);
    }
  } else if (rt_is_error(value)) {
    const struct rt_trace *trace = rt_as_error(value)->trace;
    put_head(self, ERROR, trace ? rt_trace_size(trace) : 0);
    if (trace) rt_buffer_add(&self->out, trace, rt_trace_size(trace));
    put_all(self, rt_slots(value), ERROR_SLOTS);
  } else {
    const rt_class *class = rt_object_class(value);
    /* The receiver may not have made an instant yet, and so not know the class for one. */
    put_head(self, INSTANCE, class == rt_instant_class);
    put_word(self, (uintptr_t) class);
    put_all(self, rt_slots(value), class->details->slot_count);
  }
}

static RT_NORETURN void refuse(rt_value value) {
  rt_fail_as("worker", "not_copyable", "worker: %s cannot be copied to another process; send data instead", rt_describe(value));
}

static void put(encoder *self, rt_value value) {
  if (is_immediate(value)) {
    put_word(self, value);
    return;
  }
  switch (rt_kind_of(value)) {
  case RT_KIND_STRING: put_text(self, STRING, rt_as_string(value)); break;
  case RT_KIND_BYTES: put_text(self, BYTES, rt_as_bytes(value)); break;
  case RT_KIND_INT:
  case RT_KIND_FLOAT:
    put_head(self, rt_is_int(value) ? INTEGER : FLOAT, 0);
    put_word(self, (uint64_t)((rt_boxed_number *)rt_as_object(value))->integer);
    break;
  case RT_KIND_CLASS:
    put_head(self, CLASS, 0);
    put_word(self, value);
    break;
  case RT_KIND_OBJECT:
    if (rt_object_class(value)->type->sort == RT_BUILTIN) refuse(value);
    put_container(self, value);
    break;
  case RT_KIND_ARRAY:
  case RT_KIND_DICT:
  case RT_KIND_ERROR: put_container(self, value); break;
  default: refuse(value);
  }
}

/* The bytes of a value, after four that give their count, the lowest first. */
rt_value rtp_worker_encode(rt_value value) {
  enum { LENGTH_BYTES = 4, MAX_BYTES = 1 << 30 };
  encoder self = {0};
  rt_buffer_init(&self.out);
  rt_buffer_add(&self.out, "\0\0\0\0", LENGTH_BYTES);
  put(&self, value);
  size_t length = self.out.length - LENGTH_BYTES;
  if (length >= MAX_BYTES) rt_fail_as("worker", "too_large", "worker: a value of 1 GiB or more cannot be copied; send it in parts");
  for (int index = 0; index < LENGTH_BYTES; index++) self.out.data[index] = (char)(length >> 8 * index);
  /* What was printed before a message appears before what the message causes. */
  rt_flush_stream(stdout);
  return rt_buffer_bytes(&self.out);
}

static const char *take_bytes(decoder *self, size_t count) { return (self->at += count) - count; }
static uint64_t take_word(decoder *self) { return rt_load_bytes(take_bytes(self, sizeof(uint64_t)), sizeof(uint64_t)); }

static rt_value take(decoder *self);

static rt_value numbered(decoder *self, rt_value container) {
  RT_CHECK_STACK(rt_here);
  rt_array_push(self->containers, container);
  return container;
}

static rt_value take_slots(decoder *self, rt_value object, size_t count) {
  numbered(self, object);
  for (size_t index = 0; index < count; index++) rt_slots(object)[index] = take(self);
  return object;
}

static rt_value take_array(decoder *self, size_t count) {
  rt_value array = numbered(self, rt_array_new(count));
  while (count-- > 0) rt_array_push(array, take(self));
  return array;
}

static rt_value take_dict(decoder *self, size_t count) {
  rt_value dict = numbered(self, rt_dict_new());
  while (count-- > 0) {
    rt_value key = take(self);
    rt_dict_set(dict, key, take(self));
  }
  return dict;
}

static rt_value take_error(decoder *self, size_t trace_size) {
  rt_value error = rt_make_error(RT_TEXT(""), RT_MISSING, rt_here);
  if (trace_size) rt_as_error(error)->trace = memcpy(rt_alloc_raw(trace_size), take_bytes(self, trace_size), trace_size);
  return take_slots(self, error, ERROR_SLOTS);
}

static rt_value take_instance(decoder *self, bool is_instant) {
  rt_class *class = (rt_class *)(uintptr_t)take_word(self);
  if (is_instant) rt_instant_class = class;
  rt_instance *instance = rt_alloc(sizeof *instance + class->details->slot_count * sizeof(rt_value));
  instance->class = class;
  return take_slots(self, rt_object(instance), class->details->slot_count);
}

static rt_value take(decoder *self) {
  uint64_t word = take_word(self);
  if (is_immediate(word)) return word;
  size_t count = (size_t)(word >> COUNT_SHIFT);
  switch ((form)(word >> FORM_SHIFT & FORM_MASK)) {
  case INTEGER: return rt_int((int64_t)take_word(self));
  case FLOAT: {
    double real;
    memcpy(&real, take_bytes(self, sizeof real), sizeof real);
    return rt_float(real);
  }
  case STRING: return rt_string_from(take_bytes(self, count), count);
  case BYTES: return rt_bytes_from(take_bytes(self, count), count);
  case CLASS: return take_word(self);
  case REPEAT: return rt_as_array(self->containers)->items[count];
  case ARRAY: return take_array(self, count);
  case DICT: return take_dict(self, count);
  case ERROR: return take_error(self, count);
  default: return take_instance(self, count != 0);
  }
}

/* Takes only what rtp_worker_encode made in this program, without the count. */
rt_value rtp_worker_decode(rt_value bytes) {
  /* The decoder's own pointer ends up behind the data, where it keeps nothing alive. */
  const rt_string *volatile message = rt_want_bytes(bytes, "worker: message");
  decoder self = {message->data, rt_array_new(0)};
  rt_value value = take(&self);
  if (self.at != message->data + message->length) rt_fail("worker: a message is damaged");
  return value;
}
