#include "server/security/tls_check.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <memory>

namespace ballast {
namespace {

// No message quotes a path, in case it is a key given by mistake.
absl::Status Unusable(const char* message) {
  ERR_clear_error();
  return absl::InvalidArgumentError(message);
}

int NoPassphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*context*/) { return -1; }

}  // namespace

absl::Status CheckTlsFiles(const std::string& certificate, const std::string& key,
                           const std::string& client_ca) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_server_method()),
                                                                  SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(context.get(), NoPassphrase);
  if (SSL_CTX_use_certificate_chain_file(context.get(), certificate.c_str()) != 1) {
    return Unusable("--tls-cert: is not a readable PEM certificate");
  }
  if (SSL_CTX_use_PrivateKey_file(context.get(), key.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context.get()) != 1) {
    return Unusable("--tls-key: is not the certificate's private key, in PEM with no passphrase");
  }
  if (!client_ca.empty() && SSL_CTX_load_verify_file(context.get(), client_ca.c_str()) != 1) {
    return Unusable("--tls-client-ca: is not a readable PEM certificate");
  }
  return absl::OkStatus();
}

}  // namespace ballast
