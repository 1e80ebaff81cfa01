/* Passing control between Tya and wrappers: calls, errors and collections. */
#include "native.h"
#include "tasks/scheduler.h"

enum { MAX_ARGUMENTS = 6 };

/* For C code that no Tya code has called, such as an `atexit` handler. */
static rt_activation no_wrapper;

rt_activation *rt_active_wrapper = &no_wrapper;

/* The convention lets a wrapper leave out the last two parameters. */
#ifdef __clang__
__attribute__((no_sanitize("function")))
#endif
static rt_value enter(TyaFunctionPtr code, rt_value receiver, size_t count, const rt_value *arguments) {
  RT_CHECK_STACK(rt_here);
  rt_activation activation = {.site = rt_here};
  TyaValue self = rt_wrap(receiver), given[MAX_ARGUMENTS];
  for (size_t index = 0; index < MAX_ARGUMENTS; index++) given[index] = rt_wrap(index < count ? arguments[index] : RT_NIL);
  rt_active_wrapper = &activation;
  TyaValue result = code(self, given[0], given[1], given[2], given[3], given[4], given[5]);
  rt_active_wrapper = &no_wrapper;
  /* A wrapper may overwrite its copies, and still count on the arguments to live. */
  __asm__ volatile("" : : "r"(given), "r"(&self) : "memory");
  return rt_unwrap(result);
}

rt_value rt_call_wrapper(rt_wrapper wrapper, size_t count, const rt_value *arguments) {
  return enter((TyaFunctionPtr)(rt_code)wrapper, RT_NIL, count, arguments);
}

enum { RECEIVER, CODE };

static rt_value call_bound(rt_value closure, rt_value a, rt_value b, rt_value c, rt_value d, rt_value e, rt_value f) {
  const rt_value *captures = rt_captures(closure), arguments[] = {a, b, c, d, e, f};
  return enter((TyaFunctionPtr)(uintptr_t)captures[CODE], captures[RECEIVER], MAX_ARGUMENTS, arguments);
}

static rt_value bound_function(rt_value receiver, TyaFunctionPtr code, const char *const *names, int count) {
  rt_buffer parameters;
  rt_buffer_init(&parameters);
  for (int index = 0; names && index < count && index < MAX_ARGUMENTS; index++) {
    if (index > 0) rt_buffer_add_c(&parameters, " ");
    rt_buffer_add_c(&parameters, names[index]);
  }
  rt_function *function = rt_alloc(sizeof *function);
  *function = (rt_function){"native function", (rt_code)call_bound, MAX_ARGUMENTS, 0,
                            rt_c_string(rt_buffer_string(&parameters))};
  const rt_value captures[] = {[RECEIVER] = receiver, [CODE] = (uintptr_t)code};
  return rt_closure_of(function, RT_COUNT(captures), captures);
}

TyaValue tya_bind_native(TyaValue receiver, TyaFunctionPtr code, const char *const *names, int count) {
  RT_RETURN_WRAPPED(bound_function(rt_unwrap(receiver), code, names, count));
}

/* The collector does not know root frames, so their values go where it looks. */
static void resume_collector(void) {
  rt_activation *wrapper = rt_active_wrapper;
  wrapper->framed_values = wrapper->root_frames ? rt_array_new(0) : RT_NIL;
  for (const TyaGcRootFrame *frame = wrapper->root_frames; frame; frame = frame->private_outer)
    for (int index = 0; index < frame->private_count; index++)
      if (frame->private_roots[index]) rt_array_push(wrapper->framed_values, rt_unwrap(*frame->private_roots[index]));
  rt_collector_pauses--;
}

static void run_unpaused(void (*action)(void)) {
  resume_collector();
  action();
  rt_collector_pauses++;
}

static rt_value call_unpaused(rt_value callee, size_t count, const rt_value *arguments) {
  resume_collector();
  rt_handler handler;
  if (!RT_TRY(handler)) {
    rt_collector_pauses++;
    rt_raise(rt_caught, rt_here);
  }
  rt_value result = rt_call(callee, rt_here, count, arguments, RT_NIL);
  rt_end_try(&handler);
  rt_collector_pauses++;
  return result;
}

static rt_value call_with(const TyaValue *const *values, size_t count) {
  rt_value unwrapped[MAX_ARGUMENTS + 1] = {0};
  for (size_t index = 0; index < count; index++) unwrapped[index] = rt_unwrap(*values[index]);
  return call_unpaused(unwrapped[0], count - 1, unwrapped + 1);
}

