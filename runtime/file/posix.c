#include "file/file.h"

#ifndef _WIN32

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

#ifdef __wasi__
#define getpid arc4random /* WASI has no processes to tell apart */
#endif

int rt_fs_open(const char *path, int flags, int mode) {
  int how = O_CLOEXEC | (flags & RT_OPEN_WRITE ? O_WRONLY | O_CREAT : O_RDONLY);
  if (flags & RT_OPEN_TRUNCATE) how |= O_TRUNC;
  if (flags & RT_OPEN_APPEND) how |= O_APPEND;
  if (flags & RT_OPEN_NEW) how |= O_EXCL;
  int descriptor;
  while ((descriptor = open(path, how, mode)) < 0 && errno == EINTR) continue;
  return descriptor;
}

ptrdiff_t rt_fs_read(int descriptor, void *data, size_t size) {
  ssize_t count;
  while ((count = read(descriptor, data, size)) < 0 && errno == EINTR) continue;
  return count;
}

bool rt_fs_write(int descriptor, const void *data, size_t size) {
  for (const char *rest = data; size > 0;) {
    ssize_t count = write(descriptor, rest, size);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return false;
    rest += count;
    size -= (size_t)count;
  }
  return true;
}

bool rt_fs_close(int descriptor) { return close(descriptor) == 0 || errno == EINTR; }

/* Pipes, terminals and some file systems have nothing to wait for. */
bool rt_fs_sync(int descriptor) {
#ifdef F_FULLFSYNC
  if (fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
  return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

/* A directory that may be written but not read cannot be opened for this, and WASI has no way. */
bool rt_fs_sync_directory(const char *path) {
  int descriptor = rt_fs_open(path, RT_OPEN_READ, 0);
  if (descriptor < 0) return true;
  bool synced = rt_fs_sync(descriptor) || errno != EIO;
  close(descriptor);
  return synced;
}

bool rt_fs_stat(const char *path, bool follow_links, rt_fs_info *info) {
  struct stat status;
  if ((follow_links ? stat(path, &status) : lstat(path, &status)) != 0) return false;
  *info = (rt_fs_info){
      .kind = S_ISREG(status.st_mode)   ? RT_FS_FILE
              : S_ISDIR(status.st_mode) ? RT_FS_DIRECTORY
              : S_ISLNK(status.st_mode) ? RT_FS_LINK
                                        : RT_FS_OTHER,
      .mode = status.st_mode & 0777,
      .size = status.st_size,
      .modified = (int64_t)((uint64_t)status.st_mtim.tv_sec * 1000000000 + (uint64_t)status.st_mtim.tv_nsec),
      .owner = status.st_uid,
      .device = (uint64_t)status.st_dev,
      .node = status.st_ino,
  };
  return true;
}

bool rt_fs_allows(const char *path, char permission) {
  return access(path, permission == 'r' ? R_OK : permission == 'w' ? W_OK : X_OK) == 0;
}

bool rt_fs_list(const char *path, rt_buffer *names) {
  DIR *directory = opendir(path);
  if (!directory) return false;
  for (struct dirent *entry; errno = 0, entry = readdir(directory);) {
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
    rt_buffer_add(names, entry->d_name, strlen(entry->d_name) + 1);
  }
  int cause = errno;
  closedir(directory);
  errno = cause;
  return cause == 0;
}

const char *rt_fs_real_path(const char *path) {
  char real[PATH_MAX];
  if (!realpath(path, real)) return NULL;
  size_t size = strlen(real) + 1;
  return memcpy(rt_alloc_raw(size), real, size);
}

bool rt_fs_copy_owner(const char *from, const char *to) {
  struct stat wanted, present;
  if (stat(from, &wanted) != 0 || lstat(to, &present) != 0) return false;
  if (wanted.st_uid == present.st_uid && wanted.st_gid == present.st_gid) return true;
#ifdef __wasi__
  return false;
#else
  return lchown(to, wanted.st_uid, wanted.st_gid) == 0;
#endif
}

bool rt_fs_chmod(const char *path, int mode) { return chmod(path, (mode_t)mode) == 0; }
bool rt_fs_mkdir(const char *path, int mode) { return mkdir(path, (mode_t)mode) == 0; }
bool rt_fs_rename(const char *from, const char *to) { return rename(from, to) == 0; }
bool rt_fs_rmdir(const char *path) { return rmdir(path) == 0; }
bool rt_fs_touch(const char *path) { return utimensat(AT_FDCWD, path, NULL, 0) == 0; }
bool rt_fs_unlink(const char *path) { return unlink(path) == 0; }

uint64_t rt_fs_noise(void) {
  static uint64_t state;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  state += ((uint64_t)getpid() << 32) + (uint64_t)now.tv_nsec + (uintptr_t)&now;
  state = (state ^ state >> 31) * 0x9E3779B97F4A7C15u;
  return state ^ state >> 29;
}

#endif
