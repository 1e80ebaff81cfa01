/* TLS on a socket. OpenSSL only reads and writes memory, and this file carries
 * the bytes, so waiting and timeouts are those of any socket. One task at a time
 * may use a secured socket. */
#include "net/socket.h"
#include "tls/openssl.h"

enum { RECORD_SIZE = 16 * 1024, WIRE_CHUNK = RECORD_SIZE + 1024 };

static RT_NORETURN void fail(const char *code, const char *what) {
  const char *reason = rt_openssl.ERR_reason_error_string(rt_openssl.ERR_get_error());
  rt_openssl.ERR_clear_error();
  rt_fail_as("http", code, "http.tls: %s%s%s", what, reason ? ": " : "", reason ? reason : "");
}

/* The buffers of these two are static, since a task's stack is copied at each wait. */
static void send_pending(rt_socket *self, const char *operation) {
  static char wire[WIRE_CHUNK];
  for (int length; (length = rt_openssl.BIO_read(rt_openssl.SSL_get_wbio(self->session), wire, sizeof wire)) > 0;) {
    ptrdiff_t sent = rt_socket_offer(self, wire, (size_t)length);
    if (sent < 0) sent = 0;
    if (sent == length) continue;
    /* Other tasks use `wire` while this one waits. */
    const rt_string *rest = rt_as_bytes(rt_bytes_from(wire + sent, (size_t)(length - sent)));
    rt_plain_transport.send(self, rest->data, rest->length, operation);
  }
}

static ptrdiff_t feed(rt_socket *self, const char *operation) {
  static char wire[WIRE_CHUNK];
  ptrdiff_t count = rt_plain_transport.receive(self, wire, sizeof wire, operation);
  if (count > 0) rt_openssl.BIO_write(rt_openssl.SSL_get_rbio(self->session), wire, (int)count);
  return count;
}

static int record_part(size_t length) { return length < RECORD_SIZE ? (int)length : RECORD_SIZE; }

/* Only the closing alert is the end: anyone on the way could have closed the connection. */
static ptrdiff_t receive_secured(rt_socket *self, char *data, size_t capacity, const char *operation) {
  for (;;) {
    rt_openssl.ERR_clear_error();
    int count = rt_openssl.SSL_read(self->session, data, record_part(capacity));
    if (count > 0) return count;
    int problem = rt_openssl.SSL_get_error(self->session, count);
    if (problem == SSL_ERROR_ZERO_RETURN) return 0;
    if (problem != SSL_ERROR_WANT_READ) fail("tls_failed", "read failed");
    send_pending(self, operation);
    ptrdiff_t fed = feed(self, operation);
    if (fed == 0) fail("tls_truncated", "the connection ended without TLS's closing alert, so data may be missing");
    if (fed == RT_WOULD_BLOCK) return fed;
  }
}

static void send_secured(rt_socket *self, const char *data, size_t length, const char *operation) {
  for (size_t done = 0; done < length; done += RECORD_SIZE) {
    rt_openssl.ERR_clear_error();
    if (rt_openssl.SSL_write(self->session, data + done, record_part(length - done)) <= 0) fail("tls_failed", "write failed");
    send_pending(self, operation);
  }
}

/* After a failed handshake, what is pending is the alert that tells the peer why. */
static void end_secured(rt_socket *self) {
  char farewell[256];
  rt_openssl.SSL_shutdown(self->session);
  int length = rt_openssl.BIO_read(rt_openssl.SSL_get_wbio(self->session), farewell, sizeof farewell);
  if (length > 0) rt_socket_offer(self, farewell, (size_t)length);
  rt_openssl.SSL_free(self->session);
  self->session = NULL;
}

/* From here on, closing the socket frees the session. */
static void begin(rt_socket *self, SSL *session) {
  static const rt_transport secured = {receive_secured, send_secured, end_secured};
  if (!session) fail("tls_failed", "cannot start a session");
  self->session = session;
  self->transport = &secured;
  rt_openssl.SSL_set_bio(session, rt_openssl.BIO_new(rt_openssl.BIO_s_mem()), rt_openssl.BIO_new(rt_openssl.BIO_s_mem()));
}

static void shake_hands(rt_socket *self, int (*step)(SSL *), bool verifying) {
  static const char operation[] = "http.tls: handshake failed";
  for (int result; rt_openssl.ERR_clear_error(), (result = step(self->session)) != 1;) {
    if (rt_openssl.SSL_get_error(self->session, result) != SSL_ERROR_WANT_READ) {
      long verdict = verifying ? rt_openssl.SSL_get_verify_result(self->session) : 0;
      if (verdict == 0) fail("tls_failed", "handshake failed");
      rt_fail_as("http", "tls_untrusted", "http.tls: certificate verify failed: %s", rt_openssl.X509_verify_cert_error_string(verdict));
    }
    send_pending(self, operation);
    ptrdiff_t fed;
    while ((fed = feed(self, operation)) == RT_WOULD_BLOCK) rt_socket_await(self, RT_READABLE, operation);
    if (fed == 0) fail("tls_failed", "handshake failed: the peer closed the connection");
  }
  send_pending(self, operation);
}

