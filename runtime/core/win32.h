/* What the Windows files of all parts share. Text is UTF-8 in the runtime and
 * UTF-16 in calls to Windows. Every result is on the collected heap. */
#ifndef RT_WIN32_H
#define RT_WIN32_H

#include "rt.h"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

wchar_t *rt_win_widen(const char *text);
char *rt_win_narrow(const wchar_t *text);

/* An absolute path in the form that works at any length. */
wchar_t *rt_win_path(const char *path);

/* The reverse, with `/` between the segments as on every other platform. */
char *rt_win_portable_path(const wchar_t *path);

/* Gives `succeeded`. If that is false, it first sets errno from GetLastError. */
bool rt_win_check(bool succeeded);

/* A FILETIME counts ticks of 100 ns from 1601. */
#define RT_WIN_UNIX_EPOCH 116444736000000000

RT_INLINE int64_t rt_win_ticks(FILETIME time) { return (int64_t)((uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime); }

RT_INLINE int64_t rt_win_unix_nanoseconds(FILETIME time) {
  return (int64_t)((uint64_t)(rt_win_ticks(time) - RT_WIN_UNIX_EPOCH) * 100);
}

#endif
