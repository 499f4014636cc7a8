#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "core/base/random.h"
#include "core/dates/calendar_conversion.h"
#include "google/protobuf/text_format.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Time is in hours from the midnight that begins Monday 1 March 2027.
const Clock kHours(absl::CivilSecond(2027, 3, 1), 3600);

const std::string kWeekdays =
    "days: [WEEKDAY_MONDAY, WEEKDAY_TUESDAY, WEEKDAY_WEDNESDAY, WEEKDAY_THURSDAY, WEEKDAY_FRIDAY]";
const std::string kOffice = "week { " + kWeekdays + " hours: ['08:00-12:00', '13:00-17:00'] }";

absl::StatusOr<Calendar> Read(const std::string& text, const std::optional<Clock>& clock = kHours) {
  v1::Calendar stated;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &stated)) << text;
  return ToCalendar(stated, clock);
}

std::string ErrorOf(const std::string& text, const std::optional<Clock>& clock = kHours) {
  return std::string{Read(text, clock).status().message()};
}

TEST(CalendarTest, SixThirdsOfTwoWorkingDaysEndOnTheSecondEvening) {
  const Calendar office = *Read(kOffice);
  double time = 0;
  for (int third = 0; third < 6; ++third) time = office.Add(office.FirstOpen(time), 8.0 / 3);
  EXPECT_NEAR(time, 24 + 17, 1e-12);
  EXPECT_EQ(office.FirstOpen(time), 48 + 8);
}

TEST(CalendarTest, CountingForwardsStopsAtAnEndAndBackwardsAtAStart) {
  const Calendar office = *Read(kOffice);
  EXPECT_EQ(office.Add(4 * 24 + 13, 4), 4 * 24 + 17);
  EXPECT_EQ(office.Add(7 * 24 + 12, -4), 7 * 24 + 8);
  EXPECT_EQ(office.Add(5 * 24, 0), 5 * 24);
  EXPECT_EQ(office.Add(10, -3), 0);
}

TEST(CalendarTest, RoomIsFoundOnlyInAPeriodThatIsLongEnough) {
  const Calendar calendar =
      *Read("week { " + kWeekdays + " hours: ['08:00-10:00', '11:00-16:00'] }");
  EXPECT_EQ(calendar.FirstOpen(0, 3), 11);
  EXPECT_EQ(calendar.FirstOpen(13, 3), 13);
  EXPECT_EQ(calendar.FirstOpen(13.5, 3), 24 + 11);
  EXPECT_TRUE(calendar.HasRoomFor(5));
  EXPECT_FALSE(calendar.HasRoomFor(5.1));
}

TEST(CalendarTest, ANightShiftReachesPastTimeZeroAndJoinsTheNextPeriod) {
  const Calendar nights = *Read(
      "week { days: WEEKDAY_SUNDAY hours: '22:00-06:00' }"
      "week { days: WEEKDAY_MONDAY hours: '06:00-08:00' }");
  EXPECT_THAT(nights.BreaksIn({0, 200}), ElementsAre(Interval{8, 166}, Interval{176, 200}));
  EXPECT_EQ(nights.FirstOpen(1000 * 168 + 9, 10), 1000 * 168 + 166);
}

TEST(CalendarTest, TheLastExceptionHoldsAndBreaksComeOnTop) {
  const Calendar calendar = *Read(kOffice +
                                  "exceptions { first_day: '2027-03-01' last_day: '2027-03-03' }"
                                  "exceptions { first_day: '2027-03-02' hours: '06:00-09:00' }"
                                  "breaks { start: 31 end: 32 }");
  EXPECT_THAT(calendar.BreaksIn({0, 82}),
              ElementsAre(Interval{0, 30}, Interval{31, 32}, Interval{33, 80}));
}

