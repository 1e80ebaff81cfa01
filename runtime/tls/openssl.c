#include "tls/openssl.h"

rt_openssl_functions rt_openssl;

static RT_NORETURN void unavailable(const char *reason) {
  rt_fail_as("http", "tls_unavailable", "http.tls: OpenSSL support is not enabled: %s", reason);
}

#ifdef TYA_DISABLE_OPENSSL

void rt_openssl_load(void) { unavailable("this program was built with TYA_DISABLE_OPENSSL"); }

#elif defined(TYA_STATIC)

void rt_openssl_load(void) { unavailable("a static program cannot load OpenSSL; build it for a target without -musl"); }

#else

#ifdef _WIN32

#include <windows.h>

/* Each libssl is followed by its libcrypto. */
static const char *const libraries[][2] = {
    {"libssl-4-x64.dll", "libcrypto-4-x64.dll"},
    {"libssl-4-arm64.dll", "libcrypto-4-arm64.dll"},
    {"libssl-4.dll", "libcrypto-4.dll"},
    {"libssl-3-x64.dll", "libcrypto-3-x64.dll"},
    {"libssl-3-arm64.dll", "libcrypto-3-arm64.dll"},
    {"libssl-3.dll", "libcrypto-3.dll"},
    {"libssl-1_1-x64.dll", "libcrypto-1_1-x64.dll"},
};

static rt_code find(size_t library, const char *name) {
  for (size_t i = 0; i < RT_COUNT(libraries[library]); i++) {
    HMODULE module = LoadLibraryA(libraries[library][i]);
    if (!module) break;
    if (GetProcAddress(module, name)) return (rt_code)GetProcAddress(module, name);
  }
  return NULL;
}

#else

#include <dlfcn.h>

static const char *const libraries[] = {
#ifdef __APPLE__
    "/opt/homebrew/opt/openssl@4/lib/libssl.4.dylib",
    "/usr/local/opt/openssl@4/lib/libssl.4.dylib",
    "/opt/local/lib/libssl.4.dylib",
    "libssl.4.dylib",
    "/opt/homebrew/opt/openssl@3/lib/libssl.3.dylib",
    "/usr/local/opt/openssl@3/lib/libssl.3.dylib",
    "/opt/local/lib/libssl.3.dylib",
    "libssl.3.dylib",
#else
    "libssl.so.4",
    "libssl.so.3",
    "libssl.so.1.1",
    "libssl.so",
#endif
};

static rt_code find(size_t library, const char *name) {
  void *handle = dlopen(libraries[library], RTLD_LAZY);
  return handle ? (rt_code)dlsym(handle, name) : NULL;
}

#endif

static bool load_from(size_t library) {
#define FIND(result, name, parameters) \
  if (!(rt_openssl.name = (result(*) parameters)find(library, #name))) return false;
  RT_OPENSSL_FUNCTIONS(FIND)
  return true;
}

void rt_openssl_load(void) {
  static bool loaded;
  for (size_t library = 0; !loaded && library < RT_COUNT(libraries); library++) loaded = load_from(library);
  if (!loaded) unavailable("libssl cannot be loaded; install OpenSSL 3 or 4, and do not link statically");
}

#endif
