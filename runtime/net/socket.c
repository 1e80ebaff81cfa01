/* Opening and closing sockets. */
#include "net/socket.h"

#include <string.h>

static rt_class socket_class;
static const rt_type socket_type = {.name = "SocketHandle", .sort = RT_BUILTIN, .class = &socket_class};

static const char *error_code(int number) {
  switch (number) {
  case ECONNREFUSED: return "connection_refused";
  case ECONNABORTED:
  case ECONNRESET:
  case EPIPE: return "connection_lost";
  case EADDRINUSE: return "address_in_use";
  case EACCES: return "permission_denied";
  case ETIMEDOUT: return "timeout";
  default: return "os_error";
  }
}

/* EAGAIN means that the socket's own timeout has passed. */
void rt_net_fail(const char *operation, int number) {
  if (number == EAGAIN) rt_fail_as("net", "timeout", "%s: timeout", operation);
  rt_fail_as("net", error_code(number), "%s: %s", operation, rt_net_error_text(number));
}

static bool is_open(rt_value value) {
  return rt_is(value, &socket_class) && ((rt_socket *)rt_as_object(value))->descriptor != RT_NO_SOCKET;
}

rt_socket *rt_want_open_socket(rt_value value, const char *operation) {
  if (!is_open(value)) rt_fail_as("net", "closed", "%s: socket is closed", operation);
  return rt_as_object(value);
}

static double longest_wait(const rt_socket *self) {
  if (self->deadline == 0) return self->timeout;
  double left = self->deadline - rt_monotonic_seconds();
  return left < 0 ? 0 : self->timeout == RT_FOREVER || left < self->timeout ? left : self->timeout;
}

void rt_socket_await(rt_socket *self, int events, const char *operation) {
  bool ready = rt_wait_io((intptr_t)self->descriptor, events, longest_wait(self));
  rt_want_open_socket(rt_object(self), operation);
  if (events & RT_READABLE) self->reads_left = RT_READS_IN_A_TURN;
  if (!ready) rt_net_fail(operation, EAGAIN);
}

static double want_timeout(rt_value seconds) {
  return seconds == RT_NIL ? RT_FOREVER : rt_want_number(seconds, "socket: timeout");
}

/* Writes are not buffered, so holding small ones back would only delay them. */
rt_value rt_socket_wrap(rt_net_descriptor descriptor, double timeout) {
  setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, (const void *)&(int){1}, sizeof(int));
  rt_link_class(&socket_class, &socket_type, RT_KIND_RESOURCE);
  rt_socket *self = rt_alloc(sizeof *self);
  *self = (rt_socket){.class = &socket_class, .descriptor = descriptor, .timeout = timeout, .transport = &rt_plain_transport};
  return rt_object(self);
}

static RT_NORETURN void close_and_fail(rt_net_descriptor descriptor, const char *operation) {
  int number = rt_net_last_error();
  if (descriptor != RT_NO_SOCKET) rt_net_close(descriptor);
  rt_net_fail(operation, number);
}

/* Gives zero, or why it failed. */
static int try_connect(rt_net_descriptor descriptor, const rt_net_address *address, double timeout) {
  if (descriptor == RT_NO_SOCKET || !rt_net_prepare(descriptor)) return rt_net_last_error();
  if (connect(descriptor, (const struct sockaddr *)&address->storage, address->length) == 0) return 0;
  if (rt_net_last_error() != EAGAIN) return rt_net_last_error();
  return rt_wait_io((intptr_t)descriptor, RT_WRITABLE, timeout) ? rt_net_connect_error(descriptor) : EAGAIN;
}

rt_value rtp_net_connect(rt_value host, rt_value port, rt_value seconds) {
  static const char operation[] = "socket.connect";
  const char *name = rt_want_c_string(host, "socket.connect: host");
  int number = (int)rt_want_int(port, "socket.connect: port"), failure = EHOSTUNREACH;
  double timeout = want_timeout(seconds);
  rt_net_start();
  for (const rt_net_address *address = rt_net_resolve(name, number, timeout, operation); address; address = address->next) {
    rt_net_descriptor descriptor = socket(address->storage.ss_family, SOCK_STREAM, 0);
    failure = try_connect(descriptor, address, timeout);
    if (failure == 0) return rt_socket_wrap(descriptor, timeout);
    if (descriptor != RT_NO_SOCKET) rt_net_close(descriptor);
  }
  rt_net_fail(operation, failure);
}

