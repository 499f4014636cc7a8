// gRPC and protobuf each had a log of their own, until they moved to Abseil's: protobuf in its
// release 22, and gRPC in 1.65.

#include <grpcpp/version_info.h>

#include <string>

#include "google/protobuf/stubs/common.h"
#include "server/observability/log.h"

#define BALLAST_PROTOBUF_LOGS_TO_ABSEIL (GOOGLE_PROTOBUF_VERSION >= 4022000)
#define BALLAST_GRPC_LOGS_TO_ABSEIL (GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 65)

#if BALLAST_PROTOBUF_LOGS_TO_ABSEIL
#include "absl/log/globals.h"
#include "absl/log/initialize.h"
#include "absl/log/log_sink_registry.h"
#else
#include "google/protobuf/stubs/logging.h"
#endif
#if !BALLAST_GRPC_LOGS_TO_ABSEIL
#include <grpc/support/log.h>
#endif

namespace ballast {
namespace {

// Short of a crash, it reports bad requests, which their callers are told of.
void LogForProtobuf(bool fatal, const std::string& message) {
  Log(fatal ? LogLevel::kError : LogLevel::kDebug, message, {{"library", "protobuf"}});
}

void LogForGrpc(bool error, const std::string& message) {
  Log(error ? LogLevel::kWarning : LogLevel::kDebug, message, {{"library", "grpc"}});
}

#if BALLAST_PROTOBUF_LOGS_TO_ABSEIL
class AbseilSink final : public absl::LogSink {
  void Send(const absl::LogEntry& entry) override {
    const std::string message(entry.text_message());
    if (entry.source_filename().find("protobuf") != absl::string_view::npos) {
      return LogForProtobuf(entry.log_severity() == absl::LogSeverity::kFatal, message);
    }
    LogForGrpc(entry.log_severity() >= absl::LogSeverity::kError, message);
  }
};
#endif

}  // namespace

void CaptureLibraryLogs() {
#if BALLAST_PROTOBUF_LOGS_TO_ABSEIL
  absl::InitializeLog();
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kInfinity);
  absl::AddLogSink(new AbseilSink);  // Never destroyed, like the log itself.
#else
  google::protobuf::SetLogHandler([](google::protobuf::LogLevel level, const char* /*file*/,
                                     int /*line*/, const std::string& message) {
    LogForProtobuf(level == google::protobuf::LOGLEVEL_FATAL, message);
  });
#endif
#if !BALLAST_GRPC_LOGS_TO_ABSEIL
  gpr_set_log_function([](gpr_log_func_args* entry) {
    LogForGrpc(entry->severity == GPR_LOG_SEVERITY_ERROR, entry->message);
  });
#endif
}

}  // namespace ballast
