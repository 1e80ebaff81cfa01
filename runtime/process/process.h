/* Child processes. Each platform has a file that defines these functions. */
#ifndef RT_PROCESS_H
#define RT_PROCESS_H

#include "rt.h"

typedef enum { RT_STREAM_INHERIT, RT_STREAM_NULL, RT_STREAM_PIPE } rt_stream_use;

typedef struct {
  const char *program; /* a path, which is not searched for */
  char **arguments;    /* from the program's name on, ending with NULL */
  char **environment;
  const char *directory; /* NULL for ours */
  rt_stream_use streams[3];

  /* The child stands in for this process: it gets the signals that would end
   * us, and does not outlive us. There is one such child at a time. */
  bool foreground;
} rt_launch;

typedef struct {
  intptr_t id;
  int pipes[3]; /* our ends; -1 for a stream that is not a pipe */
  bool foreground;
} rt_child;

/* Gives NULL, or else the program or directory to blame, with errno set. */
const char *rt_child_start(const rt_launch *launch, rt_child *child);

/* Writes to the child's input until all is written, the child stops reading or
 * the deadline passes. Suspends only the calling task. */
void rt_child_feed(const rt_child *child, const char *data, size_t length, double deadline);

/* The exit status, 128 + N after signal N, or -1 after the deadline. Suspends
 * only the calling task. The child is gone once this gives a status. */
int rt_child_wait(const rt_child *child, double deadline);

void rt_child_kill(const rt_child *child);

/* The executable that `name` means with this value of PATH, or NULL. */
const char *rt_find_program(const char *name, const char *search_path);

#endif
