/* The system's OpenSSL, version 1.1 or later. It is loaded when first needed, so
 * that building takes none of its files and works alike for every target. */
#ifndef RT_OPENSSL_H
#define RT_OPENSSL_H

#include "rt.h"

typedef struct SSL SSL;
typedef struct SSL_CTX SSL_CTX;
typedef struct BIO BIO;

/* The functions in use: result, name and parameters. */
#define RT_OPENSSL_FUNCTIONS(X) \
  X(const void *, TLS_method, (void)) \
  X(SSL_CTX *, SSL_CTX_new, (const void *method)) \
  X(void, SSL_CTX_free, (SSL_CTX *)) \
  X(long, SSL_CTX_ctrl, (SSL_CTX *, int command, long number, void *pointer)) \
  X(void, SSL_CTX_set_verify, (SSL_CTX *, int mode, void *callback)) \
  X(int, SSL_CTX_set_default_verify_paths, (SSL_CTX *)) \
  X(int, SSL_CTX_load_verify_locations, (SSL_CTX *, const char *file, const char *directory)) \
  X(int, SSL_CTX_use_certificate_chain_file, (SSL_CTX *, const char *file)) \
  X(int, SSL_CTX_use_PrivateKey_file, (SSL_CTX *, const char *file, int format)) \
  X(int, SSL_CTX_check_private_key, (const SSL_CTX *)) \
  X(SSL *, SSL_new, (SSL_CTX *)) \
  X(void, SSL_free, (SSL *)) \
  X(long, SSL_ctrl, (SSL *, int command, long number, void *pointer)) \
  X(void, SSL_set_bio, (SSL *, BIO *input, BIO *output)) \
  X(BIO *, SSL_get_rbio, (const SSL *)) \
  X(BIO *, SSL_get_wbio, (const SSL *)) \
  X(void *, SSL_get0_param, (SSL *)) \
  X(int, SSL_connect, (SSL *)) \
  X(int, SSL_accept, (SSL *)) \
  X(int, SSL_read, (SSL *, void *data, int capacity)) \
  X(int, SSL_write, (SSL *, const void *data, int length)) \
  X(int, SSL_shutdown, (SSL *)) \
  X(int, SSL_get_error, (const SSL *, int result)) \
  X(long, SSL_get_verify_result, (const SSL *)) \
  X(const void *, BIO_s_mem, (void)) \
  X(BIO *, BIO_new, (const void *method)) \
  X(int, BIO_read, (BIO *, void *data, int capacity)) \
  X(int, BIO_write, (BIO *, const void *data, int length)) \
  X(int, X509_VERIFY_PARAM_set1_ip_asc, (void *parameters, const char *address)) \
  X(int, X509_VERIFY_PARAM_set1_host, (void *parameters, const char *host, size_t length)) \
  X(const char *, OpenSSL_version, (int which)) \
  X(const char *, X509_verify_cert_error_string, (long result)) \
  X(unsigned long, ERR_get_error, (void)) \
  X(void, ERR_clear_error, (void)) \
  X(const char *, ERR_reason_error_string, (unsigned long error))

/* Numbers that are part of OpenSSL's binary interface. */
enum {
  SSL_VERIFY_PEER = 1,
  SSL_FILETYPE_PEM = 1,
  SSL_ERROR_WANT_READ = 2,
  SSL_ERROR_ZERO_RETURN = 6,
  SSL_CTRL_MODE = 33,
  SSL_CTRL_SET_TLSEXT_HOSTNAME = 55,
  SSL_CTRL_SET_MIN_PROTO_VERSION = 123,
  SSL_MODE_RELEASE_BUFFERS = 0x10,
  TLS1_2_VERSION = 0x0303,
};

#define RT_OPENSSL_POINTER(result, name, parameters) result(*name) parameters;
typedef struct {
  RT_OPENSSL_FUNCTIONS(RT_OPENSSL_POINTER)
} rt_openssl_functions;

extern rt_openssl_functions rt_openssl;

/* Fills rt_openssl, or raises an error that says why it cannot. */
void rt_openssl_load(void);

#endif
