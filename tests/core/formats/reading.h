#pragma once

#include <gmock/gmock.h>

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_join.h"
#include "ballast/errors.h"
#include "core/formats/any_file.h"
#include "google/protobuf/text_format.h"

namespace ballast {

// The options of a request, in a form that is short to write.
struct ReadOptions {
  std::string instance;
  std::map<std::string, int> capacities;
  std::map<std::string, std::string> columns;
  std::map<std::string, std::string> rows;
  std::vector<std::string> sheets;
  std::vector<std::string> settings;
  std::vector<std::string> set;
  v1::DateOrder date_order{};
  v1::DecimalMark decimal_mark{};
  Limits limits;
};

inline absl::StatusOr<ProblemFile> ReadProblemFile(std::string_view file,
                                                   const ReadOptions& options) {
  v1::ImportProblemRequest request;
  request.set_content(std::string(file));
  request.set_instance(options.instance);
  request.mutable_capacities()->insert(options.capacities.begin(), options.capacities.end());
  request.mutable_columns()->insert(options.columns.begin(), options.columns.end());
  request.mutable_rows()->insert(options.rows.begin(), options.rows.end());
  request.mutable_sheets()->Add(options.sheets.begin(), options.sheets.end());
  request.mutable_settings()->Add(options.settings.begin(), options.settings.end());
  request.mutable_setting_rows()->Add(options.set.begin(), options.set.end());
  request.set_date_order(options.date_order);
  request.set_decimal_mark(options.decimal_mark);
  tables::Choices choices(request, options.limits);
  BALLAST_RETURN_IF_ERROR(choices.Check());
  return ReadProblemFile(choices);
}

inline std::string TextOf(const v1::Problem& problem) {
  std::string text;
  google::protobuf::TextFormat::PrintToString(problem, &text);  // It sorts maps.
  return text;
}

// The descriptions, each with its cures: `column "x" is ignored [columns x=due]`.
inline std::vector<std::string> Said(const std::vector<v1::Finding>& findings) {
  std::vector<std::string> texts;
  for (const v1::Finding& finding : findings) {
    std::string& text = texts.emplace_back(finding.description());
    for (const v1::Cure& cure : finding.cures())
      text += " [" + cure.option() + " " + cure.key() + "=" + cure.value() + "]";
  }
  return texts;
}

inline std::vector<std::string> Warnings(const ProblemFile& file) {
  return Said(file.findings.Of(v1::Finding::SEVERITY_WARNING));
}

inline std::vector<std::string> Notes(const ProblemFile& file) {
  return Said(file.findings.Of(v1::Finding::SEVERITY_NOTE));
}

// The problem that `file` holds, or the errors, as text that can be compared with `Stated`.
inline std::string Read(std::string_view file, const ReadOptions& options = {}) {
  const absl::StatusOr<ProblemFile> read = ReadProblemFile(file, options);
  if (read.ok()) return TextOf(read->problem);
  return "INVALID_ARGUMENT: " + absl::StrJoin(Said(ErrorsOf(read.status())), "\n");
}

inline std::vector<std::string> Warnings(std::string_view file, const ReadOptions& options = {}) {
  return Warnings(ReadProblemFile(file, options).value());
}

inline std::vector<std::string> Notes(std::string_view file, const ReadOptions& options = {}) {
  return Notes(ReadProblemFile(file, options).value());
}

// The problem with this text format.
inline std::string Stated(const std::string& text) {
  v1::Problem problem;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &problem));
  return TextOf(problem);
}

// Matches what `Read` gives for a file that is refused with all these words.
template <typename... Words>
auto IsRefusal(Words... words) {
  return testing::AllOf(testing::StartsWith("INVALID_ARGUMENT"), testing::HasSubstr(words)...);
}

}  // namespace ballast
