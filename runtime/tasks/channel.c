/* Channels and `select`.
 *
 * A waiting task is served by whoever makes its operation possible, so tasks go
 * first come, first served. The main program only watches the channel and tries
 * again, since it is not a task and holds no place in the line. */
#include "scheduler.h"

typedef struct {
  rt_class *class;
  rt_value *ring;
  size_t head, count, ring_size;
  uint64_t capacity;
  bool closed;
  rt_queue senders, receivers, watchers;
} channel;

typedef struct {
  channel *channel;
  bool sends;
  rt_value value;
} operation;

static rt_class channel_class;

static void store(channel *self, rt_value value) {
  if (self->count == self->ring_size) {
    size_t size = self->ring_size ? 2 * self->ring_size : 2;
    rt_value *ring = rt_alloc(size * sizeof *ring);
    for (size_t index = 0; index < self->count; index++) ring[index] = self->ring[(self->head + index) & (self->ring_size - 1)];
    self->ring = ring;
    self->ring_size = size;
    self->head = 0;
  }
  self->ring[(self->head + self->count++) & (self->ring_size - 1)] = value;
}

static rt_value take(channel *self) {
  rt_value value = self->ring[self->head];
  self->ring[self->head] = RT_NIL;
  self->head = (self->head + 1) & (self->ring_size - 1);
  self->count--;
  rt_ticket *sender = self->senders.first;
  if (sender) {
    store(self, sender->value);
    rt_wake(sender);
  }
  return value;
}

/* A worker inherits its parent's channels, but not the tasks that wait on them. */
static bool has_receiver(channel *self) {
  while (self->receivers.first && self->receivers.first->waiter->task->process != rt_process_number) rt_wake(self->receivers.first);
  return self->receivers.first != NULL;
}

/* Completes the operation if it need not wait. A send that finds the channel
 * closed completes with RT_MISSING as its value. */
static bool attempt(operation *wanted) {
  channel *self = wanted->channel;
  if (!wanted->sends) {
    if (self->count == 0 && !self->closed) return false;
    wanted->value = self->count > 0 ? take(self) : RT_NIL;
  } else if (self->closed) {
    wanted->value = RT_MISSING;
  } else if (has_receiver(self)) {
    self->receivers.first->value = wanted->value;
    rt_wake(self->receivers.first);
  } else if (self->count < self->capacity) {
    store(self, wanted->value);
  } else {
    return false;
  }
  rt_wake_all(&self->watchers);
  return true;
}

static rt_ticket *wait_for_any(const operation *operations, size_t count, double seconds) {
  rt_waiter *waiter = rt_waiter_new();
  for (size_t arm = 0; arm < count; arm++) {
    channel *self = operations[arm].channel;
    if (!self) continue;
    rt_queue *line = operations[arm].sends ? &self->senders : &self->receivers;
    rt_ticket *ticket = rt_enlist(waiter, waiter->task ? line : &self->watchers);
    ticket->arm = arm;
    ticket->value = operations[arm].value;
  }
  return rt_park(waiter, seconds);
}

/* Completes the first operation that can, and gives its number. It gives `count`
 * when the time runs out or nothing can ever complete one. */
static size_t perform(operation *operations, size_t count, bool waits, double seconds) {
  double deadline = seconds > 0 ? rt_monotonic_seconds() + seconds : 0;
  for (;;) {
    void (*interruption)(void) = rt_interruption;
    if (RT_UNLIKELY(interruption)) interruption();
    for (size_t arm = 0; arm < count; arm++)
      if (operations[arm].channel && attempt(&operations[arm])) return arm;
    const rt_ticket *ticket = waits ? wait_for_any(operations, count, seconds) : NULL;
    if (!ticket) return count;
    if (rt_current_task()) {
      operations[ticket->arm].value = ticket->value;
      return ticket->arm;
    }
    if (seconds > 0) seconds = deadline - rt_monotonic_seconds();
    if (deadline > 0 && seconds < 0) seconds = 0;
  }
}

static rt_value channel_send(rt_value self, rt_value value) {
  operation send = {rt_as_object(self), true, value};
  if (perform(&send, 1, true, RT_FOREVER) == 1) rt_deadlock("channel.send");
  if (send.value == RT_MISSING) rt_fail("channel.send: channel is closed");
  return RT_NIL;
}

