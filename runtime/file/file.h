/* The file system. Each platform has a file that defines these functions, for
 * paths in UTF-8. A failure gives false, -1 or NULL, and sets errno. */
#ifndef RT_FILE_H
#define RT_FILE_H

#include "os/os.h"

#ifdef _WIN32
#define RT_PATH_SEPARATORS "/\\"
#else
#define RT_PATH_SEPARATORS "/"
#endif

typedef enum { RT_FS_FILE, RT_FS_DIRECTORY, RT_FS_LINK, RT_FS_OTHER } rt_fs_kind;

typedef struct {
  rt_fs_kind kind;
  int mode; /* the nine permission bits */
  int64_t size;
  int64_t modified; /* nanoseconds since 1970 */
  int64_t owner;    /* as rt_os_user_id */
  uint64_t device, node;
} rt_fs_info;

enum {
  RT_OPEN_READ = 1,
  RT_OPEN_WRITE = 2, /* creates the file if need be */
  RT_OPEN_TRUNCATE = 4,
  RT_OPEN_APPEND = 8,
  RT_OPEN_NEW = 16, /* fails if the file exists */
};

/* A descriptor that child processes do not inherit. */
int rt_fs_open(const char *path, int flags, int mode);
ptrdiff_t rt_fs_read(int descriptor, void *data, size_t size);
bool rt_fs_write(int descriptor, const void *data, size_t size);
bool rt_fs_close(int descriptor);

/* Waits until the disk has a file's content, or the names in a directory. */
bool rt_fs_sync(int descriptor);
bool rt_fs_sync_directory(const char *path);

bool rt_fs_stat(const char *path, bool follow_links, rt_fs_info *info);

/* Whether this process may read ('r'), write ('w') or execute ('x') the file. */
bool rt_fs_allows(const char *path, char permission);

/* Adds each name but `.` and `..` to the buffer, with a NUL after it. */
bool rt_fs_list(const char *path, rt_buffer *names);

/* On the collected heap. */
const char *rt_fs_real_path(const char *path);

/* Gives a file the owner and group of another. */
bool rt_fs_copy_owner(const char *from, const char *to);

bool rt_fs_chmod(const char *path, int mode);
bool rt_fs_mkdir(const char *path, int mode);
bool rt_fs_rename(const char *from, const char *to);
bool rt_fs_rmdir(const char *path);
bool rt_fs_touch(const char *path);
bool rt_fs_unlink(const char *path);

/* Differs between calls and between processes, and is hard to guess. */
uint64_t rt_fs_noise(void);

/* Defined once for all platforms: PREFIX, six random letters and SUFFIX. */
const char *rt_fs_random_name(const char *prefix, const char *suffix);

#endif
