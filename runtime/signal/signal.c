/* Passing signals on to the channels that listen for them. */
#include "signal/signal.h"

#include "core/output.h"
#include "os/os.h"
#include "tasks/scheduler.h"

#define NAME(name) #name,
static const char *const names[] = {RT_SIGNALS(NAME)};

static volatile int arrived[RT_SIGNAL_COUNT];

static struct {
  rt_value channels[RT_SIGNAL_COUNT]; /* an array for each signal, once there is a bell */
  uint64_t process;                   /* whose channels and bell these are */
  intptr_t bell;
  bool caught[RT_SIGNAL_COUNT];
  bool attended; /* by a task */
} state;

static bool is_started(void) { return state.channels[0] != RT_NIL && state.process == rt_process_number; }

/* A channel that is full or closed misses the signal. */
static void offer(rt_value channel, const char *name) {
  if (rt_truthy(rt_send_named(channel, RT_TEXT("closed?"), 0, NULL, RT_NIL))) return;
  rt_value operands[] = {channel, rt_string_from_c(name)};
  rt_select("sd", rt_array_of(RT_COUNT(operands), operands), rt_here);
}

static void deliver(void) {
  rt_interruption = NULL;
  for (int signal = 0; is_started() && signal < RT_SIGNAL_COUNT; signal++) {
    if (!arrived[signal]) continue;
    arrived[signal] = false;
    const rt_array *channels = rt_as_array(state.channels[signal]);
    for (size_t index = 0; index < channels->length; index++) offer(channels->items[index], names[signal]);
  }
}

void rt_signal_arrived(rt_signal signal) {
  arrived[signal] = true;
  rt_interruption = deliver;
  rt_os_ring();
}

static bool has_listeners(void) {
  for (int signal = 0; signal < RT_SIGNAL_COUNT; signal++)
    if (rt_as_array(state.channels[signal])->length > 0) return true;
  return false;
}

/* It ends with the last listener, so that a deadlock can be recognised again. */
static rt_value attend_bell(rt_value closure) {
  (void)closure;
  while (has_listeners()) {
    rt_wait_io(state.bell, RT_READABLE, RT_FOREVER);
    rt_os_silence();
    deliver();
  }
  state.attended = false;
  return RT_NIL;
}

/* A worker starts without listeners, but goes on catching what its parent caught. */
static void start(void) {
  /* The first output sets how a signal ends the program, and that is what `forget` must restore. */
  rt_flush_stream(stdout);
  if (state.channels[0] == RT_NIL) rt_add_roots(&state, sizeof state);
  if ((state.bell = rt_os_open_bell()) < 0) rt_fail_errno("signal");
  for (int signal = 0; signal < RT_SIGNAL_COUNT; signal++) {
    state.channels[signal] = rt_array_new(0);
    arrived[signal] = false;
  }
  state.process = rt_process_number;
  state.attended = false;
}

static rt_signal want_signal(rt_value name) {
  const char *given = rt_is_string(name) ? rt_want_c_string(name, "signal: name") : "";
  if (strncmp(given, "SIG", 3) == 0) given += 3;
  for (int signal = 0; signal < RT_SIGNAL_COUNT; signal++)
    if (strcmp(given, names[signal]) == 0) return (rt_signal)signal;
#define LISTED(name) " " #name
  rt_fail_as("signal", "unknown_signal", "signal: %s names no signal; use one of" RT_SIGNALS(LISTED), rt_describe(name));
}

static void set_caught(rt_signal signal, bool caught) {
  if (state.caught[signal] != caught) rt_os_catch(signal, caught);
  state.caught[signal] = caught;
}

rt_value rtp_signal_listen(rt_value channel, rt_value wanted) {
  static const rt_function attendant = {.name = "signals", .code = (rt_code)attend_bell};
  const rt_array *list = rt_as_array(rt_want_array(wanted, "signal: names"));
  bool chosen[RT_SIGNAL_COUNT] = {0};
  for (size_t index = 0; index < list->length; index++) chosen[want_signal(list->items[index])] = true;
  if (!is_started()) start();
  for (int signal = 0; signal < RT_SIGNAL_COUNT; signal++) {
    if (!chosen[signal]) continue;
    rt_array_push(state.channels[signal], channel);
    set_caught((rt_signal)signal, true);
  }
  if (!state.attended) rtp_tasks_background(rt_closure_of(&attendant, 0, NULL));
  state.attended = true;
  return RT_NIL;
}

rt_value rtp_signal_forget(rt_value channel) {
  if (!is_started()) return RT_NIL;
  deliver();
  for (int signal = 0; signal < RT_SIGNAL_COUNT; signal++) {
    const rt_array *channels = rt_as_array(state.channels[signal]);
    rt_value others = rt_array_new(0);
    for (size_t index = 0; index < channels->length; index++)
      if (channels->items[index] != channel) rt_array_push(others, channels->items[index]);
    if (channels->length > 0 && rt_as_array(others)->length == 0) set_caught((rt_signal)signal, false);
    state.channels[signal] = others;
  }
  rt_cancel_io(state.bell);
  return RT_NIL;
}

/* A nil process is this one. */
rt_value rtp_signal_send(rt_value name, rt_value process) {
  rt_signal signal = want_signal(name);
  int64_t id = process == RT_NIL ? 0 : rt_want_int(process, "signal.send: process");
  if (process != RT_NIL && (id <= 0 || id > INT32_MAX))
    rt_fail_as("signal", "invalid_argument", "signal.send: process must be the id of one process");
  if (!rt_os_send_signal(signal, id)) rt_fail_errno("signal.send");
  return RT_NIL;
}
