/* Reading and writing whole files. */
#include "file/file.h"

#include <errno.h>
#include <string.h>

enum { NEW_FILE_MODE = 0666, PRIVATE_FILE_MODE = 0600, CHUNK = 64 * 1024 };

static RT_NORETURN void close_and_fail(int descriptor, const char *path) {
  int cause = errno;
  rt_fs_close(descriptor);
  errno = cause;
  rt_fail_errno(path);
}

static bool read_to_end(int descriptor, rt_buffer *content) {
  for (;;) {
    if (content->length == content->capacity) {
      errno = EFBIG;
      if (content->length >= RT_MAX_LENGTH - CHUNK) return false;
      rt_buffer_reserve(content, CHUNK);
    }
    ptrdiff_t count = rt_fs_read(descriptor, content->data + content->length, content->capacity - content->length);
    if (count <= 0) return count == 0;
    content->length += (size_t)count;
  }
}

/* The size is only a hint, since pipes and files such as those of /proc have none. */
static void read_whole(const char *path, rt_buffer *content) {
  rt_fs_info info;
  if (!rt_fs_stat(path, true, &info)) rt_fail_errno(path);
  if (info.kind == RT_FS_DIRECTORY || (uint64_t)info.size >= RT_MAX_LENGTH) {
    errno = info.kind == RT_FS_DIRECTORY ? EISDIR : EFBIG;
    rt_fail_errno(path);
  }
  rt_buffer_init(content);
  rt_buffer_reserve(content, (size_t)info.size + 1);
  int descriptor = rt_fs_open(path, RT_OPEN_READ, 0);
  if (descriptor < 0) rt_fail_errno(path);
  if (!read_to_end(descriptor, content)) close_and_fail(descriptor, path);
  rt_fs_close(descriptor);
}

/* For programs without tasks, such as the compiler core; others use the part `io`. */
rt_value rtp_file_read_stdin(void) {
  rt_buffer content;
  rt_buffer_init(&content);
  if (!read_to_end(0, &content)) rt_fail_errno("<stdin>");
  return rt_buffer_bytes(&content);
}

rt_value rtp_file_read(rt_value path) {
  const char *name = rt_want_c_string(path, "file.read: path");
  rt_buffer content;
  read_whole(name, &content);
  ptrdiff_t offset = rt_invalid_utf8_at(content.data, content.length);
  if (offset >= 0) rt_fail_as("io", "invalid_utf8", "%s: invalid UTF-8 at byte %lld", name, (long long)offset);
  return rt_buffer_string(&content);
}

rt_value rtp_file_read_bytes(rt_value path) {
  rt_buffer content;
  read_whole(rt_want_c_string(path, "file.read_bytes: path"), &content);
  return rt_buffer_bytes(&content);
}

static bool write_and_close(int descriptor, const rt_string *content) {
  if (descriptor < 0) return false;
  if (rt_fs_write(descriptor, content->data, content->length)) return rt_fs_close(descriptor);
  int cause = errno;
  rt_fs_close(descriptor);
  errno = cause;
  return false;
}

static rt_value write_whole(const char *path, const rt_string *content, int flags) {
  if (!write_and_close(rt_fs_open(path, RT_OPEN_WRITE | flags, NEW_FILE_MODE), content)) rt_fail_errno(path);
  return RT_NIL;
}

rt_value rtp_file_write(rt_value path, rt_value content) {
  const char *name = rt_want_c_string(path, "file.write: path");
  return write_whole(name, rt_want_string_or_bytes(content, "file.write: text"), RT_OPEN_TRUNCATE);
}

rt_value rtp_file_append(rt_value path, rt_value content) {
  const char *name = rt_want_c_string(path, "file.append: path");
  return write_whole(name, rt_want_string_or_bytes(content, "file.append: text"), RT_OPEN_APPEND);
}

static int create_unique(const char *prefix, const char *suffix, int mode, const char **path) {
  int descriptor;
  do {
    *path = rt_fs_random_name(prefix, suffix);
    descriptor = rt_fs_open(*path, RT_OPEN_WRITE | RT_OPEN_NEW, mode);
  } while (descriptor < 0 && errno == EEXIST);
  return descriptor;
}

rt_value rtp_file_temp(rt_value prefix, rt_value suffix) {
  const char *path, *start = rt_want_c_string(prefix, "file.temp: prefix");
  int descriptor = create_unique(start, rt_want_c_string(suffix, "file.temp: suffix"), PRIVATE_FILE_MODE, &path);
  if (descriptor < 0) rt_fail_errno(path);
  rt_fs_close(descriptor);
  return rt_string_from_c(path);
}

