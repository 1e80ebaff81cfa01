/* Directories, and what the file system knows about their entries. */
#include "core/internal.h"
#include "file/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { DIRECTORY_MODE = 0755, PRIVATE_DIRECTORY_MODE = 0700, RANDOM_LETTERS = 6 };

static const char *want_path(rt_value path) { return rt_want_c_string(path, "path"); }

static rt_value checked(bool succeeded, const char *path) {
  if (!succeeded) rt_fail_errno(path);
  return RT_NIL;
}

static const char *concatenate(const char *first, const char *second, const char *third) {
  size_t a = strlen(first), b = strlen(second), c = strlen(third);
  char *text = rt_alloc_raw(a + b + c + 1);
  memcpy(text, first, a);
  memcpy(text + a, second, b);
  memcpy(text + a + b, third, c + 1);
  return text;
}

const char *rt_fs_random_name(const char *prefix, const char *suffix) {
  static const char alphabet[] = "abcdefghijklmnopqrstuvwxyz0123456789";
  char letters[RANDOM_LETTERS + 1] = {0};
  uint64_t noise = rt_fs_noise();
  for (int i = 0; i < RANDOM_LETTERS; i++, noise /= sizeof alphabet - 1) {
    letters[i] = alphabet[noise % (sizeof alphabet - 1)];
  }
  return concatenate(prefix, letters, suffix);
}

static rt_value kind_name(rt_fs_kind kind) {
  static const char *const names[] = {"file", "dir", "link", "other"};
  return rt_intern(names[kind], strlen(names[kind]));
}

/* Never raises: whatever names no file has no kind. */
rt_value rtp_file_kind(rt_value path, rt_value follow_links) {
  if (!rt_is_string(path)) return RT_NIL;
  const char *name = rt_c_string(path);
  rt_fs_info info;
  if (strlen(name) != rt_as_string(path)->length || !rt_fs_stat(name, rt_truthy(follow_links), &info)) return RT_NIL;
  return kind_name(info.kind);
}

rt_value rtp_file_info(rt_value path, rt_value follow_links) {
  const char *name = want_path(path);
  rt_fs_info info;
  checked(rt_fs_stat(name, rt_truthy(follow_links), &info), name);
  rt_value identity[] = {rt_int((int64_t)info.device), rt_int((int64_t)info.node)};
  rt_value facts = rt_dict_new();
  rt_dict_set_c(facts, "kind", kind_name(info.kind));
  rt_dict_set_c(facts, "size", rt_int(info.size));
  rt_dict_set_c(facts, "mode", rt_int(info.mode));
  rt_dict_set_c(facts, "modified", rt_int(info.modified));
  rt_dict_set_c(facts, "owner", rt_int(info.owner));
  rt_dict_set_c(facts, "identity", rt_array_of(RT_COUNT(identity), identity));
  return facts;
}

/* The permission is "r", "w" or "x". */
rt_value rtp_file_allows(rt_value path, rt_value permission) {
  return rt_bool(rt_fs_allows(want_path(path), *rt_want_c_string(permission, "permission")));
}

static int ascending(const void *left, const void *right) { return rt_compare_strings(*(const rt_value *)left, *(const rt_value *)right); }
static int descending(const void *left, const void *right) { return ascending(right, left); }

/* In no particular order. The bootstrap chooses one, to show that none matters. */
rt_value rtp_file_list(rt_value path) {
  const char *name = rt_want_c_string(path, "dir.list: path");
  rt_buffer names;
  rt_buffer_init(&names);
  checked(rt_fs_list(name, &names), name);
  rt_value list = rt_array_new(0);
  for (size_t at = 0; at < names.length; at += strlen(names.data + at) + 1) {
    rt_array_push(list, rt_string_from_c(names.data + at));
  }
  const char *order = getenv("TYA_DIRECTORY_ORDER");
  const rt_array *listed = rt_as_array(list);
  if (order) qsort(listed->items, listed->length, sizeof(rt_value), strcmp(order, "descending") == 0 ? descending : ascending);
  return list;
}

