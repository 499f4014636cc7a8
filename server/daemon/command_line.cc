#include "server/daemon/command_line.h"

#include <CLI/CLI.hpp>
#include <limits>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"

namespace ballast {
namespace {

constexpr int kMaxCount = std::numeric_limits<int>::max();
constexpr int kMaxThreads = 1024;
constexpr Seconds kMinDuration{0.1};
constexpr Seconds kMaxDuration = std::chrono::years(100);

// Reads "90", "90s", "1h30m" or "30d".
std::optional<Seconds> ReadDuration(absl::string_view text) {
  if (double seconds = 0; absl::SimpleAtod(text, &seconds)) return Seconds(seconds);
  if (double days = 0; absl::ConsumeSuffix(&text, "d")) {
    if (!absl::SimpleAtod(text, &days)) return std::nullopt;
    return days * std::chrono::days(1);
  }
  absl::Duration duration;
  if (!absl::ParseDuration(text, &duration)) return std::nullopt;
  return Seconds(absl::ToDoubleSeconds(duration));
}

// Declares settings, each as a flag and as the variable named after it.
class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  void Group(std::string title) { group_ = std::move(title); }

  void Text(const std::string& flag, std::string& value, const char* type, const char* help) {
    Describe(flag, app_.add_option(flag, value, help))->type_name(type)->default_str(value);
  }

  void Switch(const std::string& flag, bool& value, const char* help) {
    Describe(flag, app_.add_flag(flag, value, help));
  }

  template <typename Integer>
  void Count(const std::string& flag, Integer& value, int64_t min, int64_t max, const char* help) {
    const auto read = [&value, min, max](const std::string& text) {
      return absl::SimpleAtoi(text, &value) && value >= min && value <= max;
    };
    Custom(flag, help, read, absl::StrCat("a whole number from ", min, " to ", max))
        ->type_name("N")
        ->default_str(absl::StrCat(value));
  }

  void Duration(const std::string& flag, Seconds& value, const char* help) {
    const auto read = [&value](const std::string& text) {
      value = ReadDuration(text).value_or(Seconds(0));
      // The first test is the only one that NaN fails.
      return value > Seconds(0) && value >= kMinDuration && value <= kMaxDuration;
    };
    Custom(flag, help, read, "a time from 0.1 s to 100 years, such as 90, 90s, 15m, 1h or 30d")
        ->type_name("TIME")
        ->default_str(absl::FormatDuration(absl::Seconds(value.count())));
  }

  void Level(const std::string& flag, LogLevel& value, const char* help) {
    const auto read = [&value](const std::string& text) {
      const std::map<std::string, LogLevel> levels = {{"debug", LogLevel::kDebug},
                                                      {"info", LogLevel::kInfo},
                                                      {"warning", LogLevel::kWarning},
                                                      {"error", LogLevel::kError}};
      const auto found = levels.find(absl::AsciiStrToLower(text));
      if (found != levels.end()) value = found->second;
      return found != levels.end();
    };
    Custom(flag, help, read, "debug, info, warning or error")
        ->type_name("LEVEL")
        ->default_str("info");
  }

 private:
  static std::string VariableOf(const std::string& flag) {
    return "BALLAST_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag.substr(2), {{"-", "_"}}));
  }

  CLI::Option* Describe(const std::string& flag, CLI::Option* option) {
    return option->group(group_)->envname(VariableOf(flag))->take_last();
  }

  CLI::Option* Custom(const std::string& flag, const char* help,
                      const std::function<bool(const std::string&)>& read,
                      const std::string& expected) {
    const auto set = [flag, read, expected](const std::string& text) {
      if (read(text)) return;
      throw CLI::ValidationError(absl::StrCat(flag, " (", VariableOf(flag), ")"),
                                 "expected " + expected);
    };
    return Describe(flag, app_.add_option_function<std::string>(flag, set, help));
  }

