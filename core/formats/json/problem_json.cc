#include "core/formats/json/problem_json.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include "absl/strings/numbers.h"
#include "core/findings/errors.h"
#include "core/formats/json/json_reader.h"
#include "core/formats/text/dates.h"

namespace ballast {
namespace {

using google::protobuf::FieldDescriptor;

struct DateField {
  std::string_view name;
  DayEdge edge;
};

// Each is stored before those below it, which may depend on it.
constexpr std::array<DateField, 16> kDateFields = {{
    {"ballast.v1.Problem.start_date", DayEdge::kBeginning},
    {"ballast.v1.Problem.now", DayEdge::kBeginning},
    {"ballast.v1.Problem.deadline", DayEdge::kEnd},
    {"ballast.v1.Calendar.Exception.first_day", DayEdge::kBeginning},
    {"ballast.v1.Calendar.Exception.last_day", DayEdge::kBeginning},
    {"ballast.v1.Calendar.Break.start", DayEdge::kBeginning},
    {"ballast.v1.Calendar.Break.end", DayEdge::kEnd},
    {"ballast.v1.Resource.Availability.start", DayEdge::kBeginning},
    {"ballast.v1.Resource.Availability.end", DayEdge::kEnd},
    {"ballast.v1.Resource.set_up_at", DayEdge::kBeginning},
    {"ballast.v1.Activity.earliest_start", DayEdge::kBeginning},
    {"ballast.v1.Activity.latest_start", DayEdge::kEnd},
    {"ballast.v1.Activity.latest_finish", DayEdge::kEnd},
    {"ballast.v1.Activity.due", DayEdge::kDue},
    {"ballast.v1.Activity.actual_start", DayEdge::kBeginning},
    {"ballast.v1.Activity.actual_finish", DayEdge::kEndOrNow},
}};

const DateField* FindDateField(const FieldDescriptor& field) {
  return std::ranges::find(kDateFields, field.full_name(), &DateField::name);
}

class JsonDates final : public LateText {
 public:
  JsonDates(const v1::Problem& problem, v1::DateOrder order) : problem_(problem), style_(order) {}

  std::optional<int> Take(const FieldDescriptor& field, const std::string& text) override {
    const DateField* found = FindDateField(field);
    double number = 0;
    if (found == kDateFields.end() || text.empty() || absl::SimpleAtod(text, &number)) {
      return std::nullopt;
    }
    style_.Observe(text);
    return static_cast<int>(found - kDateFields.begin());
  }

  absl::Status Store(const FieldDescriptor& field, const std::string& text,
                     google::protobuf::Message& message) override {
    if (field.type() == FieldDescriptor::TYPE_STRING) {
      BALLAST_ASSIGN_OR_RETURN(const WrittenDate date, style_.Read(text));
      message.GetReflection()->SetString(&message, &field, date.Iso());
      return absl::OkStatus();
    }
    if (!LooksLikeDate(text))
      return BadInput("expected a number or a date, but found ", Quoted(text));
    BALLAST_ASSIGN_OR_RETURN(const double time,
                             TimeOfDate(text, FindDateField(field)->edge, problem_, style_));
    message.GetReflection()->SetDouble(&message, &field, time);
    return absl::OkStatus();
  }

 private:
  const v1::Problem& problem_;
  DateStyle style_;
};

}  // namespace

absl::StatusOr<ProblemFile> ReadProblemJson(std::string_view text, v1::DateOrder order,
                                            const Limits& limits) {
  ProblemFile file;
  JsonDates dates(file.problem, order);
  BALLAST_RETURN_IF_ERROR(ReadJson(text, file.problem,
                                   {limits.max_nesting,
                                    {{"ballast.v1.Problem.activities", limits.max_activities},
                                     {"ballast.v1.Problem.correlations", limits.max_activities},
                                     {"ballast.v1.Problem.risk_events", limits.max_activities},
                                     {"ballast.v1.Problem.links", limits.max_links},
                                     {"ballast.v1.Problem.calendars", limits.max_resources},
                                     {"ballast.v1.Problem.resources", limits.max_resources}}},
                                   &dates));
  return file;
}

}  // namespace ballast
