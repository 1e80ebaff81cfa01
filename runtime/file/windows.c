/* Descriptors are those of the C library, so that they fit fdopen. Of the
 * permission bits, Windows keeps only whether a file may be written. */
#define _CRT_RAND_S
#include "file/file.h"

#ifdef _WIN32

#include "core/win32.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { LARGEST_TRANSFER = 1 << 30, CONSOLE_CHUNK = 1024, END_OF_INPUT_KEY = 0x1A, OWNER_WRITES = 0200 };

static HANDLE handle_of(int descriptor) { return (HANDLE)_get_osfhandle(descriptor); }

/* Others may rename or delete the file meanwhile, as they may elsewhere. */
static HANDLE open_handle(const char *path, DWORD access, DWORD creation, DWORD flags) {
  DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  HANDLE handle = CreateFileW(rt_win_path(path), access, sharing, NULL, creation, flags, NULL);
  return rt_win_check(handle != INVALID_HANDLE_VALUE) ? handle : NULL;
}

static HANDLE open_entry(const char *path, DWORD access, bool follow_links) {
  DWORD flags = FILE_FLAG_BACKUP_SEMANTICS | (follow_links ? 0 : FILE_FLAG_OPEN_REPARSE_POINT);
  return open_handle(path, access, OPEN_EXISTING, flags);
}

static bool check_and_close(bool succeeded, HANDLE handle) {
  rt_win_check(succeeded);
  CloseHandle(handle);
  return succeeded;
}

static bool has_attribute(const wchar_t *path, DWORD attribute) {
  DWORD attributes = GetFileAttributesW(path);
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & attribute);
}

/* Windows says only "access denied" where a directory stands in a file's place. */
static bool blame_directory(const char *path) {
  int cause = errno;
  errno = cause == EACCES && has_attribute(rt_win_path(path), FILE_ATTRIBUTE_DIRECTORY) ? EISDIR : cause;
  return false;
}

int rt_fs_open(const char *path, int flags, int mode) {
  DWORD access = GENERIC_READ, creation = OPEN_EXISTING, attributes = FILE_ATTRIBUTE_NORMAL;
  if (flags & RT_OPEN_WRITE) {
    access = flags & RT_OPEN_APPEND ? FILE_GENERIC_WRITE & ~FILE_WRITE_DATA : GENERIC_WRITE;
    creation = flags & RT_OPEN_NEW ? CREATE_NEW : OPEN_ALWAYS;
    if (!(mode & OWNER_WRITES)) attributes = FILE_ATTRIBUTE_READONLY;
  }
  HANDLE handle = open_handle(path, access, creation, attributes);
  if (!handle) {
    blame_directory(path);
    return -1;
  }
  /* CREATE_ALWAYS would truncate too, but it refuses hidden files. */
  if (flags & RT_OPEN_TRUNCATE && GetFileType(handle) == FILE_TYPE_DISK && !SetEndOfFile(handle)) {
    check_and_close(false, handle);
    return -1;
  }
  int descriptor = _open_osfhandle((intptr_t)handle, _O_BINARY | _O_NOINHERIT);
  if (descriptor < 0) CloseHandle(handle);
  return descriptor;
}

/* A console gives UTF-16, and a character of it takes up to three bytes. */
static ptrdiff_t read_console(HANDLE console, char *data, size_t size) {
  wchar_t typed[CONSOLE_CHUNK];
  static char converted[3 * CONSOLE_CHUNK];
  static size_t start, end;
  if (start == end) {
    DWORD count, rest = 0;
    if (!rt_win_check(ReadConsoleW(console, typed, CONSOLE_CHUNK - 1, &count, NULL))) return -1;
    if (count == 0 || typed[0] == END_OF_INPUT_KEY) return 0;
    if (IS_HIGH_SURROGATE(typed[count - 1])) ReadConsoleW(console, typed + count, 1, &rest, NULL);
    start = 0;
    end = (size_t)WideCharToMultiByte(CP_UTF8, 0, typed, (int)(count + rest), converted, sizeof converted, NULL, NULL);
  }
  if (size > end - start) size = end - start;
  memcpy(data, converted + start, size);
  start += size;
  return (ptrdiff_t)size;
}