  CLI::App& app_;
  std::string group_;
};

void Declare(Flags flags, Settings& s) {
  flags.Group("Addresses (port 0 picks a free one)");
  flags.Text("--listen", s.listen, "HOST:PORT", "Where to serve gRPC");
  flags.Text("--metrics-listen", s.metrics_listen, "HOST:PORT", "Where to serve /metrics");
  flags.Text("--health-listen", s.health_listen, "HOST:PORT",
             "A second port for health checks, without TLS");
  flags.Duration("--max-connection-age", s.max_connection_age,
                 "When a caller is asked to connect afresh");

  flags.Group("Jobs");
  flags.Text("--store", s.store, "STORE", "sqlite:PATH or postgresql://...");
  flags.Count("--max-store-connections", s.max_store_connections, 3, kMaxThreads,
              "To PostgreSQL, from this replica");
  flags.Count("--workers", s.workers, 0, kMaxThreads, "Jobs to run at once; 0 only serves calls");
  flags.Duration("--retention", s.queue.retention, "How long an ended job is kept");
  flags.Duration("--lease", s.queue.lease, "How long a silent replica keeps its jobs");
  flags.Count("--max-attempts", s.queue.max_attempts, 1, 1000,
              "How many workers a job may lose before it fails");

  flags.Group("Limits");
  flags.Count("--max-queued-jobs", s.queue.max_queued_jobs, 1, kMaxCount, "Of each tenant");
  flags.Count("--max-job-threads", s.max_job_threads, 1, kMaxThreads, "Threads of one job");
  flags.Duration("--max-job-time", s.max_job_time, "Running time of one job");
  flags.Count("--max-job-bytes", s.limits.max_job_bytes, 64 << 20, int64_t{1} << 50,
              "Memory of one job or evaluation");
  flags.Count("--max-message-bytes", s.max_message_bytes, 1024, 512 << 20, "Size of a request");
  flags.Count("--max-buffer-bytes", s.max_buffer_bytes, 16 << 20, kMaxCount,
              "Of all requests that are still arriving");
  flags.Count("--max-activities", s.limits.max_activities, 1, kMaxCount, "In a problem");
  flags.Count("--max-links", s.limits.max_links, 0, kMaxCount, "In a problem");
  flags.Count("--max-resources", s.limits.max_resources, 0, kMaxCount, "In a problem");
  flags.Count("--max-nesting", s.limits.max_nesting, 1, 100, "Depth of an imported JSON file");
  flags.Count("--max-watchers", s.max_watchers, 1, kMaxCount, "Open Solve and WatchJob streams");

  flags.Group("Security");
  flags.Text("--tls-cert", s.tls.certificate, "FILE", "The server's certificate chain, in PEM");
  flags.Text("--tls-key", s.tls.key, "FILE", "Its private key, in PEM");
  flags.Text("--tls-client-ca", s.tls.client_ca, "FILE",
             "Require client certificates signed by this authority");
  flags.Text("--tokens-file", s.tokens_file, "FILE",
             "Lines of TENANT TOKEN; read again when it changes");
  flags.Switch("--allow-insecure", s.allow_insecure,
               "Listen beyond loopback without both TLS and tokens");

  flags.Group("Process");
  flags.Duration("--grace-period", s.grace_period, "The longest that stopping may take");
  flags.Level("--log-level", s.log_level, "debug, info, warning or error");
}

// CLI11's own message would quote values, and one may hold a password.
absl::Status Unexpected(const std::string& argument) {
  if (!absl::StartsWith(argument, "--")) {
    return absl::InvalidArgumentError("an argument follows no flag; see --help");
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "unknown flag ", argument.substr(0, argument.find_first_of("=: ")), "; see --help"));
}

}  // namespace

absl::StatusOr<std::variant<Settings, Printout>> ReadCommandLine(int argc,
                                                                 const char* const* argv) {
  Settings settings;
  CLI::App app("The Ballast scheduling service.", "ballastd");
  app.set_version_flag("--version", "ballastd " BALLAST_VERSION);
  app.allow_extras();
  app.get_formatter()->column_width(44);
  Declare(Flags(app), settings);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return Printout{app.help()};
  } catch (const CLI::CallForVersion&) {
    return Printout{app.version() + "\n"};
  } catch (const CLI::Error& error) {
    return absl::InvalidArgumentError(error.what());
  }
  if (!app.remaining().empty()) return Unexpected(app.remaining().front());
  return settings;
}

}  // namespace ballast