static rt_value receive_within(rt_value self, double seconds) {
  operation receive = {rt_as_object(self), false, RT_NIL};
  perform(&receive, 1, true, seconds);
  return receive.value;
}

static rt_value channel_receive(rt_value self) { return receive_within(self, RT_FOREVER); }

static rt_value channel_receive_timeout(rt_value self, rt_value limit) {
  double seconds = rt_want_number(limit, "channel.receive_timeout: seconds");
  if (!(seconds >= 0)) rt_fail("channel.receive_timeout: seconds must be >= 0");
  return receive_within(self, seconds);
}

static rt_value channel_close(rt_value value) {
  channel *self = rt_as_object(value);
  self->closed = true;
  rt_wake_all(&self->receivers);
  while (self->senders.first) {
    self->senders.first->value = RT_MISSING;
    rt_wake(self->senders.first);
  }
  rt_wake_all(&self->watchers);
  return RT_NIL;
}

static rt_value channel_is_closed(rt_value self) { return rt_bool(((channel *)rt_as_object(self))->closed); }

rt_value rtp_tasks_channel(rt_value capacity_value) {
  static const rt_function methods[] = {
      RT_METHOD("send", channel_send, 1),
      RT_METHOD("receive", channel_receive, 0),
      RT_METHOD("receive_timeout", channel_receive_timeout, 1),
      RT_METHOD("close", channel_close, 0),
      RT_METHOD("closed?", channel_is_closed, 0),
      {0},
  };
  static const rt_type type = {.name = "Channel", .sort = RT_BUILTIN, .methods = methods};
  rt_link_class(&channel_class, &type, RT_KIND_CHANNEL);
  double capacity = rt_want_number(capacity_value, "channel.new: capacity");
  if (!(capacity >= 0)) rt_fail("channel.new: capacity must be >= 0");
  channel *self = rt_alloc(sizeof *self);
  self->class = &channel_class;
  self->capacity = capacity < 1 ? 1 : capacity > 1e18 ? UINT64_MAX : (uint64_t)capacity;
  return rt_object(self);
}

static channel *channel_operand(rt_value operand) {
  if (!rt_is(operand, &channel_class)) rt_fail("channel.select: operation channel must be a channel");
  return rt_as_object(operand);
}

static double timeout_operand(rt_value operand) {
  if (!rt_is_number(operand) || !(rt_number_value(operand) >= 0))
    rt_fail("channel.select: timeout operation must include non-negative seconds");
  return rt_number_value(operand);
}

rt_value rt_select(const char *arms, rt_value operands, rt_site site) {
  rt_here = site;
  size_t count = strlen(arms), fallback = count;
  operation *operations = rt_alloc(count * sizeof *operations);
  const rt_value *operand = rt_as_array(operands)->items;
  double seconds = RT_FOREVER;
  for (size_t arm = 0; arm < count; arm++) {
    if (arms[arm] == 'r') {
      operations[arm] = (operation){channel_operand(*operand++), false, RT_NIL};
    } else if (arms[arm] == 's') {
      operations[arm] = (operation){channel_operand(operand[0]), true, operand[1]};
      operand += 2;
    } else if (arms[arm] == 't') {
      double limit = timeout_operand(*operand++);
      if (fallback < count && limit >= seconds) continue;
      seconds = limit;
      fallback = arm;
    }
  }
  const char *default_arm = strchr(arms, 'd');
  size_t chosen = perform(operations, count, !default_arm, seconds);
  if (chosen == count) chosen = default_arm ? (size_t)(default_arm - arms) : fallback;
  if (chosen == count) rt_deadlock("select");
  if (operations[chosen].value == RT_MISSING) rt_fail("channel.select: send on closed channel");
  return rt_array_of(2, (rt_value[]){RT_SMALL(chosen), operations[chosen].value});
}

/* `select` over arms that are known only when the program runs. */
rt_value rtp_tasks_select(rt_value arms, rt_value operands) {
  const char *letters = rt_want_c_string(arms, "channel.select: arms");
  size_t wanted = 0;
  for (const char *letter = letters; *letter; letter++) {
    if (*letter != 'r' && *letter != 's') rt_fail("channel.select: an arm must be r or s");
    wanted += *letter == 's' ? 2 : 1;
  }
  if (rt_as_array(rt_want_array(operands, "channel.select: operands"))->length != wanted)
    rt_fail("channel.select: the operands do not fit the arms");
  return rt_select(letters, operands, rt_here);
}
