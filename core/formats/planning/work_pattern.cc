#include "core/formats/planning/work_pattern.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/formats/text/dates.h"

namespace ballast::planning {
namespace {

constexpr int kMinutesPerDay = 24 * 60;
constexpr int kCalendarDays = 100 * 365;

std::set<absl::CivilDay> IrregularDays(const WorkPattern& pattern) {
  std::set<absl::CivilDay> days;
  for (const auto& entry : pattern.other_weeks) days.insert(entry.first);
  for (const auto& entry : pattern.exceptions) days.insert(entry.first);
  return days;
}

Periods Shared(const Periods& a, const Periods& b) {
  Periods both;
  for (auto i = a.begin(), j = b.begin(); i != a.end() && j != b.end(); ++(i->to < j->to ? i : j)) {
    const Period overlap{std::max(i->from, j->from), std::min(i->to, j->to)};
    if (overlap.from < overlap.to) both.push_back(overlap);
  }
  return both;
}

void WriteHours(const Periods& day, google::protobuf::RepeatedPtrField<std::string>& hours) {
  for (const Period period : day) hours.Add(HoursText(period));
}

void WriteWeek(const WorkPattern& pattern, v1::Calendar& calendar) {
  std::map<Periods, v1::Calendar::WeeklyHours*> groups;
  const bool is_idle = std::ranges::all_of(pattern.week, &Periods::empty);
  for (int weekday = v1::WEEKDAY_MONDAY; weekday <= v1::WEEKDAY_SUNDAY; ++weekday) {
    const Periods& day = pattern.week[weekday % 7];
    if (day.empty() && !is_idle) continue;  // A message with no week would work at all hours.
    v1::Calendar::WeeklyHours*& group = groups[day];
    if (group == nullptr) {
      group = calendar.add_week();
      WriteHours(day, *group->mutable_hours());
    }
    group->add_days(static_cast<v1::Weekday>(weekday));
  }
}

}  // namespace

const Periods& WorkPattern::On(absl::CivilDay day) const {
  for (const auto* days : {&exceptions, &other_weeks}) {
    if (const auto found = days->find(day); found != days->end()) return found->second;
  }
  return week[WeekdayOf(day)];
}

int WeekdayOf(absl::CivilDay day) { return (static_cast<int>(absl::GetWeekday(day)) + 1) % 7; }

std::string HoursText(Period period) {
  return absl::StrFormat("%02d:%02d-%02d:%02d", period.from / 60, period.from % 60,
                         period.to / 60 % 24, period.to % 60);
}

bool AddPeriod(std::string_view from, std::string_view to, Periods& day, int more) {
  const std::optional<int> first = ParseTimeOfDay(from);
  const std::optional<int> last = ParseTimeOfDay(to);
  if (!first || !last) return false;
  const int end = *last / 60 + more;
  Period added{*first / 60, end == 0 ? kMinutesPerDay : std::min(end, kMinutesPerDay)};
  if (added.from >= added.to) return added.from == added.to;
  std::erase_if(day, [&](Period other) {
    if (other.to < added.from || added.to < other.from) return false;
    added = {std::min(added.from, other.from), std::max(added.to, other.to)};
    return true;
  });
  day.insert(std::ranges::upper_bound(day, added), added);
  return true;
}

std::array<Periods, 7> OfficeWeek() {
  const Periods day = {{8 * 60, 12 * 60}, {13 * 60, 17 * 60}};
  return {{{}, day, day, day, day, day, {}}};
}

WorkPattern Intersection(const WorkPattern& a, const WorkPattern& b) {
  WorkPattern both{.name = absl::StrCat(a.name, " and ", b.name)};
  for (size_t day = 0; day < both.week.size(); ++day) {
    both.week[day] = Shared(a.week[day], b.week[day]);
  }
  for (const WorkPattern* pattern : {&a, &b}) {
    for (const absl::CivilDay day : IrregularDays(*pattern)) {
      both.exceptions[day] = Shared(a.On(day), b.On(day));
    }
  }
  return both;
}

v1::Calendar ToMessage(const WorkPattern& pattern, absl::CivilDay start) {
  v1::Calendar calendar;
  calendar.set_id(pattern.id);
  calendar.set_name(pattern.name);
  WriteWeek(pattern, calendar);
  std::optional<absl::CivilDay> last_written;
  for (const absl::CivilDay day : IrregularDays(pattern)) {
    const Periods& periods = pattern.On(day);
    if (day < start || day >= start + kCalendarDays) continue;
    if (periods == pattern.week[WeekdayOf(day)]) continue;
    if (last_written == day - 1 && pattern.On(day - 1) == periods) {
      calendar.mutable_exceptions()->rbegin()->set_last_day(absl::FormatCivilTime(day));
    } else {
      v1::Calendar::Exception& exception = *calendar.add_exceptions();
      exception.set_first_day(absl::FormatCivilTime(day));
      WriteHours(periods, *exception.mutable_hours());
    }
    last_written = day;
  }
  return calendar;
}

}  // namespace ballast::planning
