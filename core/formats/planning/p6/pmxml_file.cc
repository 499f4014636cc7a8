#include "core/formats/planning/p6/pmxml_file.h"

#include <algorithm>
#include <array>
#include <deque>
#include <sstream>

#include "core/formats/text/dates.h"
#include "core/formats/text/words.h"

namespace ballast::planning {
namespace {

// Where XML keeps a table of XER. Each field is "column=Element"; of "A|B", the first that is
// filled counts, and "*" marks an element that holds a code. Baselines are elements of their own.
struct PmxmlTable {
  const char* name;
  const char* xpath;
  const char* fields;
};

constexpr auto kPmxmlTables = std::to_array<PmxmlTable>({
    {"PROJECT", "Project",
     "proj_id=ObjectId proj_short_name=Id proj_name=Name clndr_id=ActivityDefaultCalendarObjectId "
     "plan_start_date=PlannedStartDate plan_end_date=MustFinishByDate last_recalc_date=DataDate "
     "orig_proj_id=OriginalProjectObjectId is_external=External"},
    {"SCHEDOPTIONS", "Project[not(ScheduleOptions)] | Project/ScheduleOptions",
     "proj_id=../ObjectId|ObjectId sched_calendar_on_relationship_lag=*RelationshipLagCalendar "
     "sched_progress_override=*OutOfSequenceScheduleType "
     "sched_retained_logic=*OutOfSequenceScheduleType "
     "sched_lag_early_start_flag=StartToStartLagCalculationType "
     "sched_use_expect_end_flag=UseExpectedFinishDates "
     "sched_outer_depend_type=IgnoreOtherProjectRelationships"},
    {"CALENDAR", "Calendar | Project/Calendar",
     "clndr_id=ObjectId clndr_name=Name base_clndr_id=BaseCalendarObjectId"},
    {"PROJWBS", "Project/WBS", "wbs_id=ObjectId parent_wbs_id=ParentObjectId wbs_name=Name"},
    {"TASK", "Project/Activity",
     "task_id=ObjectId proj_id=../ObjectId wbs_id=WBSObjectId clndr_id=CalendarObjectId "
     "task_code=Id task_name=Name task_type=*Type status_code=*Status "
     "target_drtn_hr_cnt=PlannedDuration remain_drtn_hr_cnt=RemainingDuration "
     "act_start_date=ActualStartDate act_end_date=ActualFinishDate "
     "early_start_date=EarlyStartDate|RemainingEarlyStartDate "
     "early_end_date=EarlyFinishDate|RemainingEarlyFinishDate restart_date=RemainingEarlyStartDate "
     "expect_end_date=ExpectedFinishDate resume_date=ResumeDate "
     "external_early_start_date=ExternalEarlyStartDate cstr_type=*PrimaryConstraintType "
     "cstr_date=PrimaryConstraintDate cstr_type2=*SecondaryConstraintType "
     "cstr_date2=SecondaryConstraintDate"},
    {"TASKPRED", "Project/Relationship",
     "task_pred_id=ObjectId task_id=SuccessorActivityObjectId proj_id=SuccessorProjectObjectId "
     "pred_task_id=PredecessorActivityObjectId pred_proj_id=PredecessorProjectObjectId "
     "pred_type=*Type lag_hr_cnt=Lag comments=Comments"},
    {"TASKRSRC", "Project/ResourceAssignment",
     "task_id=ActivityObjectId rsrc_id=ResourceObjectId remain_qty=RemainingUnits "
     "remain_qty_per_hr=RemainingUnitsPerTime relag_drtn_hr_cnt=RemainingLag "
     "rollup_dates_flag=DrivingActivityDatesFlag"},
    {"RSRC", "Resource",
     "rsrc_id=ObjectId rsrc_short_name=Id rsrc_name=Name rsrc_type=*ResourceType "
     "clndr_id=CalendarObjectId"},
    {"RSRCRATE", "ResourceRate",
     "rsrc_id=ResourceObjectId max_qty_per_hr=MaxUnitsPerTime start_date=EffectiveDate "
     "shift_period_id=ShiftPeriodObjectId"},
    {"SHIFTPER", "Shift/ShiftPeriod",
     "shift_period_id=ObjectId shift_id=../ObjectId shift_start_hr_num=StartHour"},
    {"ACTVTYPE", "ActivityCodeType | Project/ActivityCodeType",
     "actv_code_type_id=ObjectId actv_code_type=Name"},
    {"ACTVCODE", "ActivityCode | Project/ActivityCode",
     "actv_code_id=ObjectId short_name=CodeValue"},
    {"TASKACTV", "Project/Activity/Code",
     "task_id=../ObjectId actv_code_type_id=TypeObjectId actv_code_id=ValueObjectId"},
});

using PmxmlCode = std::pair<std::string_view, std::string_view>;  // XML's words, and XER's code.

constexpr auto kPmxmlCodes = std::to_array<PmxmlCode>({
    {"Task Dependent", "TT_Task"},
    {"Resource Dependent", "TT_Rsrc"},
    {"Level of Effort", "TT_LOE"},
    {"Start Milestone", "TT_Mile"},
    {"Finish Milestone", "TT_FinMile"},
    {"WBS Summary", "TT_WBS"},
    {"Not Started", "TK_NotStart"},
    {"Material", "RT_Mat"},
    {"Finish to Start", "PR_FS"},
    {"Start to Start", "PR_SS"},
    {"Finish to Finish", "PR_FF"},
    {"Start to Finish", "PR_SF"},
    {"Start On", "CS_MSO"},
    {"Start On or Before", "CS_MSOB"},
    {"Start On or After", "CS_MSOA"},
    {"Finish On", "CS_MEO"},
    {"Finish On or Before", "CS_MEOB"},
    {"Finish On or After", "CS_MEOA"},
    {"As Late As Possible", "CS_ALAP"},
    {"Mandatory Start", "CS_MANDSTART"},
    {"Mandatory Finish", "CS_MANDFIN"},
    {"Predecessor Activity Calendar", "rcal_Predecessor"},
    {"Successor Activity Calendar", "rcal_Successor"},
    {"24 Hour Calendar", "rcal_24Hour"},
    {"Project Default Calendar", "rcal_ProjDefault"},
    {"Progress Override", "Y"},
    {"Actual Dates", "N"},
});

struct PmxmlField {
  std::vector<std::string> paths;
  bool is_code = false;
};

using PmxmlFields = absl::flat_hash_map<std::string_view, PmxmlField>;  // By XER's column.

PmxmlFields FieldsOf(const PmxmlTable& table) {
  PmxmlFields fields;
  for (const std::string_view entry : SplitList(table.fields, " ")) {
    const std::vector<std::string_view> words = SplitList(entry, "=*|");
    fields[words[0]] = {{words.begin() + 1, words.end()},
                        entry.find('*') != std::string_view::npos};
  }
  return fields;
}

class PmxmlRow final : public XmlElement {
 public:
  PmxmlRow(const XmlElement& element, const PmxmlFields& fields, std::string_view owner)
      : XmlElement(element), fields_(&fields), owner_(owner) {}