/* Only root can give a file away. Anyone else keeps its owner by writing over
 * it, now that the copy has shown there to be room; if that fails, the copy takes its place. */
static bool take_place(const char *temporary, const char *target, int mode, const rt_string *data) {
  if (!rt_fs_copy_owner(target, temporary) &&
      write_and_close(rt_fs_open(target, RT_OPEN_WRITE | RT_OPEN_TRUNCATE, mode), data)) {
    return rt_fs_unlink(temporary);
  }
  return rt_fs_chmod(temporary, mode) && rt_fs_rename(temporary, target);
}

static const char *directory_of(const char *path) {
  size_t length = strlen(path);
  while (length > 0 && !strchr(RT_PATH_SEPARATORS, path[length - 1])) length--;
  return length ? rt_c_string(rt_string_from(path, length)) : ".";
}

/* Never writes over the old file, even if that means a new owner. */
static bool take_place_durably(const char *temporary, const char *target, const rt_fs_info *old) {
  int descriptor = rt_fs_open(temporary, RT_OPEN_WRITE, 0);
  if (descriptor < 0) return false;
  if (old) rt_fs_copy_owner(target, temporary);
  bool synced = (!old || rt_fs_chmod(temporary, old->mode)) && rt_fs_sync(descriptor);
  int cause = errno;
  rt_fs_close(descriptor);
  errno = cause;
  return synced && rt_fs_rename(temporary, target) && rt_fs_sync_directory(directory_of(target));
}

/* Readers see the old content or the new, and a failure leaves the old. A
 * device or pipe has no old content to protect, and must not be renamed over. */
static rt_value replace(const char *name, const rt_string *data, bool durably) {
  rt_fs_info old;
  bool exists = rt_fs_stat(name, true, &old);
  if (exists && old.kind != RT_FS_FILE) return write_whole(name, data, RT_OPEN_TRUNCATE);
  const char *temporary, *target = exists ? rt_fs_real_path(name) : name;
  if (!target) rt_fail_errno(name);
  int descriptor = create_unique(target, ".tmp", exists ? PRIVATE_FILE_MODE : NEW_FILE_MODE, &temporary);
  if (descriptor < 0) rt_fail_errno(name);
  if (write_and_close(descriptor, data) && (durably  ? take_place_durably(temporary, target, exists ? &old : NULL)
                                            : exists ? take_place(temporary, target, old.mode, data)
                                                     : rt_fs_rename(temporary, target))) {
    return RT_NIL;
  }
  int cause = errno;
  rt_fs_unlink(temporary);
  errno = cause;
  rt_fail_errno(name);
}

rt_value rtp_file_replace(rt_value path, rt_value content) {
  const char *name = rt_want_c_string(path, "file.replace: path");
  return replace(name, rt_want_string_or_bytes(content, "file.replace: text"), false);
}

rt_value rtp_file_write_atomic(rt_value path, rt_value content) {
  const char *name = rt_want_c_string(path, "file.write_atomic: path");
  return replace(name, rt_want_string_or_bytes(content, "file.write_atomic: content"), true);
}

/* A new destination starts with `mode`, so that a private file is never exposed. */
rt_value rtp_file_copy(rt_value source, rt_value destination, rt_value mode) {
  const char *from = rt_want_c_string(source, "file.copy: source");
  const char *to = rt_want_c_string(destination, "file.copy: destination");
  int permissions = (int)rt_want_int(mode, "file.copy: mode");
  char *chunk = rt_alloc_raw(CHUNK);
  int input = rt_fs_open(from, RT_OPEN_READ, 0);
  if (input < 0) rt_fail_errno(from);
  int output = rt_fs_open(to, RT_OPEN_WRITE | RT_OPEN_TRUNCATE, permissions);
  if (output < 0) close_and_fail(input, to);
  ptrdiff_t count;
  while ((count = rt_fs_read(input, chunk, CHUNK)) > 0 && rt_fs_write(output, chunk, (size_t)count)) continue;
  int cause = errno;
  rt_fs_close(input);
  errno = cause;
  if (count != 0) close_and_fail(output, count < 0 ? from : to);
  if (!rt_fs_close(output)) rt_fail_errno(to);
  return RT_NIL;
}
