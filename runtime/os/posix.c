#define _GNU_SOURCE
#include "os/os.h"

#ifndef _WIN32

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#include <mach-o/dyld.h>
#define environ (*_NSGetEnviron())
#else
#include <sched.h>
extern char **environ; /* FreeBSD declares it in no header */
#endif

const char *rt_os_cwd(void) {
  for (size_t size = 256;; size *= 4) {
    char *path = rt_alloc_raw(size);
    if (getcwd(path, size)) return path;
    if (errno != ERANGE) return NULL;
  }
}

const char *rt_os_executable(void) {
  char *path = rt_alloc_raw(PATH_MAX);
#ifdef __APPLE__
  char given[PATH_MAX];
  uint32_t size = sizeof given;
  return _NSGetExecutablePath(given, &size) == 0 ? realpath(given, path) : NULL;
#else
  ssize_t length = readlink("/proc/self/exe", path, PATH_MAX - 1);
  if (length < 0) return realpath(rt_argv[0], path);
  path[length] = '\0';
  return path;
#endif
}

const char *rt_os_temp_dir(void) {
  const char *chosen = getenv("TMPDIR");
  return chosen && *chosen ? chosen : "/tmp";
}

bool rt_os_chdir(const char *path) { return chdir(path) == 0; }

char **rt_os_environment(void) { return environ; }

bool rt_os_setenv(const char *name, const char *value) {
  return (value ? setenv(name, value, 1) : unsetenv(name)) == 0;
}

int rt_os_processors(void) {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  long count = sysconf(_SC_NPROCESSORS_ONLN);
  return count > 0 ? (int)count : 1;
}

#ifdef __wasi__
int64_t rt_os_process_id(void) { return 1; }
int64_t rt_os_user_id(void) { return 0; } /* WASI has no users, and gives every file to this one */
#else
int64_t rt_os_process_id(void) { return getpid(); }
int64_t rt_os_user_id(void) { return geteuid(); }
#endif

bool rt_os_is_terminal(int descriptor) { return isatty(descriptor); }

#endif
