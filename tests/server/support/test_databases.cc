#include "tests/server/support/test_databases.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <stdexcept>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/store/postgres.h"
#include "server/store/sqlite.h"

namespace ballast {

TemporaryDirectory::TemporaryDirectory()
    : path_(std::filesystem::temp_directory_path() / "ballast-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
}

TemporaryDirectory::~TemporaryDirectory() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

PrivatePostgres& PrivatePostgres::Get() {
  static PrivatePostgres server;
  return server;
}

void PrivatePostgres::Start() {
  std::string script = PRIVATE_POSTGRES_SCRIPT;
  std::string directory = directory_.path();
  const std::array<char*, 3> arguments = {script.data(), directory.data(), nullptr};
  if (posix_spawn(&process_, script.c_str(), nullptr, nullptr, arguments.data(), environ) != 0) {
    throw std::runtime_error("cannot run " + script);
  }
  while (!OpenPostgres(BaseUri()).value()->Read("SELECT 1").ok()) {
    if (waitpid(process_, nullptr, WNOHANG) != 0) {
      process_ = 0;
      throw std::runtime_error("PostgreSQL did not start");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

void PrivatePostgres::Stop() {
  if (process_ == 0) return;
  kill(process_, SIGQUIT);
  waitpid(std::exchange(process_, 0), nullptr, 0);
}

std::string PrivatePostgres::NewUri() {
  const std::string schema = absl::StrCat("test", ++schemas_);
  OpenPostgres(BaseUri()).value()->Write("CREATE SCHEMA " + schema).value();
  return absl::StrCat(BaseUri(), "&options=-csearch_path%3D", schema);
}

std::string PrivatePostgres::BaseUri() const {
  return "postgresql:///postgres?user=ballast&port=5432&host=" + directory_.path();
}

TestDatabase::TestDatabase(Backend backend)
    : backend_(backend),
      location_(backend == Backend::kSqlite ? directory_.path() + "/jobs.db"
                                            : PrivatePostgres::Get().NewUri()) {}

std::unique_ptr<Database> TestDatabase::Open() const {
  return (backend_ == Backend::kSqlite ? OpenSqlite(location_) : OpenPostgres(location_)).value();
}

}  // namespace ballast