static DWORD transfer_size(size_t size) { return size < LARGEST_TRANSFER ? (DWORD)size : LARGEST_TRANSFER; }

ptrdiff_t rt_fs_read(int descriptor, void *data, size_t size) {
  if (descriptor == 0 && rt_os_is_terminal(descriptor)) return read_console(handle_of(descriptor), data, size);
  DWORD count = 0;
  bool done = ReadFile(handle_of(descriptor), data, transfer_size(size), &count, NULL);
  return rt_win_check(done || GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF) ? (ptrdiff_t)count : -1;
}

bool rt_fs_write(int descriptor, const void *data, size_t size) {
  DWORD count;
  for (const char *rest = data; size > 0; rest += count, size -= count) {
    if (!rt_win_check(WriteFile(handle_of(descriptor), rest, transfer_size(size), &count, NULL))) return false;
  }
  return true;
}

bool rt_fs_close(int descriptor) { return _close(descriptor) == 0; }

bool rt_fs_sync(int descriptor) {
  HANDLE handle = (HANDLE)_get_osfhandle(descriptor);
  return GetFileType(handle) != FILE_TYPE_DISK || rt_win_check(FlushFileBuffers(handle));
}

/* The file system's journal keeps the names. */
bool rt_fs_sync_directory(const char *path) { return path != NULL; }

static uint64_t joined(DWORD high, DWORD low) { return (uint64_t)high << 32 | low; }

/* Symbolic links and junctions; other reparse points, such as cloud files, are plain. */
static bool is_link(HANDLE handle) {
  FILE_ATTRIBUTE_TAG_INFO tag;
  return GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &tag, sizeof tag) &&
         IsReparseTagNameSurrogate(tag.ReparseTag);
}

static bool is_named_like_a_program(const char *path) {
  const char *extension = strrchr(path, '.');
  return extension && (!_stricmp(extension, ".exe") || !_stricmp(extension, ".com") || !_stricmp(extension, ".bat") ||
                       !_stricmp(extension, ".cmd"));
}

bool rt_fs_stat(const char *path, bool follow_links, rt_fs_info *info) {
  HANDLE handle = open_entry(path, FILE_READ_ATTRIBUTES, follow_links);
  if (!handle) return false;
  *info = (rt_fs_info){.kind = RT_FS_OTHER, .mode = 0666};
  if (GetFileType(handle) != FILE_TYPE_DISK) return check_and_close(true, handle);
  BY_HANDLE_FILE_INFORMATION facts;
  if (!GetFileInformationByHandle(handle, &facts)) return check_and_close(false, handle);
  bool directory = facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
  bool link = !follow_links && facts.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT && is_link(handle);
  bool writable = directory || !(facts.dwFileAttributes & FILE_ATTRIBUTE_READONLY);
  *info = (rt_fs_info){
      .kind = link ? RT_FS_LINK : directory ? RT_FS_DIRECTORY : RT_FS_FILE,
      .mode = 0444 | (writable ? OWNER_WRITES : 0) | (directory || is_named_like_a_program(path) ? 0111 : 0),
      .size = (int64_t)joined(facts.nFileSizeHigh, facts.nFileSizeLow),
      .modified = rt_win_unix_nanoseconds(facts.ftLastWriteTime),
      .device = facts.dwVolumeSerialNumber,
      .node = joined(facts.nFileIndexHigh, facts.nFileIndexLow),
  };
  return check_and_close(true, handle);
}

bool rt_fs_allows(const char *path, char permission) {
  rt_fs_info info;
  if (!rt_fs_stat(path, true, &info)) return false;
  if (permission == 'x') return info.mode & 0100;
  HANDLE handle = open_entry(path, permission == 'r' ? FILE_READ_DATA : FILE_WRITE_DATA, true);
  return handle && check_and_close(true, handle);
}

