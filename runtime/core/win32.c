#include "rt.h"

#ifdef _WIN32

#include "core/win32.h"

#include <errno.h>
#include <string.h>
#include <wchar.h>

wchar_t *rt_win_widen(const char *text) {
  int length = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
  wchar_t *wide = rt_alloc_raw((size_t)length * sizeof *wide);
  MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, length);
  return wide;
}

char *rt_win_narrow(const wchar_t *text) {
  int length = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
  char *narrow = rt_alloc_raw((size_t)length);
  WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow, length, NULL, NULL);
  return narrow;
}

static const wchar_t drive_prefix[] = L"\\\\?\\", share_prefix[] = L"\\\\?\\UNC\\";
enum {
  DRIVE_PREFIX_LENGTH = RT_COUNT(drive_prefix) - 1,
  SHARE_PREFIX_LENGTH = RT_COUNT(share_prefix) - 1,
  SHORT_PATH_LIMIT = MAX_PATH - 12, /* a directory must leave room for an 8.3 name */
};

wchar_t *rt_win_path(const char *path) {
  wchar_t *given = rt_win_widen(strcmp(path, "/dev/null") == 0 ? "NUL" : path);
  DWORD size = GetFullPathNameW(given, 0, NULL, NULL);
  if (size == 0) return given;
  wchar_t *full = (wchar_t *)rt_alloc_raw((SHARE_PREFIX_LENGTH + size) * sizeof *full) + SHARE_PREFIX_LENGTH;
  if (GetFullPathNameW(given, size, full, NULL) < SHORT_PATH_LIMIT || full[2] == L'?' || full[2] == L'.') return full;
  if (full[0] != L'\\') return wmemcpy(full - DRIVE_PREFIX_LENGTH, drive_prefix, DRIVE_PREFIX_LENGTH);
  return wmemcpy(full + 2 - SHARE_PREFIX_LENGTH, share_prefix, SHARE_PREFIX_LENGTH);
}

char *rt_win_portable_path(const wchar_t *path) {
  char *text = rt_win_narrow(path);
  if (wcsncmp(path, share_prefix, SHARE_PREFIX_LENGTH) == 0) {
    text += SHARE_PREFIX_LENGTH - 2;
    *text = '/';
  } else if (wcsncmp(path, drive_prefix, DRIVE_PREFIX_LENGTH) == 0) {
    text += DRIVE_PREFIX_LENGTH;
  }
  for (char *slash = text; (slash = strchr(slash, '\\'));) *slash = '/';
  return text;
}

static int errno_of(DWORD error) {
  switch (error) {
  case ERROR_FILE_NOT_FOUND:
  case ERROR_PATH_NOT_FOUND:
  case ERROR_INVALID_DRIVE:
  case ERROR_INVALID_NAME:
  case ERROR_BAD_PATHNAME:
  case ERROR_BAD_NETPATH:
  case ERROR_BAD_NET_NAME: return ENOENT;
  case ERROR_FILE_EXISTS:
  case ERROR_ALREADY_EXISTS: return EEXIST;
  case ERROR_ACCESS_DENIED:
  case ERROR_WRITE_PROTECT:
  case ERROR_PRIVILEGE_NOT_HELD: return EACCES;
  case ERROR_SHARING_VIOLATION:
  case ERROR_LOCK_VIOLATION: return EBUSY;
  case ERROR_DIRECTORY: return ENOTDIR;
  case ERROR_DIR_NOT_EMPTY: return ENOTEMPTY;
  case ERROR_DISK_FULL:
  case ERROR_HANDLE_DISK_FULL: return ENOSPC;
  case ERROR_NOT_SAME_DEVICE: return EXDEV;
  case ERROR_FILENAME_EXCED_RANGE: return ENAMETOOLONG;
  case ERROR_CANT_RESOLVE_FILENAME: return ELOOP;
  case ERROR_BAD_EXE_FORMAT: return ENOEXEC;
  case ERROR_BROKEN_PIPE:
  case ERROR_NO_DATA: return EPIPE;
  case ERROR_NOT_ENOUGH_MEMORY:
  case ERROR_OUTOFMEMORY: return ENOMEM;
  case ERROR_TOO_MANY_OPEN_FILES: return EMFILE;
  case ERROR_INVALID_HANDLE: return EBADF;
  case ERROR_INVALID_PARAMETER: return EINVAL;
  case ERROR_NOT_SUPPORTED: return ENOSYS;
  default: return EIO;
  }
}

bool rt_win_check(bool succeeded) {
  if (!succeeded) errno = errno_of(GetLastError());
  return succeeded;
}

#endif
