#include "client/text/flags.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

struct Flag {
  std::string_view option;
  const char* name;
  const char* key = "";  // What stands for the parts that only the user can give.
  const char* value = "";
};

constexpr auto kFlags = std::to_array<Flag>({{"allow_unmatched", "--allow-unmatched"},
                                             {"as_scheduled", "--as-scheduled"},
                                             {"capacities", "--capacity", "ID", "N"},
                                             {"coefficient_of_variation", "--cv", "", "C"},
                                             {"columns", "--column", "HEADER", "MEANING"},
                                             {"date_order", "--date-order"},
                                             {"decimal_mark", "--decimal-mark"},
                                             {"encoding", "--encoding", "", "NAME"},
                                             {"estimates", "--estimates", "", "FILE"},
                                             {"foresee", "--foresee"},
                                             {"objective", "--objective"},
                                             {"policy", "--policy"},
                                             {"projects", "--project", "", "ID"},
                                             {"risks", "--risks", "", "FILE"},
                                             {"rows", "--row", "N", "MEANING"},
                                             {"setting_rows", "--set"},
                                             {"sheets", "--sheet", "", "NAME"}});

std::string Spelt(const Flag& flag, const Cure& cure) {
  const std::string value = cure.value.empty() ? flag.value : cure.value;
  if (*flag.key != '\0')
    return absl::StrCat(flag.name, " ",
                        Quoted((cure.key.empty() ? flag.key : cure.key) + "=" + value));
  if (value == "true") return flag.name;
  if (value.find_first_of(" =(,") != std::string::npos)
    return absl::StrCat(flag.name, " ", Quoted(value));
  const std::string prefix = absl::AsciiStrToUpper(cure.option) + "_";  // Of an enum's values.
  return absl::StrCat(
      flag.name, " ",
      value.starts_with(prefix) ? absl::AsciiStrToLower(value.substr(prefix.size())) : value);
}

}  // namespace

std::string FlagsFor(std::span<const Cure> cures) {
  std::vector<std::string> flags;
  for (const Cure& cure : cures) {
    const auto* flag = std::ranges::find(kFlags, cure.option, &Flag::option);
    if (flag != kFlags.end() && std::ranges::count(flags, Spelt(*flag, cure)) == 0)
      flags.push_back(Spelt(*flag, cure));
  }
  return absl::StrJoin(flags, ", ");
}

std::string WithFlags(const std::string& text, std::span<const Cure> cures) {
  const std::string flags = FlagsFor(cures);
  if (flags.empty()) return text;
  return absl::StrCat(absl::StripSuffix(text, "."), " (", flags, ")",
                      text.ends_with('.') ? "." : "");
}

std::string WithFlags(const v1::Finding& finding) {
  return WithFlags(finding.description(), Phrase::Of(finding).cures);
}

}  // namespace ballast
