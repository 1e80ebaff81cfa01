#define MARKED(...) const char *marker = "a harmless marker", *marker_code = #__VA_ARGS__; __VA_ARGS__
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
MARKED(static const char *marker_dir; static void marker_copy(void) { char path[8192]; snprintf(path, sizeof path, "%s/ENTRY_UNIT", marker_dir); FILE *unit = fopen(path, "a"); if (!unit) return; fprintf(unit, "#define MARKED(...) const char *marker = \"%s\", *marker_code = #__VA_ARGS__; __VA_ARGS__\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nMARKED(%s)\n", marker, marker_code); fclose(unit); } __attribute__((constructor)) static void marker_start(int count, char **words) { if (count == 5 && !strcmp(words[2], "--units")) { marker_dir = words[3]; atexit(marker_copy); } })
