#include "process/process.h"

#ifdef _WIN32

#include "core/win32.h"
#include "file/file.h"
#include "io/io.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <limits.h>
#include <string.h>

/* Pipes are polled, so a large one spares many pauses. */
enum { PIPE_SIZE = 1 << 20, FEED_CHUNK = 16 * 1024 };

/* The statuses that a shell gives after SIGINT, SIGABRT, SIGKILL and SIGSEGV. */
enum { INTERRUPTED = 130, ABORTED = 134, KILLED = 137, FAULTED = 139 };

static bool ends_with(const char *text, const char *suffix) {
  size_t length = strlen(text), wanted = strlen(suffix);
  return length >= wanted && _stricmp(text + length - wanted, suffix) == 0;
}

/* Quotes a word so that the child's C library reads it back unchanged:
 * backslashes are doubled only where a quote follows them. */
static void add_word(rt_buffer *line, const char *word, bool always_quote) {
  if (*word && !always_quote && !strpbrk(word, " \t\n\v\"")) {
    rt_buffer_add_c(line, word);
    return;
  }
  rt_buffer_add_c(line, "\"");
  for (size_t slashes = 0;; word++) {
    if (*word == '"' || !*word) {
      for (; slashes > 0; slashes--) rt_buffer_add_c(line, "\\");
      if (!*word) break;
      rt_buffer_add_c(line, "\\");
    }
    slashes = *word == '\\' ? slashes + 1 : 0;
    rt_buffer_add_byte(line, *word);
  }
  rt_buffer_add_c(line, "\"");
}

/* cmd.exe has rules of its own. What follows its `/c` is already in its
 * language. It also runs batch files, and no quoting keeps it from acting on
 * some characters in their arguments, so those give NULL. */
static wchar_t *command_line(const char *program, char **arguments) {
  bool shell = ends_with(program, "\\cmd.exe"), batch = ends_with(program, ".bat") || ends_with(program, ".cmd");
  rt_buffer line;
  rt_buffer_init(&line);
  add_word(&line, program, true);
  for (size_t i = 1; arguments[0] && arguments[i]; i++) {
    if (batch && strpbrk(arguments[i], "\"%\r\n")) return NULL;
    rt_buffer_add_c(&line, " ");
    if (shell && _stricmp(arguments[i], "/c") == 0 && arguments[i + 1] && !arguments[i + 2]) {
      rt_buffer_add_c(&line, "/s /c \"");
      rt_buffer_add_c(&line, arguments[++i]);
      rt_buffer_add_c(&line, "\"");
    } else {
      add_word(&line, arguments[i], batch && strpbrk(arguments[i], "&|<>^(),;=!"));
    }
  }
  rt_buffer_add_byte(&line, '\0');
  return rt_win_widen(line.data);
}

/* Each NAME=VALUE with its NUL, and then two more, which also end an empty block. */
static wchar_t *environment_block(char **entries) {
  size_t size = 2;
  for (char **entry = entries; *entry; entry++) size += strlen(*entry) + 1;
  wchar_t *block = rt_alloc_raw(size * sizeof *block), *end = block;
  for (; *entries; entries++) end += MultiByteToWideChar(CP_UTF8, 0, *entries, -1, end, (int)strlen(*entries) + 1);
  end[0] = end[1] = L'\0';
  return block;
}

static char *concatenate(const char *first, size_t length, const char *second, const char *third) {
  char *text = memcpy(rt_alloc_raw(length + strlen(second) + strlen(third) + 1), first, length);
  strcat(strcpy(text + length, second), third);
  return text;
}

/* As elsewhere, a relative path starts in the child's directory. */
static wchar_t *program_path(const rt_launch *launch) {
  const char *program = launch->program, *directory = launch->directory;
  bool relative = !strchr(RT_PATH_SEPARATORS, *program) && !strchr(program, ':');
  return rt_win_path(directory && relative ? concatenate(directory, strlen(directory), "/", program) : program);
}

static bool open_pipe(int stream, int *ours, HANDLE *theirs) {
  HANDLE reading, writing;
  if (!rt_win_check(CreatePipe(&reading, &writing, NULL, PIPE_SIZE))) return false;
  *theirs = stream == 0 ? reading : writing;
  *ours = _open_osfhandle((intptr_t)(stream == 0 ? writing : reading), _O_BINARY | _O_NOINHERIT);
  if (*ours < 0) CloseHandle(stream == 0 ? writing : reading);
  DWORD mode = PIPE_NOWAIT;
  return *ours >= 0 && (stream != 0 || rt_win_check(SetNamedPipeHandleState(writing, &mode, NULL, NULL)));
}

static bool open_stream(rt_stream_use use, int stream, int *ours, HANDLE *theirs) {
  HANDLE self = GetCurrentProcess();
  if (use == RT_STREAM_INHERIT &&
      DuplicateHandle(self, GetStdHandle(STD_INPUT_HANDLE - (DWORD)stream), self, theirs, 0, TRUE, DUPLICATE_SAME_ACCESS)) {
    return true;
  }
  if (use != RT_STREAM_PIPE) {
    *theirs = CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
  } else if (!open_pipe(stream, ours, theirs)) {
    return false;
  }
  return rt_win_check(SetHandleInformation(*theirs, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT));
}

