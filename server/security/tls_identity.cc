#include "server/security/tls_identity.h"

#include <fcntl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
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

MemoryFile::MemoryFile() : descriptor_(memfd_create("ballast", MFD_CLOEXEC)) {}

MemoryFile::~MemoryFile() { close(descriptor_); }

std::string MemoryFile::path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

bool MemoryFile::CopyFrom(const std::string& source) const {
  std::ofstream copy(path(), std::ios::binary);
  return (copy << std::ifstream(source, std::ios::binary).rdbuf() << std::flush).good();
}

void MemoryFile::Become(const MemoryFile& other) const {
  dup3(other.descriptor_, descriptor_, O_CLOEXEC);
}

absl::Status TlsIdentity::Load(const std::string& certificate, const std::string& key,
                               const std::string& client_ca) {
  // The copies are what is checked, since the files may be changing.
  const TlsIdentity next;
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_server_method()),
                                                                  SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(context.get(), NoPassphrase);
  if (!next.certificate_.CopyFrom(certificate) ||
      SSL_CTX_use_certificate_chain_file(context.get(), next.certificate_path().c_str()) != 1) {
    return Unusable("--tls-cert: is not a readable PEM certificate");
  }
  if (!next.key_.CopyFrom(key) ||
      SSL_CTX_use_PrivateKey_file(context.get(), next.key_path().c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context.get()) != 1) {
    return Unusable("--tls-key: is not the certificate's private key, in PEM with no passphrase");
  }
  if (!client_ca.empty() &&
      (!next.client_ca_.CopyFrom(client_ca) ||
       SSL_CTX_load_verify_file(context.get(), next.client_ca_path().c_str()) != 1)) {
    return Unusable("--tls-client-ca: is not a readable PEM certificate");
  }
  certificate_.Become(next.certificate_);
  key_.Become(next.key_);
  client_ca_.Become(next.client_ca_);
  return absl::OkStatus();
}

}  // namespace ballast
