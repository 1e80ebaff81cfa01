/* The process and its environment. Each platform has a file that defines the
 * rt_os functions; those that give a bool or a pointer set errno on failure. */
#ifndef RT_OS_H
#define RT_OS_H

#include "rt.h"

/* Raises "SUBJECT: the text of errno", with a code that names the cause. */
RT_NORETURN void rt_fail_errno(const char *subject);

/* Strings that these return need no freeing. */
const char *rt_os_cwd(void);
const char *rt_os_executable(void);
const char *rt_os_temp_dir(void);
bool rt_os_chdir(const char *path);

/* NAME=VALUE strings, ending with NULL. */
char **rt_os_environment(void);

/* A NULL value removes the variable. */
bool rt_os_setenv(const char *name, const char *value);

int rt_os_processors(void);
int64_t rt_os_process_id(void);
int64_t rt_os_user_id(void);
bool rt_os_is_terminal(int descriptor);

#endif
