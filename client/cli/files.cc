#include "client/cli/files.h"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "ballast/errors.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/status_macros.h"
#include "core/formats/json/json_reader.h"

namespace ballast::cli {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLargestFile = size_t{256} << 20;

absl::Status BadFile(const std::string& path, const std::string& cause) {
  return InFile(path, absl::InvalidArgumentError(cause));
}

absl::StatusOr<std::string> ReadAll(std::FILE* file, const std::string& path) {
  std::string content;
  std::array<char, 1 << 16> block;
  while (const size_t size = std::fread(block.data(), 1, block.size(), file)) {
    if (content.size() + size > kLargestFile) return BadFile(path, "larger than 256 MiB");
    content.append(block.data(), size);
  }
  if (std::ferror(file) != 0) return BadFile(path, std::strerror(errno));
  return content;
}

absl::StatusOr<v1::Result> IfItHasPlan(const v1::Result& result) {
  if (result.has_plan()) return result;
  return absl::InvalidArgumentError("it holds no plan");
}

absl::StatusOr<v1::Result> ParseResult(const std::string& json) {
  v1::Result result;
  const absl::Status as_result = ReadJson(json, result);
  if (as_result.ok() && result.ByteSizeLong() > 0) return IfItHasPlan(result);
  v1::Result bare;
  const absl::Status as_plan = ReadJson(json, *bare.mutable_plan());
  if (as_plan.ok()) return bare;
  v1::Job job;
  const absl::Status as_job = ReadJson(json, job);
  if (as_job.ok()) return IfItHasPlan(job.result());

  // Report the fault in the form that was most likely meant.
  if (absl::StrContains(json, "\"result\"")) return as_job;
  return absl::StrContains(json, "\"plan\"") ? as_result : as_plan;
}

bool IsSameFile(const fs::path& a, const fs::path& b) {
  std::error_code missing;
  return fs::equivalent(a, b, missing) || a.lexically_normal() == b.lexically_normal();
}

// `name` is for the message.
absl::Status WriteInPlace(const std::string& name, const std::string& path,
                          const std::string& content) {
  if (std::FILE* file = std::fopen(path.c_str(), "wb")) {
    const bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size();
    if (std::fclose(file) == 0 && written) return absl::OkStatus();
  }
  return InFile(name, absl::UnknownError(std::strerror(errno)));
}

}  // namespace

absl::StatusOr<std::string> ReadFile(const std::string& path) {
  if (path == "-") return ReadAll(stdin, path);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (file == nullptr) return BadFile(path, std::strerror(errno));
  return ReadAll(file.get(), path);
}

absl::StatusOr<v1::Result> ReadResult(const std::string& path) {
  BALLAST_ASSIGN_OR_RETURN(const std::string json, ReadFile(path));
  absl::StatusOr<v1::Result> result = ParseResult(json);
  if (!result.ok()) return InFile(path, result.status());
  return result;
}

absl::Status CheckOutputPath(const std::string& path, const std::vector<std::string>& others) {
  for (const std::string& other : others) {
    if (IsSameFile(path, other)) return BadFile(path, "would overwrite another file of this run");
  }
  std::error_code missing;
  if (fs::is_directory(path, missing)) return BadFile(path, std::strerror(EISDIR));
  const fs::path target =
      fs::exists(path, missing) ? fs::path(path) : fs::path(path).parent_path() / ".";
  if (access(target.c_str(), W_OK) != 0) return BadFile(path, std::strerror(errno));
  return absl::OkStatus();
}

absl::Status WriteFile(const std::string& path, const std::string& content) {
  std::error_code error;
  const fs::path target = fs::canonical(path, error);
  // An empty file has nothing to lose, and its owner may have it open.
  if (error || !fs::is_regular_file(target, error) || fs::is_empty(target, error) ||
      access(target.parent_path().c_str(), W_OK) != 0) {
    return WriteInPlace(path, path, content);
  }
  const std::string draft = absl::StrCat(target.string(), ".", getpid(), ".part");
  // The copy takes the file's permissions before it takes the new content.
  fs::copy_file(target, draft, error);
  if (error) return InFile(path, absl::UnknownError(error.message()));
  absl::Status written = WriteInPlace(path, draft, content);
  if (written.ok()) fs::rename(draft, target, error);
  if (error) written = InFile(path, absl::UnknownError(error.message()));
  fs::remove(draft, error);
  return written;
}

absl::Status WriteJsonFile(const std::string& path, const google::protobuf::Message& message,
                           ZeroFields zeros) {
  std::ostringstream json;
  WriteJson(message, zeros, json);
  return WriteFile(path, json.str());
}

absl::Status InFile(const std::string& path, const absl::Status& status) {
  return WithErrors(
      {status.code(), absl::StrCat(path == "-" ? "standard input" : path, ": ", status.message())},
      ErrorsOf(status));
}

}  // namespace ballast::cli
