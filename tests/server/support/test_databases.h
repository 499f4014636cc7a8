#pragma once

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <string>

#include "server/store/database.h"

namespace ballast {

// A new directory that is deleted with its contents.
class TemporaryDirectory {
 public:
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// A real PostgreSQL server, started on first use and shared by the tests of one program.
class PrivatePostgres {
 public:
  static PrivatePostgres& Get();
  ~PrivatePostgres() { Stop(); }

  void Start();  // Returns once it answers.
  void Stop();   // As abruptly as a crash.

  // The URI of an empty schema.
  std::string NewUri();

 private:
  PrivatePostgres() { Start(); }
  std::string BaseUri() const;

  TemporaryDirectory directory_;
  pid_t process_ = 0;
  int schemas_ = 0;
};

enum class Backend : uint8_t { kSqlite, kPostgres };

// An empty database of either kind, which can be opened any number of times.
class TestDatabase {
 public:
  explicit TestDatabase(Backend backend);

  std::unique_ptr<Database> Open() const;

  // Its path or URI.
  const std::string& location() const { return location_; }

 private:
  const Backend backend_;
  TemporaryDirectory directory_;
  std::string location_;
};

}  // namespace ballast
