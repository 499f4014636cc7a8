#pragma once

#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/model/problem.h"

namespace ballast {

// Writes small problems in few lines. Activities are named A0, A1, ... and resources R0, R1, ...
class ProblemBuilder {
 public:
  int AddResource(int capacity);

  // Unlike a request, it leaves the activities' calendars and dates as they are.
  int AddVaryingResource(int usual, const std::vector<Availability::Entry>& entries);

  int AddActivity(Shape duration, std::vector<Demand> demands = {});
  int AddLink(Event from, Event to, double min_lag = 0, std::optional<double> max_lag = {});

  // Adds a plain finish-to-start link.
  int AddPrecedence(int predecessor, int successor);

  // Calendars are named C0, C1, ...
  int AddCalendar(Calendar calendar);

  ProblemData& data() { return data_; }
  Problem Build() const { return Problem(data_); }

 private:
  ProblemData data_;
};

// Works in each of `periods`, and again after each `cycle`. None passes the end of the first cycle.
Calendar Repeating(const std::vector<Interval>& periods, double cycle);

// In hours from a Monday's midnight: works in each of `periods` on the first so many days of a
// week.
Calendar Weekly(const std::vector<Interval>& periods, int days = 5);

// Puts a job shop's machines on day shifts, double shifts, night shifts and no calendar, in turn.
// Its durations become tenths of an hour.
ProblemData OnShifts(ProblemData shop);

// A job shop with random routes and mean durations from 1 to 99. Each duration is normal, with a
// deviation of up to `spread` times its mean. Job j's step s is activity j * machines + s.
ProblemData RandomJobShop(int jobs, int machines, double spread, Random& random);

}  // namespace ballast
