#include "core/api/calendar_set.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/dates/calendar_conversion.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

void Tidy(std::vector<int>& members) {
  std::erase(members, kElapsed);
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
}

}  // namespace

CalendarSet::CalendarSet(const v1::Problem& stated, Findings& findings) : findings_(findings) {
  const std::optional<Clock> clock = ClockOf(stated).value();
  for (int k = 0; k < stated.calendars_size() && period_count_ <= kMostPeriods; ++k) {
    absl::StatusOr<Calendar> calendar = ToCalendar(stated.calendars(k), clock);
    if (!calendar.ok()) {
      findings.SetSubject("calendar", stated.calendars(k).id());
      findings.Error(Element("calendars", k), absl::StrCat(calendar.status().message()));
      findings.SetSubject("", "");
    }
    Add({stated.calendars(k).id(), std::move(calendar).value_or(Calendar())});
  }
}

int CalendarSet::Add(NamedCalendar named) {
  period_count_ += std::ssize(named.calendar.periods());
  if (period_count_ > kMostPeriods) {
    findings_.Error("calendars",
                    absl::StrCat("up to their last exceptions, they and the combinations of them "
                                 "that activities use have more than ",
                                 kMostPeriods, " working periods"));
  }
  calendars_.push_back(std::move(named));
  return static_cast<int>(calendars_.size()) - 1;
}

std::optional<int> CalendarSet::Joint(std::vector<int> members) {
  Tidy(members);
  if (members.empty() || period_count_ > kMostPeriods) return kElapsed;
  const auto [entry, is_new] = joints_.try_emplace(members);
  if (!is_new) return entry->second;
  std::optional<Calendar> joint = calendars_[members.front()].calendar;
  for (size_t k = 1; k < members.size() && joint; ++k) {
    const Calendar& next = calendars_[members[k]].calendar;
    if (next != *joint) joint = joint->Intersection(next);
  }
  if (!joint) return std::nullopt;
  // A rule can name only a stated calendar, and those come first.
  const auto same = std::ranges::find(calendars_, *joint, &NamedCalendar::calendar);
  return entry->second = same != calendars_.end() ? static_cast<int>(same - calendars_.begin())
                                                  : Add({"", *std::move(joint)});
}

int CalendarSet::WhenEnough(const Resource& resource, int units) {
  if (period_count_ > kMostPeriods) return kElapsed;
  const auto [entry, is_new] = supplies_.try_emplace({resource.id, units});
  if (!is_new) return entry->second;
  Calendar calendar = resource.availability.WhenEnoughFor(units);
  if (calendar.always_works()) return entry->second = kElapsed;
  entry->second = Add({"", std::move(calendar)});
  supply_names_[entry->second] = absl::StrCat("of ", units, " of ", Quoted(resource.id));
  return entry->second;
}

bool CalendarSet::HasRoomFor(int calendar, double room) const {
  return calendar == kElapsed || calendars_[calendar].calendar.HasRoomFor(room);
}

std::string CalendarSet::Describe(std::vector<int> members) const {
  Tidy(members);
  return absl::StrCat(members.size() > 1 ? "the calendars " : "the calendar ",
                      absl::StrJoin(members, " and ", [&](std::string* text, int k) {
                        *text += supply_names_.contains(k) ? supply_names_.at(k)
                                                           : Quoted(calendars_[k].id);
                      }));
}

std::shared_ptr<const std::vector<NamedCalendar>> CalendarSet::Share() && {
  if (calendars_.empty()) return nullptr;
  return std::make_shared<const std::vector<NamedCalendar>>(std::move(calendars_));
}

}  // namespace ballast
