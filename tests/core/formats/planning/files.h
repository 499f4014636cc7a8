// Writes small planning files, and reads them as a caller would. Each begins on Monday 2027-03-01
// at 08:00, and works from 08:00 to 16:00 on weekdays unless it says otherwise.

#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/civil_time.h"
#include "ballast/core.h"
#include "core/dates/clock.h"

namespace ballast {

// The first line names the columns, and "," stands for a tab.
inline std::string XerTableOf(const std::string& name, const std::vector<std::string>& lines) {
  std::string table = absl::StrCat("%T\t", name, "\r\n");
  for (const std::string& line : lines) {
    absl::StrAppend(&table, &line == lines.data() ? "%F\t" : "%R\t",
                    absl::StrReplaceAll(line, {{",", "\t"}}), "\r\n");
  }
  return table;
}

// `days` lists those that work, with 1 for Sunday.
inline std::string XerWeek(const std::string& days, const std::string& exceptions = "") {
  std::string data = "(0||CalendarData()((0||DaysOfWeek()(";
  for (char day = '1'; day <= '7'; ++day) {
    const bool works = days.find(day) != std::string::npos;
    data += std::string("(0||") + day + (works ? "()((0||0(s|08:00|f|16:00)())))" : "()())");
  }
  return absl::StrCat(data, "))(0||Exceptions()(", exceptions, "))))");
}

// An activity's code is its task_id. Calendar 2 works every day.
struct XerSketch {
  std::string Text() const {
    std::vector<std::string> task_rows = {"task_id,task_code,remain_drtn_hr_cnt," + columns};
    for (const std::string& task : tasks) {
      task_rows.push_back(task.substr(0, task.find(',') + 1) + task);
    }
    std::vector<std::string> link_rows = {"pred_task_id,task_id,pred_type,lag_hr_cnt,task_pred_id"};
    link_rows.insert(link_rows.end(), links.begin(), links.end());
    return absl::StrCat(
        "ERMHDR\t20.12\t2027-03-01\r\n",
        XerTableOf("PROJECT", {"proj_short_name,clndr_id,plan_start_date,last_recalc_date",
                               "P,1,2027-03-01 08:00," + data_date}),
        XerTableOf("CALENDAR", {"clndr_id,clndr_name,clndr_data", "1,Site," + calendar,
                                "2,Daily," + XerWeek("1234567")}),
        XerTableOf("TASK", task_rows), links.empty() ? "" : XerTableOf("TASKPRED", link_rows), more,
        "%E\r\n");
  }

