#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

extern const char *rt_self;
FILE *rt_open(const char *dir, const char *name, const char *suffix, const char *mode);
void rt_print_library(const char *executable, const char *name);
int emit(const char *dir, const char *entry);