rt_value rtp_file_real_path(rt_value path) {
  const char *name = want_path(path), *real = rt_fs_real_path(name);
  checked(real, name);
  return rt_string_from_c(real);
}

rt_value rtp_file_chmod(rt_value path, rt_value mode) {
  const char *name = want_path(path);
  return checked(rt_fs_chmod(name, (int)rt_want_int(mode, "mode")), name);
}

rt_value rtp_file_touch(rt_value path) {
  const char *name = want_path(path);
  return checked(rt_fs_touch(name), name);
}

rt_value rtp_file_rename(rt_value from, rt_value to) {
  const char *source = want_path(from), *target = want_path(to);
  const char *subject = concatenate(source, " to ", target);
  return checked(rt_fs_rename(source, target), subject);
}

rt_value rtp_file_remove(rt_value path) {
  const char *name = want_path(path);
  return checked(rt_fs_unlink(name), name);
}

rt_value rtp_file_rmdir(rt_value path) {
  const char *name = want_path(path);
  return checked(rt_fs_rmdir(name), name);
}

rt_value rtp_file_mkdir(rt_value path, rt_value mode) {
  const char *name = want_path(path);
  return checked(rt_fs_mkdir(name, (int)rt_want_int(mode, "mode")), name);
}

/* Trying first and looking afterwards is safe against others making the same directory. */
static bool ensure_directory(const char *path) {
  if (rt_fs_mkdir(path, DIRECTORY_MODE)) return true;
  int cause = errno;
  rt_fs_info info;
  if (rt_fs_stat(path, true, &info) && info.kind == RT_FS_DIRECTORY) return true;
  errno = cause;
  return false;
}

rt_value rtp_file_mkdir_all(rt_value path) {
  const char *name = want_path(path);
  if (ensure_directory(name)) return RT_NIL;
  if (errno != ENOENT || !*name) rt_fail_errno(name);
  char *prefix = (char *)concatenate(name, "", "");
  for (char *slash = strpbrk(prefix + 1, RT_PATH_SEPARATORS); slash; slash = strpbrk(slash + 1, RT_PATH_SEPARATORS)) {
    *slash = '\0';
    checked(ensure_directory(prefix), prefix);
    *slash = '/';
  }
  return checked(ensure_directory(name), name);
}

rt_value rtp_file_temp_dir(rt_value prefix) {
  const char *start = rt_want_c_string(prefix, "dir.temp_dir: prefix");
  for (;;) {
    const char *path = rt_fs_random_name(start, "");
    if (rt_fs_mkdir(path, PRIVATE_DIRECTORY_MODE)) return rt_string_from_c(path);
    if (errno != EEXIST) rt_fail_errno(path);
  }
}

static void remove_tree(const char *path) {
  RT_CHECK_STACK(rt_here);
  rt_fs_info info;
  if (!rt_fs_stat(path, false, &info)) {
    checked(errno == ENOENT || errno == ENOTDIR, path);
  } else if (info.kind != RT_FS_DIRECTORY) {
    checked(rt_fs_unlink(path) || errno == ENOENT, path);
  } else {
    rt_buffer names;
    rt_buffer_init(&names);
    checked(rt_fs_list(path, &names), path);
    for (size_t at = 0; at < names.length; at += strlen(names.data + at) + 1) {
      remove_tree(concatenate(path, "/", names.data + at));
    }
    checked(rt_fs_rmdir(path) || errno == ENOENT, path);
  }
}

/* Links are removed and never followed, even when the path ends in a slash. */
rt_value rtp_file_remove_all(rt_value path) {
  char *name = (char *)concatenate(want_path(path), "", "");
  for (size_t end = strlen(name); end > 1 && strchr(RT_PATH_SEPARATORS, name[end - 1]); end--) name[end - 1] = '\0';
  remove_tree(name);
  return RT_NIL;
}