/* Gives nil when the host is not an IPv4 address. */
rt_value rtp_net_listen(rt_value host, rt_value port, rt_value seconds) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons((uint16_t)rt_want_int(port, "socket.listen: port"))};
  double timeout = want_timeout(seconds);
  rt_net_start();
  if (!rt_is_string(host) || inet_pton(AF_INET, rt_want_c_string(host, "socket.listen: host"), &address.sin_addr) != 1) {
    return RT_NIL;
  }
  rt_net_descriptor descriptor = socket(AF_INET, SOCK_STREAM, 0);
  if (descriptor == RT_NO_SOCKET || !rt_net_prepare(descriptor)) close_and_fail(descriptor, "socket.listen");
  rt_net_reuse_address(descriptor);
  if (bind(descriptor, (struct sockaddr *)&address, sizeof address) != 0 || listen(descriptor, SOMAXCONN) != 0) {
    close_and_fail(descriptor, "socket.listen");
  }
  return rt_socket_wrap(descriptor, timeout);
}

rt_value rtp_net_accept(rt_value listener) {
  static const char operation[] = "socket.accept";
  for (rt_socket *self = rt_want_open_socket(listener, operation);; rt_socket_await(self, RT_READABLE, operation)) {
    rt_net_descriptor descriptor = accept(self->descriptor, NULL, NULL);
    if (descriptor != RT_NO_SOCKET) {
      if (!rt_net_prepare(descriptor)) close_and_fail(descriptor, operation);
      return rt_socket_wrap(descriptor, self->timeout);
    }
    /* A caller who has already hung up is no failure of the listener. */
    int number = rt_net_last_error();
    if (number != EAGAIN && number != ECONNABORTED && number != ECONNRESET) rt_net_fail(operation, number);
  }
}

rt_value rtp_net_set_timeout(rt_value socket, rt_value seconds) {
  rt_want_open_socket(socket, "socket")->timeout = want_timeout(seconds);
  return RT_NIL;
}

/* Waits end that many seconds from now, also those that have begun. Nil takes the deadline away. */
rt_value rtp_net_set_deadline(rt_value socket, rt_value seconds) {
  rt_socket *self = rt_want_open_socket(socket, "socket");
  self->deadline = seconds == RT_NIL ? 0 : rt_monotonic_seconds() + want_timeout(seconds);
  rt_cancel_io((intptr_t)self->descriptor);
  return RT_NIL;
}

rt_value rtp_net_is_open(rt_value socket) { return rt_bool(is_open(socket)); }

static void end_session(rt_socket *self) {
  if (self->transport->end) self->transport->end(self);
  self->transport = &rt_plain_transport;
}

/* Tells the peer that nothing more will come. What it still sends can be read, undecrypted. */
rt_value rtp_net_stop_sending(rt_value socket) {
  enum { SENDING = 1 }; /* SHUT_WR, and WinSock's SD_SEND */
  rt_socket *self = rt_want_open_socket(socket, "socket.close");
  end_session(self);
  shutdown(self->descriptor, SENDING);
  return RT_NIL;
}

rt_value rtp_net_close(rt_value socket) {
  if (!is_open(socket)) return RT_NIL;
  rt_socket *self = rt_as_object(socket);
  end_session(self);
  rt_cancel_io((intptr_t)self->descriptor);
  rt_net_close(self->descriptor);
  *self = (rt_socket){.class = &socket_class, .descriptor = RT_NO_SOCKET};
  return RT_NIL;
}

rt_value rtp_net_address(rt_value socket, rt_value remote) {
  const char *operation = rt_truthy(remote) ? "socket.remote_address" : "socket.local_address";
  rt_net_descriptor descriptor = rt_want_open_socket(socket, operation)->descriptor;
  union {
    struct sockaddr any;
    struct sockaddr_in four;
    struct sockaddr_in6 six;
  } address;
  socklen_t length = sizeof address;
  if (rt_truthy(remote) ? getpeername(descriptor, &address.any, &length) : getsockname(descriptor, &address.any, &length)) {
    rt_net_fail(operation, rt_net_last_error());
  }
  bool four = address.any.sa_family == AF_INET;
  char host[INET6_ADDRSTRLEN] = "";
  inet_ntop(address.any.sa_family, four ? (void *)&address.four.sin_addr : (void *)&address.six.sin6_addr, host, sizeof host);
  rt_value result = rt_dict_new();
  rt_dict_set_c(result, "host", rt_string_from_c(host));
  rt_dict_set_c(result, "port", rt_int(ntohs(four ? address.four.sin_port : address.six.sin6_port)));
  return result;
}
