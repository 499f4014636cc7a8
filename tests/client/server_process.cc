#include "tests/client/server_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <vector>

#include "absl/strings/match.h"
#include "absl/time/clock.h"

namespace ballast {
namespace {

// Empty until the server has logged it.
std::string ListeningAddress(const std::filesystem::path& log) {
  const std::string key = R"("address":")";
  std::ifstream lines(log);
  for (std::string line; std::getline(lines, line) && !lines.eof();) {
    if (!absl::StrContains(line, R"("message":"listening")")) continue;
    const size_t begin = line.find(key) + key.size();
    return line.substr(begin, line.find('"', begin) - begin);
  }
  return "";
}

}  // namespace

ServerProcess::ServerProcess() {
  std::string folder = std::filesystem::temp_directory_path() / "ballast-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot create " + folder);
  folder_ = folder;
  Start();
}

ServerProcess::~ServerProcess() {
  Stop(SIGKILL);
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

void ServerProcess::Start() {
  std::vector<std::string> arguments = {BALLASTD, "--listen=" + address_,
                                        "--metrics-listen=127.0.0.1:0",
                                        "--store=sqlite:" + (folder_ / "jobs.db").string()};
  std::vector<char*> argv(arguments.size() + 1);
  for (size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();

  const std::filesystem::path log = folder_ / "log";
  std::filesystem::remove(log);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
  const int error = posix_spawn(&pid_, BALLASTD, &files, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&files);

  while (error == 0 && waitpid(pid_, nullptr, WNOHANG) == 0) {
    address_ = ListeningAddress(log);
    if (!address_.empty()) return;
    absl::SleepFor(absl::Milliseconds(5));
  }
  pid_ = 0;
  throw std::runtime_error("ballastd did not start");
}

void ServerProcess::Stop(int signal) {
  if (pid_ == 0) return;
  kill(pid_, signal);
  waitpid(pid_, nullptr, 0);
  pid_ = 0;
}

}  // namespace ballast
