#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>

namespace ballast {

// A real ballastd on a free loopback port, with a store of its own.
class ServerProcess {
 public:
  ServerProcess();
  ServerProcess(const ServerProcess&) = delete;
  ServerProcess& operator=(const ServerProcess&) = delete;
  ~ServerProcess();

  // Returns once it listens. After Stop, it has the same address and store as before.
  void Start();
  void Stop(int signal);

  const std::string& address() const { return address_; }

 private:
  std::filesystem::path folder_;
  std::string address_ = "127.0.0.1:0";
  pid_t pid_ = 0;
};

}  // namespace ballast
