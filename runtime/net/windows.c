#include "net/system.h"

#ifdef _WIN32

/* WinSock's failures under their POSIX numbers and texts. */
static const struct {
  int winsock, number;
  const char *text;
} failures[] = {
    {WSAEWOULDBLOCK, EAGAIN, "Resource temporarily unavailable"},
    {WSAEACCES, EACCES, "Permission denied"},
    {WSAEMFILE, EMFILE, "Too many open files"},
    {WSAEAFNOSUPPORT, EAFNOSUPPORT, "Address family not supported by protocol"},
    {WSAEADDRINUSE, EADDRINUSE, "Address already in use"},
    {WSAEADDRNOTAVAIL, EADDRNOTAVAIL, "Cannot assign requested address"},
    {WSAENETUNREACH, ENETUNREACH, "Network is unreachable"},
    {WSAEHOSTUNREACH, EHOSTUNREACH, "No route to host"},
    {WSAECONNABORTED, ECONNABORTED, "Software caused connection abort"},
    {WSAECONNRESET, ECONNRESET, "Connection reset by peer"},
    {WSAECONNREFUSED, ECONNREFUSED, "Connection refused"},
    {WSAENOTCONN, ENOTCONN, "Transport endpoint is not connected"},
    {WSAESHUTDOWN, EPIPE, "Broken pipe"},
    {WSAENOBUFS, ENOBUFS, "No buffer space available"},
    {WSAETIMEDOUT, ETIMEDOUT, "Connection timed out"},
};

static int posix_number(int winsock) {
  for (size_t i = 0; i < RT_COUNT(failures); i++) {
    if (failures[i].winsock == winsock) return failures[i].number;
  }
  return EIO;
}

const char *rt_net_error_text(int number) {
  for (size_t i = 0; i < RT_COUNT(failures); i++) {
    if (failures[i].number == number) return failures[i].text;
  }
  return "Input/output error";
}

void rt_net_start(void) {
  static bool started;
  WSADATA details;
  if (!started) started = WSAStartup(MAKEWORD(2, 2), &details) == 0;
}

bool rt_net_prepare(SOCKET descriptor) {
  SetHandleInformation((HANDLE)descriptor, HANDLE_FLAG_INHERIT, 0);
  return ioctlsocket(descriptor, (long)FIONBIO, &(u_long){1}) == 0;
}

/* Windows rebinds a port at once anyway; its SO_REUSEADDR would take one that is in use. */
void rt_net_reuse_address(SOCKET descriptor) { (void)descriptor; }
void rt_net_close(SOCKET descriptor) { closesocket(descriptor); }

int rt_net_last_error(void) { return posix_number(WSAGetLastError()); }

int rt_net_connect_error(SOCKET descriptor) {
  int winsock;
  if (getsockopt(descriptor, SOL_SOCKET, SO_ERROR, (char *)&winsock, &(int){sizeof winsock}) != 0) return rt_net_last_error();
  return winsock ? posix_number(winsock) : 0;
}

static DWORD WINAPI run_job(void *job) {
  ((rt_net_job *)job)->run(job);
  return 0;
}

bool rt_net_start_thread(rt_net_job *job) {
  HANDLE thread = CreateThread(NULL, 0, run_job, job, 0, NULL);
  return thread && (CloseHandle(thread), true);
}

#endif
