/* What sockets need from the system, beyond the calls that BSD and WinSock
 * share. posix.c and windows.c define it. */
#ifndef RT_NET_SYSTEM_H
#define RT_NET_SYSTEM_H

#include <errno.h>

#ifdef _WIN32
#include <winsock2.h>
#include <ws2tcpip.h>
typedef SOCKET rt_net_descriptor;
#else
#include <arpa/inet.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
typedef int rt_net_descriptor;
#endif

#include "rt.h"

#define RT_NO_SOCKET ((rt_net_descriptor)-1)

/* Call it before anything else here. */
void rt_net_start(void);

/* Makes a new socket non-blocking, hidden from children and free of SIGPIPE. */
bool rt_net_prepare(rt_net_descriptor descriptor);
void rt_net_reuse_address(rt_net_descriptor descriptor);
void rt_net_close(rt_net_descriptor descriptor);

/* Why the last call failed, as an errno value; EAGAIN for "wait and see". */
int rt_net_last_error(void);

/* The same for the outcome of a connection attempt: zero when it succeeded. */
int rt_net_connect_error(rt_net_descriptor descriptor);
const char *rt_net_error_text(int number);

/* Runs a job on a thread of its own, which must not touch the collected heap. */
typedef struct rt_net_job {
  void (*run)(struct rt_net_job *job);
} rt_net_job;

bool rt_net_start_thread(rt_net_job *job);

#endif
