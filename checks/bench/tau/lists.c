/* As a C programmer would: in place, with malloc and free only for cells that
 * come or go. */
#include "checked.h"

typedef struct List {
  int64_t value;
  struct List *next;
} List;

static inline List *cons(int64_t value, List *next) {
  List *cell = allocate(sizeof *cell);
  *cell = (List){value, next};
  return cell;
}

static inline void scale(List *list, int64_t by) {
  for (; list; list = list->next) list->value = add(mul(list->value, by), 1);
}

static inline void filter(List **link) {
  while (*link) {
    List *cell = *link;
    if (mul(cell->value / 3, 3) == cell->value) {
      *link = cell->next;
      free(cell);
    } else {
      link = &cell->next;
    }
  }
}

static inline void expand(List *list) {
  for (; list; list = list->next->next) list->next = cons(add(list->value, 1), list->next);
}

static inline int64_t sum(List *list, int64_t total) {
  while (list) {
    List *next = list->next;
    total = add(total, list->value);
    free(list);
    list = next;
  }
  return total;
}

int main(void) {
  int64_t total = 0;
  for (int64_t left = 2000; left != 0; left = sub(left, 1)) {
    List *list = NULL;
    for (int64_t n = 10000; n != 0; n = sub(n, 1)) list = cons(n, list);
    scale(list, left);
    filter(&list);
    expand(list);
    total = sum(list, total);
  }
  printf("%lld\n", (long long)total);
}
