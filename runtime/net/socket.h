/* TCP sockets. None of them blocks: a task that has to wait is suspended, and
 * the others go on. Failures raise errors of the kind "net", whose message
 * starts with the `operation` that the caller names. */
#ifndef RT_SOCKET_H
#define RT_SOCKET_H

#include "net/system.h"
#include "tasks/tasks.h"

typedef struct rt_socket rt_socket;

/* What stands between a program and the wire: nothing, or TLS. */
typedef struct {
  /* Gives zero at the end, and RT_WOULD_BLOCK until the socket is readable. */
  ptrdiff_t (*receive)(rt_socket *self, char *data, size_t capacity, const char *operation);
  void (*send)(rt_socket *self, const char *data, size_t length, const char *operation);
  /* Says goodbye if that needs no waiting, and frees the session. May be NULL. */
  void (*end)(rt_socket *self);
} rt_transport;

enum { RT_WOULD_BLOCK = -1, RT_READS_IN_A_TURN = 32 };

struct rt_socket {
  rt_class *class;
  rt_net_descriptor descriptor; /* RT_NO_SOCKET once closed */
  double timeout;               /* for each wait, or RT_FOREVER */
  double deadline;              /* for all waits, on the monotonic clock; zero for none */
  const rt_transport *transport;
  void *session;
  int reads_left; /* before the next read has to wait for its turn */
  char *data;
  size_t start, end, capacity; /* what is buffered lies between start and end */
  uint64_t received;           /* all that was ever buffered */
};

/* socket.c */
rt_value rt_socket_wrap(rt_net_descriptor descriptor, double timeout); /* one that rt_net_prepare has prepared */
rt_socket *rt_want_open_socket(rt_value value, const char *operation);
void rt_socket_await(rt_socket *self, int events, const char *operation);
RT_NORETURN void rt_net_fail(const char *operation, int number);

/* stream.c */
extern const rt_transport rt_plain_transport;

/* Sends what fits at once, and gives how much that was, or -1. */
ptrdiff_t rt_socket_offer(rt_socket *self, const char *data, size_t length);

/* resolve.c. The addresses of a host, in the order to try them. */
typedef struct rt_net_address {
  struct rt_net_address *next;
  socklen_t length;
  struct sockaddr_storage storage;
} rt_net_address;

rt_net_address *rt_net_resolve(const char *host, int port, double timeout, const char *operation);

#endif