  std::string columns;             // Of TASK, after the first three.
  std::vector<std::string> tasks;  // Such as "A,16", and then the cells of `columns`.
  std::vector<std::string> links;  // Such as "A,B,PR_FS,0".
  std::string more;                // Further tables.
  std::string data_date = "2027-03-01 08:00";
  std::string calendar = XerWeek("23456");
};

// Elements from names and contents, in turn.
inline std::string Tags(const std::vector<std::string>& parts) {
  std::string xml;
  for (size_t k = 0; k < parts.size(); k += 2) {
    absl::StrAppend(&xml, "<", parts[k], ">", parts[k + 1], "</", parts[k], ">");
  }
  return xml;
}

inline std::string XmlTask(int uid, int level, int hours, const std::string& more = "") {
  return Tags({"Task", Tags({"UID", absl::StrCat(uid), "OutlineLevel", absl::StrCat(level),
                             "Duration", absl::StrCat("PT", hours, "H0M0S")}) +
                           more}) +
         "\n";
}

// Types: 0 is finish to finish, 1 finish to start, and 3 start to start.
inline std::string XmlLink(int uid, int type = 1, int lag = 0, int format = 7) {
  return Tags(
      {"PredecessorLink", Tags({"PredecessorUID", absl::StrCat(uid), "Type", absl::StrCat(type),
                                "LinkLag", absl::StrCat(lag), "LagFormat", absl::StrCat(format)})});
}

// Calendar 2 is based on 1, and has Tuesday 2027-03-02 off.
inline std::string XmlProject(const std::string& tasks, const std::string& more = "") {
  const std::string hours =
      Tags({"WorkingTime", Tags({"FromTime", "08:00:00", "ToTime", "16:00:00"})});
  std::string week;
  for (const char* day : {"2", "3", "4", "5", "6"}) {
    week += Tags({"WeekDay", Tags({"DayType", day, "DayWorking", "1", "WorkingTimes", hours})});
  }
  const std::string day_off =
      Tags({"Exception",
            Tags({"TimePeriod",
                  Tags({"FromDate", "2027-03-02T00:00:00", "ToDate", "2027-03-02T23:59:00"}),
                  "DayWorking", "0"})});
  const std::string calendars =
      Tags({"Calendar", Tags({"UID", "1", "Name", "Standard", "WeekDays", week}), "Calendar",
            Tags({"UID", "2", "BaseCalendarUID", "1", "Exceptions", day_off})});
  return "<?xml version=\"1.0\"?>\n" +
         Tags({"Project", Tags({"StartDate", "2027-03-01T08:00:00", "CalendarUID", "1", "Calendars",
                                calendars, "Tasks", tasks}) +
                              more});
}

inline std::string PmxmlActivity(int id, int hours, const std::string& more = "") {
  return Tags({"Activity", Tags({"ObjectId", absl::StrCat(id), "Id", absl::StrCat(id),
                                 "RemainingDuration", absl::StrCat(hours)}) +
                               more}) +
         "\n";
}

inline std::string PmxmlLink(int from, int to, const std::string& type, int lag = 0) {
  return Tags({"Relationship",
               Tags({"PredecessorActivityObjectId", absl::StrCat(from), "SuccessorActivityObjectId",
                     absl::StrCat(to), "Type", type, "Lag", absl::StrCat(lag)})});
}

// Of the one person in CREW.
inline std::string PmxmlAssignment(int id, int hours) {
  return Tags({"ResourceAssignment",
               Tags({"ActivityObjectId", absl::StrCat(id), "ResourceObjectId", "1",
                     "RemainingUnits", absl::StrCat(hours), "RemainingUnitsPerTime", "1"})});
}

// Its calendar has Friday 2027-03-12 off.
inline std::string PmxmlProject(const std::string& work, const std::string& more = "") {
  std::string week;
  for (const char* day : {"Monday", "Tuesday", "Wednesday", "Thursday", "Friday"}) {
    week += Tags({"StandardWorkHours", Tags({"DayOfWeek", day, "WorkTime",
                                             Tags({"Start", "08:00:00", "Finish", "15:59:00"})})});
  }
  const std::string holiday = Tags({"HolidayOrException", Tags({"Date", "2027-03-12T00:00:00"})});
  return Tags({"APIBusinessObjects",
               Tags({"Calendar",
                     Tags({"ObjectId", "1", "Name", "Site", "StandardWorkWeek", week,
                           "HolidayOrExceptions", holiday}),
                     "Resource", Tags({"ObjectId", "1", "Id", "CREW"}), "ResourceRate",
                     Tags({"ResourceObjectId", "1", "MaxUnitsPerTime", "1"}), "Project",
                     Tags({"ObjectId", "7", "Id", "P", "ActivityDefaultCalendarObjectId", "1",
                           "DataDate", "2027-03-01T08:00:00"}) +
                         work}) +
                   more});
}

inline absl::StatusOr<v1::ImportProblemResponse> Imported(const std::string& file,
                                                          v1::ImportProblemRequest request = {}) {
  request.set_content(file);
  return ImportProblem(request);
}

inline v1::Problem ProblemIn(const std::string& file,
                             const v1::ImportProblemRequest& request = {}) {
  return Imported(file, request).value().problem();
}

inline std::string RefusalOf(const std::string& file,
                             const v1::ImportProblemRequest& request = {}) {
  const absl::Status status = Imported(file, request).status();
  return absl::IsInvalidArgument(status) ? absl::StrCat(status.message()) : "not refused";
}

inline v1::ImportProblemRequest AsScheduled() {
  v1::ImportProblemRequest request;
  request.set_as_scheduled(true);
  return request;
}

// Resource 1 is CREW, with these rows of units and dates. Each assignment gives a task, its
// quantity and its rate, and then perhaps a lag.
inline std::string XerCrew(std::vector<std::string> limits, std::vector<std::string> assignments) {
  for (auto* rows : {&limits, &assignments}) {
    for (std::string& row : *rows) row.insert(0, "1,");
  }
  limits.insert(limits.begin(), "rsrc_id,max_qty_per_hr,start_date,shift_period_id");
  assignments.insert(assignments.begin(),
                     "rsrc_id,task_id,remain_qty,remain_qty_per_hr,relag_drtn_hr_cnt");
  return XerTableOf("RSRC", {"rsrc_id,rsrc_short_name", "1,CREW"}) +
         XerTableOf("RSRCRATE", limits) + XerTableOf("TASKRSRC", assignments);
}

// A resource of MS Project's with its assignment to task `task`.
struct XmlWorker {
  int task = 1;
  std::string resource;  // Further fields of each.
  std::string assignment;
};

inline std::string XmlWorkers(const std::vector<XmlWorker>& workers) {
  std::string resources;
  std::string assignments;
  for (const XmlWorker& worker : workers) {
    const std::string uid = absl::StrCat(&worker - workers.data() + 1);
    resources += Tags({"Resource", Tags({"UID", uid, "Name", "R" + uid}) + worker.resource});
    assignments +=
        Tags({"Assignment", Tags({"TaskUID", absl::StrCat(worker.task), "ResourceUID", uid}) +
                                worker.assignment});
  }
  return Tags({"Resources", resources, "Assignments", assignments});
}

inline v1::Result Solved(const v1::Problem& problem) {
  v1::SolveOptions options;
  options.set_iterations(50);
  options.set_seed(1);
  return Solve(problem, options).value();
}

using Finishes = std::map<std::string, std::string>;

// The engine's nominal finishes of the user's own activities, such as "03-02 16:00", by id.
inline Finishes FinishesIn(const std::string& file, const v1::ImportProblemRequest& request = {}) {
  const v1::Problem problem = ProblemIn(file, request);
  const Clock clock = ClockOf(problem).value().value();
  const v1::Result result = Solved(problem);
  Finishes finishes;
  for (const v1::ActivityForecast& activity : result.activities()) {
    if (activity.imported().synthetic()) continue;
    const std::string date = absl::FormatCivilTime(clock.DateOf(activity.nominal_finish()));
    finishes[activity.id()] = date.substr(5, 5) + " " + date.substr(11, 5);
  }
  return finishes;
}

inline std::string LastFinishIn(const std::string& file,
                                const v1::ImportProblemRequest& request = {}) {
  std::string last;
  for (const auto& finish : FinishesIn(file, request)) last = std::max(last, finish.second);
  return last;
}

template <typename... Words>
auto HasAll(Words... words) {
  return testing::AllOf(testing::HasSubstr(words)...);
}

}  // namespace ballast
