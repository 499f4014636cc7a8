#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <variant>

namespace ballast {

enum class LogLevel : uint8_t { kDebug, kInfo, kWarning, kError };

struct LogField {
  const char* key;
  std::variant<std::string, int64_t, double> value;
};

// Writes one line of JSON to standard error: the time, level and message, then the fields.
// Thread-safe.
void Log(LogLevel level, const std::string& message, std::initializer_list<LogField> fields = {});

// Drops lines below `level`. The default is kInfo.
void SetLogLevel(LogLevel level);

// Sends what gRPC and Protocol Buffers have to say through Log.
void CaptureLibraryLogs();

}  // namespace ballast