  std::string_view owner() const { return owner_; }

  std::string_view Raw(const char* field) const override {
    const auto found = fields_->find(field);
    if (found == fields_->end()) return {};
    std::string_view text;
    for (const std::string& path : found->second.paths) {
      if (text.empty()) text = path == "../ObjectId" ? owner_ : node().child_value(path.c_str());
    }
    if (!found->second.is_code) return text;
    const auto* code = std::ranges::find(kPmxmlCodes, text, &PmxmlCode::first);
    return code != kPmxmlCodes.end() ? code->second : text;
  }

 private:
  std::string NameOf(const char* field) const override { return fields_->at(field).paths.front(); }

  const PmxmlFields* fields_;
  std::string_view owner_;  // The key of the element that it is in.
};

// A period's finish is written a minute early.
Periods WorkTimesOf(const XmlElement& day) {
  Periods periods;
  for (const XmlElement& time : day.Children("WorkTime")) {
    const std::string_view from = time.Raw("Start");
    const std::string_view to = time.Raw("Finish");
    if (from.empty() || to.empty() || AddPeriod(from, to, periods, /*more=*/1)) continue;
    time.Fail(Quoted(from), " to ", Quoted(to), " is not a period of a day");
  }
  return periods;
}

class PmxmlFile final : public P6File {
 public:
  explicit PmxmlFile(const XmlFile& xml) : xml_(xml) {
    for (const PmxmlTable& table : kPmxmlTables) {
      const PmxmlFields& fields = fields_[table.name] = FieldsOf(table);
      pugi::xpath_node_set nodes = xml.root().node().select_nodes(table.xpath);
      nodes.sort();
      pugi::xml_node parent;
      std::string_view owner;
      for (const pugi::xpath_node& found : nodes) {
        if (std::exchange(parent, found.parent()) != found.parent())
          owner = parent.child_value("ObjectId");
        rows_[table.name].push_back(
            &all_rows_.emplace_back(xml.root().At(found.node()), fields, owner));
      }
    }
  }

