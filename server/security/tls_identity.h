#pragma once

#include <string>

#include "absl/status/status.h"

namespace ballast {

// A file that exists only in this process's memory, under a path that stays the same.
class MemoryFile {
 public:
  MemoryFile();
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  std::string path() const;

  // Returns false if `source` cannot be read.
  bool CopyFrom(const std::string& source) const;

  // Takes on the other's contents in one step, so that a reader gets the old or the new.
  void Become(const MemoryFile& other) const;

 private:
  const int descriptor_;
};

// Checked copies of the server's PEM files, for gRPC to read. gRPC follows changes to files by
// itself, but given a certificate and a key that do not match, it fails every handshake.
class TlsIdentity {
 public:
  // Replaces the copies if these files make a usable identity, and otherwise keeps the old ones.
  // `client_ca` may be empty.
  absl::Status Load(const std::string& certificate, const std::string& key,
                    const std::string& client_ca);

  std::string certificate_path() const { return certificate_.path(); }
  std::string key_path() const { return key_.path(); }
  std::string client_ca_path() const { return client_ca_.path(); }

 private:
  MemoryFile certificate_;
  MemoryFile key_;
  MemoryFile client_ca_;
};

}  // namespace ballast
