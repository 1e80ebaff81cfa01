/* Lets a program run in a browser with no imports, by answering the C library's
 * WASI calls itself. What the program prints collects in buffers for loader.js. */
#include "core/internal.h"

#ifdef TYA_BROWSER

#include <errno.h>
#include <stdlib.h>
#include <wasi/api.h>

#define EXPORT(name) __attribute__((export_name(#name)))
#define WASI(name) __imported_wasi_snapshot_preview1_##name

typedef struct {
  char *data;
  size_t length, capacity;
} stream;

static stream output, errors;

EXPORT(tya_output_ptr) char *rt_browser_output(void) { return output.data; }
EXPORT(tya_output_len) size_t rt_browser_output_length(void) { return output.length; }
EXPORT(tya_error_ptr) char *rt_browser_errors(void) { return errors.data; }
EXPORT(tya_error_len) size_t rt_browser_errors_length(void) { return errors.length; }
EXPORT(tya_output_reset) void rt_browser_reset(void) { output.length = errors.length = 0; }

static bool append(stream *to, const void *data, size_t size) {
  if (size > to->capacity - to->length) {
    if (size > SIZE_MAX / 4 || to->length > SIZE_MAX / 4) return false;
    size_t capacity = 2 * (to->length + size);
    char *grown = realloc(to->data, capacity);
    if (!grown) return false;
    *to = (stream){grown, to->length, capacity};
  }
  if (size > 0) memcpy(to->data + to->length, data, size);
  to->length += size;
  return true;
}

int WASI(fd_write)(int descriptor, const __wasi_ciovec_t *pieces, size_t count, size_t *written) {
  if (descriptor != 1 && descriptor != 2) return __WASI_ERRNO_BADF;
  stream *to = descriptor == 1 ? &output : &errors;
  *written = 0;
  for (const __wasi_ciovec_t *piece = pieces; piece < pieces + count; piece++) {
    if (!append(to, piece->buf, piece->buf_len)) return __WASI_ERRNO_NOMEM;
    *written += piece->buf_len;
  }
  return __WASI_ERRNO_SUCCESS;
}

static rt_context program_end;
static int exit_status;

void WASI(proc_exit)(int status) {
  exit_status = status;
  rt_context_resume(&program_end);
}

int WASI(environ_sizes_get)(size_t *count, size_t *size) {
  *count = *size = 0;
  return __WASI_ERRNO_SUCCESS;
}

#pragma clang diagnostic ignored "-Wc23-extensions" /* parameters without names */

/* Callers do not expect these to fail, and would go on with a wrong value. */
#define LACKING(what) \
  { rt_fail_as("io", "unsupported", "a wasm32-browser program has no " what); }

int WASI(clock_time_get)(int, int64_t, int) LACKING("clock")
int WASI(poll_oneoff)(int, int, int, int) LACKING("way to wait")
int WASI(random_get)(int, int) LACKING("source of randomness")

/* With no directory open, the C library finds no file either. */
#define NO_DESCRIPTOR(name, ...) \
  int WASI(name)(int, __VA_ARGS__) { return __WASI_ERRNO_BADF; }

int WASI(fd_close)(int) { return __WASI_ERRNO_BADF; }
int close(int) { return errno = EBADF, -1; } /* Zig's own imports fd_close under another name */
NO_DESCRIPTOR(environ_get, int)
NO_DESCRIPTOR(fd_fdstat_get, int)
NO_DESCRIPTOR(fd_fdstat_set_flags, int)
NO_DESCRIPTOR(fd_filestat_get, int)
NO_DESCRIPTOR(fd_prestat_dir_name, int, int)
NO_DESCRIPTOR(fd_prestat_get, int)
NO_DESCRIPTOR(fd_read, int, int, int)
NO_DESCRIPTOR(fd_readdir, int, int, int64_t, int)
NO_DESCRIPTOR(fd_seek, int64_t, int, int)
NO_DESCRIPTOR(path_create_directory, int, int)
NO_DESCRIPTOR(path_filestat_get, int, int, int, int)
NO_DESCRIPTOR(path_filestat_set_times, int, int, int, int64_t, int64_t, int)
NO_DESCRIPTOR(path_open, int, int, int, int, int64_t, int64_t, int, int)
NO_DESCRIPTOR(path_readlink, int, int, int, int, int)
NO_DESCRIPTOR(path_remove_directory, int, int)
NO_DESCRIPTOR(path_rename, int, int, int, int, int)
NO_DESCRIPTOR(path_unlink_file, int, int)

int __main_argc_argv(int argc, char **argv);
void __wasm_call_ctors(void);

EXPORT(main) int rt_browser_main(int argc, char **argv) {
  static const char again[] = "TYA-E0900: this instance has run already; make a new one\n";
  static char *no_arguments[] = {"app", NULL};
  static bool started;
  if (started) {
    append(&errors, again, sizeof again - 1);
    return 1;
  }
  started = true;
  __wasm_call_ctors();
  if (rt_context_save(&program_end) == 0) exit(__main_argc_argv(argc > 0 ? argc : 1, argc > 0 ? argv : no_arguments));
  return exit_status;
}

#endif