bool rt_fs_list(const char *path, rt_buffer *names) {
  rt_fs_info info;
  if (!rt_fs_stat(path, true, &info)) return false;
  if (info.kind != RT_FS_DIRECTORY) {
    errno = ENOTDIR;
    return false;
  }
  char *pattern = strcat(strcpy(rt_alloc_raw(strlen(path) + sizeof "/*"), path), "/*");
  WIN32_FIND_DATAW entry;
  HANDLE search = FindFirstFileW(rt_win_path(pattern), &entry);
  if (search == INVALID_HANDLE_VALUE) return rt_win_check(GetLastError() == ERROR_FILE_NOT_FOUND);
  do {
    const char *name = rt_win_narrow(entry.cFileName);
    if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0) rt_buffer_add(names, name, strlen(name) + 1);
  } while (FindNextFileW(search, &entry));
  bool complete = rt_win_check(GetLastError() == ERROR_NO_MORE_FILES);
  FindClose(search);
  return complete;
}

const char *rt_fs_real_path(const char *path) {
  HANDLE handle = open_entry(path, FILE_READ_ATTRIBUTES, true);
  if (!handle) return NULL;
  DWORD size = GetFinalPathNameByHandleW(handle, NULL, 0, 0) + 1;
  wchar_t *real = rt_alloc_raw(size * sizeof *real);
  DWORD length = GetFinalPathNameByHandleW(handle, real, size, 0);
  CloseHandle(handle);
  /* Some drivers, of RAM disks for one, cannot tell a final path. */
  return rt_win_portable_path(length > 0 && length < size ? real : rt_win_path(path));
}

/* Access comes from the directory's rules, which a new file inherits. */
bool rt_fs_copy_owner(const char *from __attribute__((unused)), const char *to __attribute__((unused))) { return true; }

bool rt_fs_chmod(const char *path, int mode) {
  const wchar_t *name = rt_win_path(path);
  DWORD attributes = GetFileAttributesW(name);
  if (!rt_win_check(attributes != INVALID_FILE_ATTRIBUTES)) return false;
  if (attributes & FILE_ATTRIBUTE_DIRECTORY) return true;
  attributes = mode & OWNER_WRITES ? attributes & ~(DWORD)FILE_ATTRIBUTE_READONLY : attributes | FILE_ATTRIBUTE_READONLY;
  return rt_win_check(SetFileAttributesW(name, attributes));
}

bool rt_fs_mkdir(const char *path, int mode) {
  (void)mode;
  return rt_win_check(CreateDirectoryW(rt_win_path(path), NULL));
}

bool rt_fs_rename(const char *from, const char *to) {
  return rt_win_check(MoveFileExW(rt_win_path(from), rt_win_path(to), MOVEFILE_REPLACE_EXISTING)) || blame_directory(to);
}

bool rt_fs_rmdir(const char *path) { return rt_win_check(RemoveDirectoryW(rt_win_path(path))); }

bool rt_fs_touch(const char *path) {
  HANDLE handle = open_entry(path, FILE_WRITE_ATTRIBUTES, true);
  FILETIME now;
  GetSystemTimePreciseAsFileTime(&now);
  return handle && check_and_close(SetFileTime(handle, NULL, &now, &now), handle);
}

/* As elsewhere, this removes read-only files and links to directories too. */
bool rt_fs_unlink(const char *path) {
  const wchar_t *name = rt_win_path(path);
  if (rt_win_check(DeleteFileW(name))) return true;
  rt_fs_info info;
  if (errno != EACCES || !rt_fs_stat(path, false, &info)) return false;
  if (info.kind == RT_FS_DIRECTORY) {
    errno = EISDIR;
    return false;
  }
  if (has_attribute(name, FILE_ATTRIBUTE_DIRECTORY)) return rt_fs_rmdir(path);
  return rt_fs_chmod(path, OWNER_WRITES) && rt_win_check(DeleteFileW(name));
}

uint64_t rt_fs_noise(void) {
  unsigned high = GetCurrentProcessId(), low = GetTickCount();
  rand_s(&high);
  rand_s(&low);
  return joined(high, low);
}

#endif
