// ballastd: the scheduling service.

#include <grpcpp/ext/proto_server_reflection_plugin.h>

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <thread>

#include "server/base/threads.h"
#include "server/daemon/command_line.h"
#include "server/daemon/daemon.h"
#include "server/observability/log.h"

namespace ballast {
namespace {

constexpr int kExitBadUsage = 2;

int ReportFailure(const absl::Status& error) {
  Log(LogLevel::kError, "cannot start", {{"error", std::string{error.message()}}});
  return absl::IsInvalidArgument(error) ? kExitBadUsage : EXIT_FAILURE;
}

// Threads inherit the mask, so this comes before any is started.
sigset_t BlockSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A file that cannot grow is an error of the store, not a crash.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void ServeUntilStopped(Daemon& daemon, const sigset_t& signals) {
  constexpr timespec kFileCheckInterval = {.tv_sec = 1};
  while (true) {
    const int signal = sigtimedwait(&signals, nullptr, &kFileCheckInterval);
    if (signal == SIGTERM || signal == SIGINT) return;
    daemon.Reload(signal == SIGHUP ? Daemon::Secrets::kAll : Daemon::Secrets::kChanged);
  }
}

void Stop(std::unique_ptr<Daemon> daemon, Seconds grace_period) {
  Log(LogLevel::kInfo, "stopping");
  const std::jthread watchdog([grace_period](const std::stop_token& stopped) {
    if (!SleepFor(grace_period, stopped)) return;
    Log(LogLevel::kError, "the grace period is over; any job not handed back will be rescued");
    std::_Exit(EXIT_FAILURE);
  });
  daemon.reset();
  Log(LogLevel::kInfo, "stopped");
}

int Run(const Settings& settings) {
  ShareHeaps();
  const sigset_t signals = BlockSignals();
  CaptureLibraryLogs();
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  absl::StatusOr<std::unique_ptr<Daemon>> started = Daemon::Start(settings);
  if (!started.ok()) return ReportFailure(started.status());
  std::unique_ptr<Daemon> daemon = *std::move(started);
  Log(LogLevel::kInfo, "listening",
      {{"address", daemon->address()},
       {"metrics_address", daemon->metrics_address()},
       {"health_address", daemon->health_address()},
       {"workers", settings.workers}});
  SetLogLevel(settings.log_level);  // Only now, since scripts find the ports in that line.
  ServeUntilStopped(*daemon, signals);
  Stop(std::move(daemon), settings.grace_period);
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace ballast

int main(int argc, char** argv) {
  const auto command = ballast::ReadCommandLine(argc, argv);
  if (!command.ok()) return ballast::ReportFailure(command.status());
  if (const auto* settings = std::get_if<ballast::Settings>(&*command)) {
    return ballast::Run(*settings);
  }
  std::cout << std::get_if<ballast::Printout>(&*command)->text;
  return EXIT_SUCCESS;
}