static SSL_CTX *new_context(void) {
  rt_openssl_load();
  rt_openssl.ERR_clear_error();
  SSL_CTX *context = rt_openssl.SSL_CTX_new(rt_openssl.TLS_method());
  if (!context) fail("tls_failed", "cannot start OpenSSL");
  rt_openssl.SSL_CTX_ctrl(context, SSL_CTRL_SET_MIN_PROTO_VERSION, TLS1_2_VERSION, NULL);
  rt_openssl.SSL_CTX_ctrl(context, SSL_CTRL_MODE, SSL_MODE_RELEASE_BUFFERS, NULL);
  return context;
}

/* The system's authorities take long to read, so that is done once. */
static SSL *new_client_session(const char *ca_file, bool verifying) {
  static SSL_CTX *system_context;
  if (verifying && !ca_file && system_context) return rt_openssl.SSL_new(system_context);
  SSL_CTX *context = new_context();
  if (verifying) {
    rt_openssl.SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    if (!ca_file) {
      rt_openssl.SSL_CTX_set_default_verify_paths(context);
      return rt_openssl.SSL_new(system_context = context);
    }
    if (rt_openssl.SSL_CTX_load_verify_locations(context, ca_file, NULL) != 1) {
      rt_openssl.SSL_CTX_free(context);
      fail("tls_configuration", "failed to load ca_file");
    }
  }
  SSL *session = rt_openssl.SSL_new(context);
  rt_openssl.SSL_CTX_free(context);
  return session;
}

/* Gives OpenSSL's name and version. */
rt_value rtp_tls_require(void) {
  rt_openssl_load();
  return rt_string_from_c(rt_openssl.OpenSSL_version(0));
}

/* Secures a connected socket. A nil `ca_file` trusts the system's authorities. */
rt_value rtp_tls_connect(rt_value socket, rt_value host, rt_value ca_file, rt_value verify) {
  rt_socket *self = rt_want_open_socket(socket, "http.tls");
  const char *name = rt_want_c_string(host, "http.tls: host");
  begin(self, new_client_session(ca_file == RT_NIL ? NULL : rt_want_c_string(ca_file, "http.tls: ca_file"), rt_truthy(verify)));
  void *checks = rt_openssl.SSL_get0_param(self->session);
  if (rt_openssl.X509_VERIFY_PARAM_set1_ip_asc(checks, name) != 1) {
    /* To OpenSSL an empty name is no check, and a leading dot matches any subdomain. */
    if (!*name || *name == '.' || rt_openssl.X509_VERIFY_PARAM_set1_host(checks, name, 0) != 1) fail("tls_failed", "invalid host name");
    rt_openssl.SSL_ctrl(self->session, SSL_CTRL_SET_TLSEXT_HOSTNAME, 0, (void *)name);
  }
  shake_hands(self, rt_openssl.SSL_connect, rt_truthy(verify));
  return RT_NIL;
}

/* A server's certificate and key, which last as long as the program. */
typedef struct {
  rt_class *class;
  SSL_CTX *context;
} identity;

static rt_class identity_class;

rt_value rtp_tls_identity(rt_value cert_file, rt_value key_file) {
  static const rt_type type = {.name = "TlsIdentity", .sort = RT_BUILTIN, .class = &identity_class};
  const char *certificate = rt_want_c_string(cert_file, "http.tls: cert_file");
  const char *key = rt_want_c_string(key_file, "http.tls: key_file");
  rt_link_class(&identity_class, &type, RT_KIND_RESOURCE);
  identity *self = rt_alloc(sizeof *self);
  *self = (identity){&identity_class, new_context()};
  if (rt_openssl.SSL_CTX_use_certificate_chain_file(self->context, certificate) != 1 ||
      rt_openssl.SSL_CTX_use_PrivateKey_file(self->context, key, SSL_FILETYPE_PEM) != 1 ||
      rt_openssl.SSL_CTX_check_private_key(self->context) != 1) {
    rt_openssl.SSL_CTX_free(self->context);
    fail("tls_configuration", "failed to load certificate or private key");
  }
  return rt_object(self);
}

/* Secures an accepted socket. */
rt_value rtp_tls_accept(rt_value socket, rt_value server) {
  rt_socket *self = rt_want_open_socket(socket, "http.tls");
  if (!rt_is(server, &identity_class)) rt_fail("http.tls: expected an identity");
  begin(self, rt_openssl.SSL_new(((identity *)rt_as_object(server))->context));
  shake_hands(self, rt_openssl.SSL_accept, false);
  return RT_NIL;
}
