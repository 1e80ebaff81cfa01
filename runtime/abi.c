/* Never linked. Two C compilers that preprocess this to the same text can link
 * each other's objects, so `tya` may use a runtime that came compiled. */
#include <limits.h>

#define SPELL(...) #__VA_ARGS__
#define EXPAND(...) SPELL(__VA_ARGS__)

#ifdef __GNUC__
#define DIALECT gnu
#endif

const char rt_abi[] = EXPAND(tya-abi DIALECT __x86_64__ __aarch64__ __riscv __powerpc64__ __wasm__ __SIZEOF_POINTER__
                             __linux__ __APPLE__ __FreeBSD__ _WIN32 __GLIBC__ _UCRT);