  const absl::Status& status() const override { return xml_.status(); }

  StatedCalendar WorkingTimeOf(const Record& row) const override {
    StatedCalendar calendar;
    for (const XmlElement& day :
         ElementOf(row).Child("StandardWorkWeek").Children("StandardWorkHours")) {
      if (const std::optional<absl::Weekday> weekday = ParseWeekday(day.Raw("DayOfWeek"))) {
        calendar.week[(static_cast<int>(*weekday) + 1) % 7] = WorkTimesOf(day);
      } else {
        day.Refuse("DayOfWeek", "a day of the week");
      }
    }
    for (const XmlElement& day :
         ElementOf(row).Child("HolidayOrExceptions").Children("HolidayOrException")) {
      if (const auto date = day.Date("Date"))
        calendar.exceptions[absl::CivilDay(*date)] = WorkTimesOf(day);
    }
    return calendar;
  }

  Splice Removal(const Record& row) const override { return ElementOf(row).Removal(); }

  // Each goes after the last of its kind in its project, or else after the last activity there.
  std::vector<Splice> Additions(const std::vector<Cells>& tasks,
                                const std::vector<Cells>& links) const override {
    absl::flat_hash_map<std::string_view, const Record*> last;  // By project.
    std::vector<Splice> splices;
    for (const auto& [table, tag, rows] :
         {std::tuple("TASK", "Activity", &tasks), std::tuple("TASKPRED", "Relationship", &links)}) {
      for (const Record* row : Rows(table)) last[ElementOf(*row).owner()] = row;
      for (const Cells& cells : *rows) {
        const Splice before = Removal(*last.at(cells.at("proj_id")));
        splices.push_back({before.offset + before.removed, XmlOf(tag, fields_.at(table), cells)});
      }
    }
    return splices;
  }

 private:
  static const PmxmlRow& ElementOf(const Record& row) { return static_cast<const PmxmlRow&>(row); }

  // P6 lists an element's children by name.
  static std::string XmlOf(const char* tag, const PmxmlFields& fields, const Cells& cells) {
    std::map<std::string, std::string> children;
    for (const auto& [column, text] : cells) {
      const auto field = fields.find(column);
      if (field == fields.end() || text.empty()) continue;
      const auto* code = std::ranges::find(kPmxmlCodes, text, &PmxmlCode::second);
      const std::string& path = field->second.paths.front();
      children[path == "../ObjectId" ? "ProjectObjectId" : path] =
          field->second.is_code && code != kPmxmlCodes.end() ? code->first : text;
    }
    pugi::xml_document document;
    pugi::xml_node element = document.append_child(tag);
    for (const auto& [name, text] : children)
      element.append_child(name.c_str()).text() = text.c_str();
    std::ostringstream xml;
    element.print(xml << '\n', "", pugi::format_raw);
    return xml.str();
  }

  const XmlFile& xml_;
  std::map<std::string_view, PmxmlFields> fields_;  // By table.
  std::deque<PmxmlRow> all_rows_;
};

}  // namespace

std::unique_ptr<P6File> OpenPmxml(const XmlFile& xml) { return std::make_unique<PmxmlFile>(xml); }

}  // namespace ballast::planning
