/* Turning values into TyaValue structs and back, and making new ones. */
#include "core/internal.h"
#include "native.h"

static void describe_error(TyaValue *wrapped, const rt_error *error) {
  wrapped->kind = TYA_ERROR;
  wrapped->error = rt_terminated_text(error->message);
  wrapped->error_kind = rt_terminated_text(error->kind);
  wrapped->error_code = rt_terminated_text(error->code);
  wrapped->dict = rt_as_object(error->data);
  if (error->cause == RT_NIL) return;
  RT_CHECK_STACK(rt_here);
  wrapped->error_cause = rt_alloc(sizeof(TyaValue));
  *wrapped->error_cause = rt_wrap(error->cause);
}

TyaValue rt_wrap(rt_value value) {
  if (value == RT_MISSING) return tya_nil();
  TyaValue wrapped = {.private_value = value};
  void *object = rt_as_object(value);
  switch (rt_kind_of(value)) {
  case RT_KIND_NIL: break;
  case RT_KIND_BOOL: return tya_bool(value == RT_TRUE);
  case RT_KIND_INT: return tya_from_int64(rt_int_value(value));
  case RT_KIND_FLOAT: return tya_float(rt_number_value(value));
  case RT_KIND_STRING: wrapped.kind = TYA_STRING, wrapped.string = rt_terminated_text(value); break;
  case RT_KIND_BYTES: wrapped.kind = TYA_BYTES, wrapped.bytes = object; break;
  case RT_KIND_ARRAY: wrapped.kind = TYA_ARRAY, wrapped.array = (TyaArray *)rt_as_array(value); break;
  case RT_KIND_DICT: wrapped.kind = TYA_DICT, wrapped.dict = object; break;
  case RT_KIND_OBJECT: wrapped.kind = TYA_OBJECT, wrapped.dict = object; break;
  case RT_KIND_FUNCTION:
  case RT_KIND_CLASS: wrapped.kind = TYA_FUNCTION, wrapped.function = object; break;
  case RT_KIND_ERROR: describe_error(&wrapped, object); break;
  case RT_KIND_TASK: wrapped.kind = TYA_TASK, wrapped.task = object; break;
  case RT_KIND_CHANNEL: wrapped.kind = TYA_CHANNEL, wrapped.channel = object; break;
  case RT_KIND_RESOURCE: wrapped.kind = TYA_RESOURCE, wrapped.resource = object; break;
  }
  return wrapped;
}

static bool fits_int64(double number) {
  return number >= -0x1p63 && number < 0x1p63 && (double)(int64_t)number == number;
}

/* A wrapper may have filled or changed the public fields itself, so they decide. */
static rt_value unwrap_number(const TyaValue *value) {
  int64_t exact = (int64_t)value->private_value;
  if (value->number_is_int && (double)exact == value->number) return rt_int(exact);
  return value->number_is_int && fits_int64(value->number) ? rt_int((int64_t)value->number) : rt_float(value->number);
}

/* A database or a device may hand a wrapper any bytes, but strings are UTF-8. */
static rt_value string_of(const char *text) {
  rt_buffer buffer;
  rt_buffer_init(&buffer);
  size_t length = text ? strlen(text) : 0;
  for (ptrdiff_t valid; length > 0 && (valid = rt_invalid_utf8_at(text, length)) >= 0;) {
    rt_buffer_add(&buffer, text, (size_t)valid);
    rt_buffer_add_rune(&buffer, 0xfffd);
    text += valid + 1;
    length -= (size_t)valid + 1;
  }
  if (length > 0) rt_buffer_add(&buffer, text, length);
  return rt_buffer_string(&buffer);
}

static rt_value unwrap_string(const TyaValue *value) {
  rt_value original = value->private_value;
  return rt_is_string(original) && rt_as_string(original)->data == value->string ? original : string_of(value->string);
}

static rt_value unwrap_object(const void *object) { return object ? rt_object(object) : RT_NIL; }

rt_value rt_unwrap(TyaValue value) {
  switch (value.kind) {
  case TYA_NIL:
  case TYA_MISSING: return RT_NIL;
  case TYA_BOOL: return rt_bool(value.boolean);
  case TYA_NUMBER: return unwrap_number(&value);
  case TYA_STRING: return unwrap_string(&value);
  case TYA_ARRAY: return value.array ? rt_array_value((rt_array *)value.array) : RT_NIL;
  case TYA_DICT:
  case TYA_OBJECT: return unwrap_object(value.dict);
  case TYA_FUNCTION: return unwrap_object(value.function);
  case TYA_BYTES: return unwrap_object(value.bytes);
  case TYA_ERROR:
    return value.private_value ? value.private_value : rt_make_error(string_of(value.error), RT_MISSING, rt_here);
  case TYA_TASK: return unwrap_object(value.task);
  case TYA_CHANNEL: return unwrap_object(value.channel);
  case TYA_RESOURCE: return unwrap_object(value.resource);
  }
  rt_fail("a native function gave a value of no known kind");
}

TyaValue tya_nil(void) { return (TyaValue){.kind = TYA_NIL}; }
TyaValue tya_missing(void) { return (TyaValue){.kind = TYA_MISSING}; }
TyaValue tya_bool(bool truth) { return (TyaValue){.kind = TYA_BOOL, .boolean = truth}; }
TyaValue tya_float(double number) { return (TyaValue){.kind = TYA_NUMBER, .number = number}; }
TyaValue tya_number(double number) { return fits_int64(number) ? tya_from_int64((int64_t)number) : tya_float(number); }

TyaValue tya_from_int64(int64_t number) {
  return (TyaValue){.kind = TYA_NUMBER, .number_is_int = true, .number = (double)number, .private_value = (uint64_t)number};
}

int64_t tya_as_int64(TyaValue number) {
  int64_t whole;
  RT_FOR_WRAPPER(whole = rt_want_int(rt_unwrap(number), "tya_as_int64: argument"));
  return whole;
}

static size_t size_of(const void *start, int count) { return start && count > 0 ? (size_t)count : 0; }

static rt_value array_of(const TyaValue *items, size_t count) {
  rt_value array = rt_array_new(count);
  for (size_t index = 0; index < count; index++) rt_array_push(array, rt_unwrap(items[index]));
  return array;
}

static rt_value dict_of(const TyaDictEntry *entries, size_t count) {
  rt_value dict = rt_dict_new();
  for (size_t index = 0; index < count; index++)
    rt_dict_set(dict, string_of(entries[index].key), rt_unwrap(entries[index].value));
  return dict;
}

TyaValue tya_string(const char *text) { RT_RETURN_WRAPPED(string_of(text)); }
TyaValue tya_array(const TyaValue *items, int count) { RT_RETURN_WRAPPED(array_of(items, size_of(items, count))); }
TyaValue tya_object(void) { RT_RETURN_WRAPPED(rt_plain_object(rt_dict_new())); }
TyaValue tya_error(TyaValue message) { RT_RETURN_WRAPPED(rt_make_error(rt_unwrap(message), RT_MISSING, rt_here)); }

TyaValue tya_bytes_lit(const char *data, int length) {
  RT_RETURN_WRAPPED(rt_bytes_from(data ? data : "", size_of(data, length)));
}

TyaValue tya_dict(const TyaDictEntry *entries, int count) {
  RT_RETURN_WRAPPED(dict_of(entries, size_of(entries, count)));
}

TyaValue tya_error2(TyaValue message, TyaValue options) {
  RT_RETURN_WRAPPED(rt_make_error(rt_unwrap(message), rt_unwrap(options), rt_here));
}
