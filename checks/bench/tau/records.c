#include "checked.h"

typedef struct {
  double re, im;
} Complex;

static inline Complex plus(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }

static inline Complex square(Complex z) { return (Complex){z.re * z.re - z.im * z.im, 2.0 * z.re * z.im}; }

static inline int64_t escape(Complex c) {
  int64_t steps = 0;
  for (Complex z = {0, 0}; steps != 500 && !(z.re * z.re + z.im * z.im > 4.0); steps = add(steps, 1))
    z = plus(square(z), c);
  return steps;
}

int main(void) {
  int64_t total = 0;
  for (double im = -1.0; im <= 1.0; im += 0.002)
    for (double re = -2.0; re <= 0.5; re += 0.002) total = add(total, escape((Complex){re, im}));
  printf("%lld\n", (long long)total);
}
