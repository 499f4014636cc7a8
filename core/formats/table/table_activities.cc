#include "core/formats/table/table_activities.h"

#include <algorithm>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/findings/errors.h"
#include "google/protobuf/util/message_differencer.h"

namespace ballast::tables {
namespace {

absl::StatusOr<v1::Activity::OnBreak> ReadOnBreak(const std::string& cell) {
  const std::string word = Keyword(cell);
  if (word == "pause") return v1::Activity::ON_BREAK_PAUSE;
  if (word == "runthrough") return v1::Activity::ON_BREAK_RUN_THROUGH;
  if (word == "avoid") return v1::Activity::ON_BREAK_AVOID;
  return BadInput("expected pause, run through or avoid, but found ", Quoted(cell));
}

// Adds to `activity` what one of its choices says of it as a whole.
absl::Status MergeChoice(const v1::Activity& choice, v1::Activity& activity) {
  v1::Activity choice_first = choice;
  choice_first.MergeFrom(activity);
  activity.MergeFrom(choice);
  if (google::protobuf::util::MessageDifferencer::Equals(choice_first, activity))
    return absl::OkStatus();
  return BadInput(
      "it is a choice for the same step as an earlier row, but gives it other dates, or another ",
      "weight, family or calendar");
}

// An order's due date and weight are its last step's, and its family is every step's. Where the
// steps' own differ, each keeps its own.
void ShareWithinOrder(std::span<v1::Activity* const> steps) {
  std::set<double> dues;
  std::set<double> weights;
  std::set<std::string> families;
  for (const v1::Activity* step : steps) {
    if (step->has_due()) dues.insert(step->due());
    if (step->has_weight()) weights.insert(step->weight());
    if (!step->family().empty()) families.insert(step->family());
  }
  for (v1::Activity* step : steps) {
    if (families.size() == 1) step->set_family(*families.begin());
    if (dues.size() == 1) step == steps.back() ? step->set_due(*dues.begin()) : step->clear_due();
    if (weights.size() == 1)
      step->has_due() ? step->set_weight(*weights.begin()) : step->clear_weight();
  }
}

// What one row says, and the machines that it says it of.
struct Way {
  const Row* row;
  v1::Activity stated;
  std::vector<std::string> machines;
  bool is_sound = true;  // Whether its times were read without an error.
};

class ActivityAdder {
 public:
  ActivityAdder(OpenTasks& table, RowTimes& times) : table_(table), times_(times) {}

  void Add(const std::vector<RowGroup>& groups) {
    std::vector<v1::Activity*> steps;
    for (size_t i = 0; i < groups.size(); ++i) {
      const RowGroup& group = groups[i];
      v1::Activity& activity = *table_.problem.add_activities();
      if (steps.empty()) pieces_.reset();
      std::vector<Way> ways;
      for (const Row* row : group.ways) {
        if (IsOneOf(Keyword((*row)[table_.columns[Role::kActive]]), " no n false 0 ")) {
          table_.findings.NoteOf(*row, kAssumed, "inactive, so only its links count");
        } else {
          ways.push_back(ReadWay(*row));
        }
      }
      if (ways.size() == 1 && ways[0].machines.size() <= 1) {
        activity = std::move(ways[0].stated);
        for (const std::string& machine : ways[0].machines)
          activity.mutable_demands()->insert({machine, 1});
      } else {
        AddModes(std::move(ways), activity);
      }
      activity.set_id(group.id);
      activity.set_name(group.name);
      if (group.order.empty()) continue;
      (*activity.mutable_labels())["order"] = group.order;
      steps.push_back(&activity);
      if (i + 1 == groups.size() || groups[i + 1].order != group.order)
        ShareWithinOrder(std::exchange(steps, {}));
    }
  }

 private:
  Way ReadWay(const Row& row) {
    Way way{.row = &row, .machines = table_.resources.ReadMachines(row)};
    ReadWords(row, way.stated);
    const std::string& calendar = way.stated.calendar();
    const std::string& worker =
        calendar.empty() && !way.machines.empty() ? way.machines[0] : calendar;
    way.is_sound =
        times_.Read(row, table_.calendars.LengthsFor(worker), ReadPieces(row), way.stated);
    if (way.is_sound && !way.stated.has_duration()) {
      table_.findings.NoteOf(row, kAssumed, "with no duration, it is a milestone");
    }
    if (row.cells.size() == 2 && ParseSetting(row) &&
        IsOneOf(Keyword(row.cells[0].text), " now deadline ")) {
      table_.findings.Doubt(row, "it may be a setting, or work",
                            {Keyword(row.cells[0].text), "work"});
    }
    table_.resources.ReadDemands(row, way.stated);
    if (way.is_sound && !way.stated.has_duration() &&
        (!way.machines.empty() || !way.stated.demands().empty())) {
      table_.findings.Doubt(
          row,
          "it needs resources but has no duration, so it may be work that takes no time, "
          "or lack an estimate",
          {"work", "ignore"});
    }
    return way;
  }

