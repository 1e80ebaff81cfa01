#include "os/os.h"

#ifdef _WIN32

#include "core/win32.h"

#include <errno.h>
#include <io.h>
#include <string.h>
#include <wchar.h>

enum { LONGEST_PATH = 32768 };

const char *rt_os_cwd(void) {
  wchar_t *path = rt_alloc_raw(LONGEST_PATH * sizeof *path);
  return rt_win_check(GetCurrentDirectoryW(LONGEST_PATH, path)) ? rt_win_portable_path(path) : NULL;
}

const char *rt_os_executable(void) {
  wchar_t *path = rt_alloc_raw(LONGEST_PATH * sizeof *path);
  return rt_win_check(GetModuleFileNameW(NULL, path, LONGEST_PATH)) ? rt_win_portable_path(path) : NULL;
}

const char *rt_os_temp_dir(void) {
  wchar_t path[MAX_PATH + 2];
  DWORD length = GetTempPathW(RT_COUNT(path), path);
  if (length == 0 || length >= RT_COUNT(path)) return ".";
  path[length - 1] = L'\0'; /* the closing separator */
  return rt_win_portable_path(path);
}

bool rt_os_chdir(const char *path) { return rt_win_check(SetCurrentDirectoryW(rt_win_path(path))); }

/* Windows ignores the case of names and has `Path` where programs look for
 * `PATH`, so names are given in upper case. */
char **rt_os_environment(void) {
  wchar_t *block = GetEnvironmentStringsW();
  if (!block) return NULL;
  size_t count = 0;
  for (const wchar_t *entry = block; *entry; entry += wcslen(entry) + 1) count++;
  char **entries = rt_alloc((count + 1) * sizeof *entries), **next = entries;
  for (const wchar_t *entry = block; *entry; entry += wcslen(entry) + 1, next++) {
    *next = rt_win_narrow(entry);
    for (char *letter = *next; *letter && *letter != '='; letter++) {
      if (*letter >= 'a' && *letter <= 'z') *letter -= 'a' - 'A';
    }
  }
  FreeEnvironmentStringsW(block);
  return entries;
}

bool rt_os_setenv(const char *name, const char *value) {
  if (!*name || strchr(name, '=')) {
    errno = EINVAL;
    return false;
  }
  bool done = SetEnvironmentVariableW(rt_win_widen(name), value ? rt_win_widen(value) : NULL);
  return rt_win_check(done || GetLastError() == ERROR_ENVVAR_NOT_FOUND);
}

int rt_os_processors(void) {
  DWORD_PTR allowed, all;
  return GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed ? __builtin_popcountll(allowed) : 1;
}

/* Users have no numbers here. Files have this same owner. */
int64_t rt_os_process_id(void) { return GetCurrentProcessId(); }

int64_t rt_os_user_id(void) { return 0; }

/* Not _isatty, which says yes to the null device. */
bool rt_os_is_terminal(int descriptor) {
  DWORD mode;
  return GetConsoleMode((HANDLE)_get_osfhandle(descriptor), &mode);
}

#endif
