#include "core/output.h"
#include "io/io.h"

#ifdef _WIN32

#include "core/win32.h"
#include "tasks/tasks.h"

#include <io.h>
#include <stdio.h>

bool rt_poll_until(bool (*ready)(void *), void *subject, double deadline) {
  const double longest_pause = 0.01;
  for (double pause = 0.00005; !ready(subject); pause = pause < longest_pause ? pause * 1.5 : pause) {
    if (rt_seconds_until(deadline) == 0) return false;
    rt_sleep(pause);
  }
  return true;
}

/* A console is also signalled by mouse and focus events, which a read would skip and then block. */
static bool has_key_press(HANDLE console) {
  INPUT_RECORD event;
  DWORD count;
  while (PeekConsoleInputW(console, &event, 1, &count)) {
    if (count == 0) return false;
    if (event.EventType == KEY_EVENT && event.Event.KeyEvent.bKeyDown) break;
    ReadConsoleInputW(console, &event, 1, &count);
  }
  return true;
}

/* A failure counts as input: the read will report it. */
static bool has_input(void *handle) {
  DWORD available;
  switch (GetFileType(handle)) {
  case FILE_TYPE_PIPE: return !PeekNamedPipe(handle, NULL, 0, NULL, &available, NULL) || available > 0;
  case FILE_TYPE_CHAR: return has_key_press(handle);
  default: return true;
  }
}

bool rt_await_input(int descriptor, double deadline) {
  if (rt_seconds_until(deadline) == 0) return false;
  HANDLE handle = (HANDLE)_get_osfhandle(descriptor);
  if (has_input(handle)) return true;
  /* Whoever is to write the input may be waiting for a prompt. */
  rt_flush_stream(stdout);
  return rt_poll_until(has_input, handle, deadline);
}

#endif