TEST(CalendarTest, ItsSizeDoesNotDependOnHowFarItIsUsed) {
  const Calendar office = *Read(kOffice);
  EXPECT_LE(office.periods().size(), 20);
  EXPECT_EQ(office.Add(0, 40 * 50'000), 168 * 49'999 + 4 * 24 + 17);
  EXPECT_TRUE(Read("week { days: [1, 2, 3, 4, 5, 6, 7] hours: '00:00-00:00' }")->always_works());
}

TEST(CalendarTest, CalendarsThatNeverMeetHaveNoIntersection) {
  const Calendar weekend = *Read("week { days: WEEKDAY_SUNDAY hours: '08:00-17:00' }");
  EXPECT_FALSE(Read(kOffice)->Intersection(weekend).has_value());
}

TEST(CalendarTest, AgreesWithCountingHourByHour) {
  constexpr int kHoursCounted = 2000;
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<bool> works(kHoursCounted, true);
    std::optional<Calendar> joint = Calendar();
    for (int part = 0; part < 2 && joint; ++part) {
      const int opens = random.Below(24);
      const int length = random.Between(13, 22);
      const int stop = random.Below(600);
      joint = joint->Intersection(*Read(
          "week { " + kWeekdays + " hours: '" + std::to_string(opens) + ":00-" +
          std::to_string((opens + length) % 24) + ":00' } breaks { start: " + std::to_string(stop) +
          " end: " + std::to_string(stop + 30) + " }"));
      for (int hour = 0; hour < kHoursCounted; ++hour) {
        const int since = hour + 168 - opens;
        works[hour] = works[hour] && since % 24 < length && since / 24 % 7 < 5 &&
                      (hour < stop || hour >= stop + 30);
      }
    }
    ASSERT_TRUE(joint.has_value());
    const int origin = random.Below(900);
    const Calendar calendar = joint->From(origin);
    for (int time = 0, work = 0; origin + time < kHoursCounted; ++time) {
      ASSERT_EQ(calendar.WorkBy(time), work);
      ASSERT_EQ(calendar.FirstOpen(time) == time, works[origin + time]);
      if (!works[origin + time]) continue;
      ASSERT_EQ(calendar.LatestAfterWork(work), time);
      ASSERT_EQ(calendar.EarliestAfterWork(++work), time + 1);
    }
  }
}

TEST(CalendarTest, ErrorsNameTheFieldAndTheCause) {
  EXPECT_THAT(ErrorOf("week { days: 1 hours: '8-12' }"), HasSubstr("week[0].hours[0] must be"));
  EXPECT_THAT(ErrorOf("week { days: 1 hours: ['08:00-12:00', '11:00-13:00'] }"),
              HasSubstr("week[0].hours[1] overlaps"));
  EXPECT_THAT(
      ErrorOf("week { days: 1 hours: '22:00-09:00' } week { days: 2 hours: '08:00-12:00' }"),
      HasSubstr("night shift on MONDAY"));
  EXPECT_THAT(ErrorOf("week { days: 1 }"), HasSubstr("never works"));
  EXPECT_THAT(ErrorOf(kOffice, std::nullopt), HasSubstr("needs the problem's start_date"));
  EXPECT_THAT(ErrorOf("exceptions { first_day: '2027-02-30' }"),
              HasSubstr("exceptions[0].first_day must be a day"));
  EXPECT_THAT(ErrorOf("exceptions { first_day: '2200-01-01' }"), HasSubstr("100 years"));
  EXPECT_THAT(ErrorOf("breaks { start: 2 end: 1 }"), HasSubstr("breaks[0]"));
}

TEST(ClockTest, NeedsAUnitWhoseLengthIsKnown) {
  v1::Problem problem;
  EXPECT_FALSE(ClockOf(problem)->has_value());
  problem.set_start_date("2027-03-01T07:00");
  problem.set_time_unit("shifts");
  EXPECT_THAT(std::string(ClockOf(problem).status().message()), HasSubstr("time_unit"));
  problem.set_time_unit("days");
  EXPECT_EQ(ClockOf(problem)->value().DateOf(1.5), absl::CivilSecond(2027, 3, 2, 19));
}

}  // namespace
}  // namespace ballast