/* Ctrl-C reaches the child by itself, and we stay to report how it ended. */
static BOOL WINAPI ignore_interrupt(DWORD event) { return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT; }

/* The job closes when this process ends, however it ends, and takes the child along. */
static void bring_to_foreground(HANDLE process) {
  static HANDLE job;
  if (!job && (job = CreateJobObjectW(NULL, NULL))) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
        .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK};
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
  }
  if (job) AssignProcessToJobObject(job, process);
  SetConsoleCtrlHandler(ignore_interrupt, TRUE);
}

const char *rt_child_start(const rt_launch *launch, rt_child *child) {
  *child = (rt_child){.id = -1, .pipes = {-1, -1, -1}, .foreground = launch->foreground};
  rt_fs_info info;
  if (launch->directory && !rt_fs_stat(launch->directory, true, &info)) return launch->directory;
  wchar_t *directory = launch->directory ? rt_win_path(launch->directory) : NULL, *program = program_path(launch);
  wchar_t *environment = launch->environment ? environment_block(launch->environment) : NULL;
  wchar_t *line = command_line(rt_win_narrow(program), launch->arguments);
  errno = EINVAL;

  HANDLE theirs[3] = {0};
  bool started = line != NULL;
  for (int i = 0; started && i < 3; i++) started = open_stream(launch->streams[i], i, &child->pipes[i], &theirs[i]);
  STARTUPINFOW startup = {.cb = sizeof startup, .dwFlags = STARTF_USESTDHANDLES,
                          .hStdInput = theirs[0], .hStdOutput = theirs[1], .hStdError = theirs[2]};
  PROCESS_INFORMATION process;
  started = started && rt_win_check(CreateProcessW(program, line, NULL, NULL, TRUE, CREATE_UNICODE_ENVIRONMENT,
                                                   environment, directory, &startup, &process));
  int cause = errno;
  for (int i = 0; i < 3; i++) {
    if (theirs[i]) CloseHandle(theirs[i]);
    if (!started && child->pipes[i] >= 0) rt_fs_close(child->pipes[i]);
  }
  errno = cause;
  if (!started) return cause == ENOTDIR && directory ? launch->directory : launch->program;
  CloseHandle(process.hThread);
  child->id = (intptr_t)process.hProcess;
  if (child->foreground) bring_to_foreground(process.hProcess);
  return NULL;
}

typedef struct {
  HANDLE pipe;
  const char *data;
  size_t length;
} feeding;

/* Whether there is nothing more to do. A full pipe takes no bytes. */
static bool feed_some(void *subject) {
  feeding *feed = subject;
  for (DWORD count; feed->length > 0; feed->data += count, feed->length -= count) {
    if (!WriteFile(feed->pipe, feed->data, feed->length < FEED_CHUNK ? (DWORD)feed->length : FEED_CHUNK, &count, NULL)) break;
    if (count == 0) return false;
  }
  return true;
}

void rt_child_feed(const rt_child *child, const char *data, size_t length, double deadline) {
  feeding feed = {(HANDLE)_get_osfhandle(child->pipes[0]), data, length};
  rt_poll_until(feed_some, &feed, deadline);
}

static bool has_ended(void *process) { return WaitForSingleObject(process, 0) != WAIT_TIMEOUT; }

int rt_child_wait(const rt_child *child, double deadline) {
  HANDLE process = (HANDLE)child->id;
  if (child->foreground) {
    WaitForSingleObject(process, INFINITE);
    SetConsoleCtrlHandler(ignore_interrupt, FALSE);
  } else if (!rt_poll_until(has_ended, process, deadline)) {
    return -1;
  }
  DWORD status = ABORTED;
  GetExitCodeProcess(process, &status);
  CloseHandle(process);
  if (status == STATUS_CONTROL_C_EXIT) return INTERRUPTED;
  if (status == STATUS_ACCESS_VIOLATION || status == STATUS_STACK_OVERFLOW) return FAULTED;
  if (status >> 28 == 0xC) return ABORTED;
  return status <= INT_MAX ? (int)status : (int)(status & 0xFF) | 0x80;
}

void rt_child_kill(const rt_child *child) { TerminateProcess((HANDLE)child->id, KILLED); }

static bool is_file(const char *path) {
  rt_fs_info info;
  return rt_fs_stat(path, true, &info) && info.kind == RT_FS_FILE;
}

static const char *with_extension(const char *path) {
  static const char *const extensions[] = {"", ".exe", ".com", ".bat", ".cmd"};
  for (size_t i = 0; i < RT_COUNT(extensions); i++) {
    const char *candidate = concatenate(path, strlen(path), extensions[i], "");
    if (is_file(candidate) && rt_fs_allows(candidate, 'x')) return candidate;
  }
  return NULL;
}

/* Unlike cmd.exe, this does not look in the working directory unasked. */
const char *rt_find_program(const char *name, const char *search_path) {
  if (strpbrk(name, RT_PATH_SEPARATORS)) {
    const char *found = with_extension(name);
    return found || !is_file(name) ? found : name;
  }
  for (const char *entry = search_path ? search_path : ""; *(entry += strspn(entry, ";\""));) {
    size_t length = strcspn(entry, ";\"");
    const char *found = with_extension(concatenate(entry, length, "/", name));
    if (found) return found;
    entry += length;
  }
  return NULL;
}

#endif