  double ReadPieces(const Row& row) {
    if (!table_.columns.Has(Role::kQuantity)) return 1;
    if (const int column = table_.columns[Role::kQuantity]; !SaysNotApplicable(row[column])) {
      std::string_view count = row[column];
      const std::string_view last_word = count.substr(count.find_last_of("0123456789") + 1);
      if (IsOneOf(Keyword(last_word), " ea each pc pcs pieces off units "))
        count.remove_suffix(last_word.size());
      const absl::StatusOr<double> pieces = table_.times.numbers().ReadNumber(count);
      table_.findings.Check(row, column, pieces.status());
      pieces_ = pieces.value_or(1);
    }
    if (!pieces_)
      table_.findings.Doubt(row, "it has no quantity, so it may be work for one piece, or for none",
                            {"work", "ignore"});
    return pieces_.value_or(1) / table_.columns.Meaning(table_.columns.middle()).pieces.value_or(1);
  }

  void ReadWords(const Row& row, v1::Activity& activity) {
    const auto read = [&](Role role, const auto& set) {
      const std::string& cell = row[table_.columns[role]];
      if (!SaysNotApplicable(cell)) table_.findings.Check(row, table_.columns[role], set(cell));
    };
    read(Role::kFamily, [&](const std::string& cell) {
      activity.set_family(cell);
      return CheckIdSize(cell);
    });
    read(Role::kWeight, [&](const std::string& cell) {
      const absl::StatusOr<double> weight = table_.times.numbers().ReadNumber(cell);
      activity.set_weight(weight.value_or(1));
      return weight.status();
    });
    read(Role::kOnBreak, [&](const std::string& cell) {
      const absl::StatusOr<v1::Activity::OnBreak> on_break = ReadOnBreak(cell);
      activity.set_on_break(on_break.value_or(v1::Activity::ON_BREAK_UNSPECIFIED));
      return on_break.status();
    });
    read(Role::kCalendar, [&](const std::string& cell) {
      activity.set_calendar(table_.calendars.IdFor(cell));
      if (!activity.calendar().empty()) return absl::OkStatus();
      return BadInput("there is no calendar ", Quoted(cell), "; give its days and hours",
                      CureBySetting("Working week (" + cell + ")=Mon-Sat,07:00-17:00"));
    });
  }

  void AddModes(std::vector<Way> ways, v1::Activity& activity) {
    std::set<std::string> ids;
    for (Way& way : ways) {
      v1::Mode base;
      if (way.stated.has_duration()) base.mutable_duration()->Swap(way.stated.mutable_duration());
      base.mutable_demands()->swap(*way.stated.mutable_demands());
      way.stated.clear_duration();
      if (way.is_sound && !base.has_duration()) {
        table_.findings.Check(*way.row, BadInput("a choice of a machine needs its duration"));
      }

      // Where the choices are in a column of resources, they are known by those.
      std::vector<std::string> modes = way.machines;
      if (modes.empty()) {
        std::set<std::string> demanded;
        for (const auto& demand : base.demands()) demanded.insert(demand.first);
        modes = {demanded.empty() ? "none" : absl::StrJoin(demanded, "+")};
      }
      for (const std::string& id : modes) {
        if (!ids.insert(id).second) {
          table_.findings.Check(*way.row, BadInput("its step is already listed for ", Quoted(id),
                                                   "; each step of an order needs its own number"));
        }
        v1::Mode& mode = *activity.add_modes() = base;
        mode.set_id(id);
        if (!way.machines.empty()) mode.mutable_demands()->insert({id, 1});
      }
      SetActualMode(way, modes, activity);
    }
    v1::Activity whole;
    for (const Way& way : ways) table_.findings.Check(*way.row, MergeChoice(way.stated, whole));
    activity.MergeFrom(whole);
    const auto is_actual = [&](const v1::Mode& mode) {
      return mode.id() == activity.actual_mode();
    };
    if (activity.has_actual_start() && std::ranges::none_of(activity.modes(), is_actual)) {
      table_.findings.Check(
          *ways.front().row,
          BadInput("it has started, but on which of its machines? Give the actual start only in ",
                   "that machine's row, or name it in a column \"Actual machine\""));
    }
  }

  void SetActualMode(const Way& way, const std::vector<std::string>& modes,
                     v1::Activity& activity) {
    if (!way.stated.has_actual_start()) return;
    const std::string& named = (*way.row)[table_.columns[Role::kActualMachine]];
    if (!named.empty()) {
      const v1::Resource* machine = table_.resources.Find(named);
      activity.set_actual_mode(machine != nullptr ? machine->id() : named);
    } else {
      // No mode has this id, so a second claim leaves the question open.
      activity.set_actual_mode(modes.size() == 1 && activity.actual_mode().empty() ? modes[0]
                                                                                   : "\n");
    }
  }

  OpenTasks& table_;
  RowTimes& times_;
  std::optional<double> pieces_;  // The quantity last given for the order being read.
};

}  // namespace

void AddActivities(const std::vector<RowGroup>& groups, RowTimes& times, OpenTasks& table) {
  ActivityAdder(table, times).Add(groups);
}

}  // namespace ballast::tables
