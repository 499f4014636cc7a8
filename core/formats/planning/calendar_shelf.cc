#include "core/formats/planning/calendar_shelf.h"

#include <algorithm>
#include <utility>

#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr int kMostBases = 8;
constexpr int kMostCalendarsInUse = 1'000;

}  // namespace

std::string CalendarShelf::Find(std::string_view key, const Record& user, int depth) {
  if (const auto known = ids_.find(key); known != ids_.end()) return known->second;
  const Record* record = planning::Find(records_, key);
  if (depth > kMostBases) user.Fail("calendar ", Quoted(key), " is based on itself");
  StatedCalendar stated = record != nullptr && user.is_sound() ? read_(*record) : StatedCalendar();
  if (stated.base == key || !Has(stated.base)) stated.base.clear();
  const std::string id =
      Derive(key.empty() ? "office" : ValidText(key), std::move(stated), user, depth);
  return ids_[std::string(key)] = id;
}

std::string CalendarShelf::Derive(std::string id, StatedCalendar stated, const Record& user,
                                  int depth) {
  const WorkPattern* base = nullptr;
  WorkPattern pattern;
  if (!stated.base.empty()) {
    base = &calendars_[Find(stated.base, user, depth + 1)];
    pattern = *base;
  } else if (std::ranges::none_of(stated.week, [](const auto& day) { return day.has_value(); })) {
    pattern.week = OfficeWeek();
    findings_.WarnOf(Quoted(stated.name.empty() ? id : stated.name), kAssumed,
                     "calendars that are missing or empty are taken as Monday to Friday, "
                     "08:00-12:00 and 13:00-17:00");
  }
  pattern.id = std::move(id);
  pattern.name = stated.name;
  for (size_t day = 0; day < stated.week.size(); ++day) {
    if (stated.week[day]) pattern.week[day] = *stated.week[day];
  }
  for (auto& [day, periods] : stated.other_weeks) pattern.other_weeks[day] = std::move(periods);
  for (auto& [day, periods] : stated.exceptions) pattern.exceptions[day] = std::move(periods);
  const bool repeats_base = base != nullptr && pattern.week == base->week &&
                            pattern.other_weeks == base->other_weeks &&
                            pattern.exceptions == base->exceptions;
  return repeats_base ? base->id : Keep(std::move(pattern), user);
}

std::string CalendarShelf::Intersect(const std::string& a, const std::string& b,
                                     const Record& user) {
  std::string id = a == b ? a : absl::StrCat(a, "+", b);
  if (calendars_.contains(id)) return id;
  WorkPattern both = Intersection(calendars_[a], calendars_[b]);
  both.id = id;
  return Keep(std::move(both), user);
}

std::string CalendarShelf::Keep(WorkPattern pattern, const Record& user) {
  exception_days_ += std::ssize(pattern.exceptions) + std::ssize(pattern.other_weeks);
  absl::Status fits = CheckLimit(exception_days_, kMostExceptionDays, "days of exceptions");
  fits.Update(CheckLimit(std::ssize(calendars_) + 1, kMostCalendarsInUse, "calendars"));
  if (!fits.ok()) user.Fail(fits);
  std::string id = pattern.id;
  calendars_[id] = std::move(pattern);
  return id;
}

}  // namespace ballast::planning
