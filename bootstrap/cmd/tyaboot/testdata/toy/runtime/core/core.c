#include "rt.h"

const char *rt_self;

FILE *rt_open(const char *dir, const char *name, const char *suffix, const char *mode) {
  char path[8192];
  snprintf(path, sizeof path, "%s/%s%s", dir, name, suffix);
  FILE *file = fopen(path, mode);
  if (!file) {
    perror(path);
    exit(1);
  }
  return file;
}

void rt_print_library(const char *executable, const char *name) {
  char text[256], *bin = realpath(executable, NULL);
  *strrchr(bin, '/') = 0;
  FILE *file = rt_open(bin, "../share/tya/lib/", name, "r");
  while (fgets(text, sizeof text, file)) fputs(text, stdout);
}
