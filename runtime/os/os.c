#include "os/os.h"

#include <errno.h>
#include <string.h>

static const char *errno_code(int number) {
  switch (number) {
  case ENOENT: return "not_found";
  case EEXIST: return "exists";
  case EACCES:
  case EPERM: return "permission_denied";
  case ENOTDIR: return "not_a_directory";
  case EISDIR: return "is_a_directory";
  case ENOTEMPTY: return "not_empty";
  case ENOSPC: return "no_space";
  case ENOSYS: return "unsupported";
  default: return "os_error";
  }
}

void rt_fail_errno(const char *subject) {
  int number = errno;
  rt_fail_as("io", errno_code(number), "%s: %s", subject, strerror(number));
}

#define CONSTANT_STRING(text) rt_intern(text, sizeof text - 1)

rt_value rtp_os_name(void) {
#if defined(_WIN32)
  return CONSTANT_STRING("windows");
#elif defined(__APPLE__)
  return CONSTANT_STRING("macos");
#elif defined(__wasi__)
  return CONSTANT_STRING("wasi");
#else
  return CONSTANT_STRING("linux");
#endif
}

rt_value rtp_os_cwd(void) {
  const char *path = rt_os_cwd();
  if (!path) rt_fail_errno("os.cwd");
  return rt_string_from_c(path);
}

rt_value rtp_os_chdir(rt_value path) {
  const char *name = rt_want_c_string(path, "os.chdir: path");
  if (!rt_os_chdir(name)) rt_fail_errno(name);
  return RT_NIL;
}

rt_value rtp_os_executable(void) {
  const char *path = rt_os_executable();
  if (!path) rt_fail_errno("the path of this program");
  return rt_string_from_c(path);
}

rt_value rtp_os_temp_dir(void) { return rt_string_from_c(rt_os_temp_dir()); }

rt_value rtp_os_environ(void) {
  rt_value variables = rt_dict_new();
  for (char **entry = rt_os_environment(); entry && *entry; entry++) {
    const char *equals = strchr(*entry, '=');
    if (!equals || equals == *entry) continue;
    rt_value name = rt_string_from(*entry, (size_t)(equals - *entry));
    if (rt_dict_get(variables, name) == RT_MISSING) rt_dict_set(variables, name, rt_string_from_c(equals + 1));
  }
  return variables;
}

/* A nil value removes the variable. */
rt_value rtp_os_setenv(rt_value name, rt_value value) {
  const char *variable = rt_want_c_string(name, "os.env: name");
  const char *text = value == RT_NIL ? NULL : rt_want_c_string(value, "os.env: value");
  if (!rt_os_setenv(variable, text)) rt_fail_errno(text ? "os.env: setenv failed" : "os.env: unsetenv failed");
  return RT_NIL;
}

rt_value rtp_os_processors(void) { return rt_int(rt_os_processors()); }

rt_value rtp_os_process_id(void) { return rt_int(rt_os_process_id()); }

rt_value rtp_os_user_id(void) { return rt_int(rt_os_user_id()); }

rt_value rtp_os_is_terminal(rt_value descriptor) {
  return rt_bool(rt_os_is_terminal((int)rt_want_int(descriptor, "descriptor")));
}