#define CALL(...) \
  const TyaValue *const values[] = {__VA_ARGS__}; \
  RT_RETURN_WRAPPED(call_with(values, RT_COUNT(values)))

typedef TyaValue V;

V tya_call0(V callee) { CALL(&callee); }
V tya_call1(V callee, V a) { CALL(&callee, &a); }
V tya_call2(V callee, V a, V b) { CALL(&callee, &a, &b); }
V tya_call3(V callee, V a, V b, V c) { CALL(&callee, &a, &b, &c); }
V tya_call4(V callee, V a, V b, V c, V d) { CALL(&callee, &a, &b, &c, &d); }
V tya_call5(V callee, V a, V b, V c, V d, V e) { CALL(&callee, &a, &b, &c, &d, &e); }
V tya_call6(V callee, V a, V b, V c, V d, V e, V f) { CALL(&callee, &a, &b, &c, &d, &e, &f); }

V tya_channel_send(V channel, V value) { return tya_call1(tya_member(channel, "send"), value); }
V tya_channel_receive(V channel) { return tya_call0(tya_member(channel, "receive")); }
V tya_channel_close(V channel) { return tya_call0(tya_member(channel, "close")); }

bool tya_task_has_ready(void) { return rt_has_ready_task(); }

/* Only the main program runs tasks, so a task gives way to them instead. */
static void let_tasks_run(void) {
  if (rt_current_task())
    rt_sleep(0);
  else
    rt_run_ready_task();
}

void tya_task_run_ready(void) { RT_FOR_WRAPPER(run_unpaused(let_tasks_run)); }
void tya_gc_collect(void) { RT_FOR_WRAPPER(run_unpaused(rt_collect)); }
void tya_gc_maybe_collect(void) { RT_FOR_WRAPPER(run_unpaused(rt_collect_if_due)); }

void rt_raise_in_wrapper(rt_value error) {
  rt_activation *wrapper = rt_active_wrapper;
  TyaRaiseFrame *frame = wrapper->raise_frames;
  if (!frame) {
    rt_active_wrapper = &no_wrapper;
    rt_raise(error, wrapper->site);
  }
  rt_collector_pauses++;
  frame->value = rt_wrap(error);
  rt_collector_pauses--;
  wrapper->root_frames = frame->private_roots;
  longjmp(frame->env, 1);
}

void tya_raise(V value) {
  V error = value.kind == TYA_ERROR ? value : tya_error(tya_to_string(value));
  RT_FOR_WRAPPER(rt_raise(rt_unwrap(error), rt_here));
  __builtin_unreachable();
}

void tya_raise_user(V error) { tya_raise(error); }

void tya_push_raise_frame(TyaRaiseFrame *frame) {
  frame->value = tya_nil();
  frame->private_outer = rt_active_wrapper->raise_frames;
  frame->private_roots = rt_active_wrapper->root_frames;
  rt_active_wrapper->raise_frames = frame;
}

void tya_pop_raise_frame(void) {
  const TyaRaiseFrame *frame = rt_active_wrapper->raise_frames;
  if (frame) rt_active_wrapper->raise_frames = frame->private_outer;
}

V tya_current_raise(void) {
  const TyaRaiseFrame *frame = rt_active_wrapper->raise_frames;
  return frame ? frame->value : tya_nil();
}

/* Wrappers register a place each time they store into it. */
static void add_root_once(const TyaValue *place) {
  static rt_value known;
  if (known == RT_NIL) {
    rt_add_roots(&known, sizeof known);
    known = rt_dict_new();
  }
  rt_value address = rt_display(rt_int((intptr_t)place), rt_here);
  if (rt_dict_get(known, address) != RT_MISSING) return;
  rt_dict_set(known, address, RT_TRUE);
  rt_add_roots(place, sizeof *place);
}

void tya_gc_register_root(TyaValue *place) { RT_FOR_WRAPPER(add_root_once(place)); }

static rt_value protect(rt_value value) {
  if (rt_active_wrapper->protected_values == RT_NIL) rt_active_wrapper->protected_values = rt_array_new(0);
  rt_array_push(rt_active_wrapper->protected_values, value);
  return value;
}

V tya_gc_protect(V value) { RT_RETURN_WRAPPED(protect(rt_unwrap(value))); }

void tya_gc_enter_frame(TyaGcRootFrame *frame, TyaValue **roots, int count) {
  *frame = (TyaGcRootFrame){rt_active_wrapper->root_frames, roots, count};
  rt_active_wrapper->root_frames = frame;
}

void tya_gc_leave_frame(TyaGcRootFrame *frame) { rt_active_wrapper->root_frames = frame->private_outer; }
