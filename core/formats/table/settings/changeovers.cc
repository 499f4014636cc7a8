#include "core/formats/table/settings/changeovers.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "core/findings/errors.h"

namespace ballast::tables {
namespace {

class ChangeoverReader {
 public:
  explicit ChangeoverReader(OpenTasks& table) : table_(table) {}

  void Read() {
    std::vector<const Setting*> stated = table_.settings.Of(Setting::Kind::kChangeovers);
    if (stated.empty()) return;
    for (v1::Activity& activity : *table_.problem.mutable_activities()) {
      if (!activity.family().empty()) activity.set_family(Spelling(activity.family()));
    }
    if (spellings_.empty()) {
      table_.findings.Check(BadInput(stated.front()->place,
                                     ": changeovers need a column \"Family\"; say which it is",
                                     Cure{"columns", "", "family"}));
      return;
    }
    std::ranges::copy(table_.settings.Of(Setting::Kind::kInitialFamily),
                      std::back_inserter(stated));
    std::stable_partition(stated.begin(), stated.end(),
                          [&](const Setting* setting) { return IsScoped(*setting); });
    const bool had_unit = !table_.problem.time_unit().empty();
    for (const Setting* setting : stated)
      table_.findings.Check(At(setting->place, Apply(*setting)));
    if (!had_unit && !table_.problem.time_unit().empty()) {
      table_.findings.Check(BadInput(stated.front()->place, ": the changeovers are in ",
                                     table_.problem.time_unit(),
                                     ", but the durations have no unit; name theirs",
                                     CureBySetting("Unit=" + table_.problem.time_unit())));
    }
    CheckFamiliesAreListed();
  }

 private:
  // A machine has at most one of each.
  enum class Part : uint8_t { kMatrix, kDefault, kInitialFamily };

  const std::string& Spelling(const std::string& family) {
    return spellings_.emplace(Folded(family), family).first->second;
  }

  bool IsScoped(const Setting& setting) const {
    return !setting.scope.empty() &&
           (!setting.is_scope_guessed || table_.resources.Find(setting.scope[0]) != nullptr);
  }

  absl::StatusOr<std::vector<v1::Resource*>> MachinesFor(const Setting& setting, Part part) {
    std::vector<v1::Resource*> machines;
    if (IsScoped(setting)) {
      for (const std::string& name : setting.scope) {
        v1::Resource* machine = table_.resources.Find(name);
        if (machine == nullptr)
          return BadInput("there is no machine ", Quoted(name),
                          table_.resources.SuggestionFor(name));
        if (!own_.emplace(machine, part).second)
          return BadInput("it is given twice for ", Quoted(name));
        machines.push_back(machine);
      }
      return machines;
    }
    if (!own_.emplace(nullptr, part).second) {
      return BadInput(
          "it is given twice; name the machines of each, as in \"Changeovers (Saw; Lathe)\"");
    }
    if (!setting.scope.empty() && !IsOneOf(Keyword(setting.scope[0]), " from family families ")) {
      const std::string slip = table_.resources.SuggestionFor(setting.scope[0]);
      if (!slip.empty()) return BadInput("there is no machine ", Quoted(setting.scope[0]), slip);
      table_.findings.Note(kAssumed, setting.place, ": ", Quoted(setting.scope[0]),
                           " is no machine, so the matrix is for all");
    }
    for (v1::Resource& resource : *table_.problem.mutable_resources()) {
      const bool is_machine =
          resource.capacity() == 1 &&
          (!table_.resources.has_machines() || table_.resources.IsMachine(resource.id()));
      if (is_machine && !own_.contains({&resource, part})) machines.push_back(&resource);
    }
    if (machines.empty())
      table_.findings.Note(kLeftOut, setting.place, " is ignored, as no machine is left for it");
    return machines;
  }

  absl::Status Apply(const Setting& setting) {
    v1::Resource stated;
    Part part = Part::kMatrix;
    if (!setting.matrix.empty()) {
      BALLAST_RETURN_IF_ERROR(ReadMatrix(setting, stated));
    } else if (setting.values.size() != 1) {
      return BadInput("expected one value, or a matrix with a column and a row for each family");
    } else if (setting.kind == Setting::Kind::kInitialFamily) {
      part = Part::kInitialFamily;
      BALLAST_RETURN_IF_ERROR(CheckIdSize(setting.values[0]));
      stated.set_initial_family(Spelling(setting.values[0]));
    } else {
      part = Part::kDefault;
      BALLAST_ASSIGN_OR_RETURN(const TimeSpan time,
                               table_.times.ReadSpan(setting.values[0], setting.unit));
      stated.set_default_changeover(time.length);
    }
    BALLAST_ASSIGN_OR_RETURN(const auto machines, MachinesFor(setting, part));
    count_ += std::ssize(machines) * stated.changeovers_size();
    BALLAST_RETURN_IF_ERROR(CheckLimit(count_, table_.limits.max_links, "changeovers"));
    for (v1::Resource* machine : machines) machine->MergeFrom(stated);
    if (part == Part::kDefault) with_default_.insert(machines.begin(), machines.end());
    return absl::OkStatus();
  }

  // Each row is the family that goes first, and each column the one that follows.
  absl::Status ReadMatrix(const Setting& setting, v1::Resource& stated) {
    const Row& header = setting.matrix.front();
    std::set<std::pair<std::string, std::string>> pairs;
    for (size_t i = 1; i < setting.matrix.size(); ++i) {
      const Row& row = setting.matrix[i];
      const std::string& from = row.cells.front().text;
      for (size_t k = 1; k < row.cells.size(); ++k) {
        const std::string& cell = row.cells[k].text;
        const std::string& to = header[row.cells[k].column];
        if (SaysNone(cell) || (Folded(from) == Folded(to) && !GuessQuantity(cell))) continue;
        const absl::StatusOr<TimeSpan> time = table_.times.ReadSpan(cell, setting.unit);
        absl::Status status = to.empty() ? BadInput("the column has no family") : time.status();
        status.Update(CheckIdSize(from.size() > to.size() ? from : to));
        if (status.ok() && !pairs.emplace(Folded(from), Folded(to)).second)
          status = BadInput("it is given twice");
        if (!status.ok())
          return At(absl::StrCat("from ", Quoted(from), " to ", Quoted(to), " in row ", row.number),
                    status);
        v1::Resource::Changeover& changeover = *stated.add_changeovers();
        changeover.set_from(Spelling(from));
        changeover.set_to(Spelling(to));
        changeover.set_time(time->length);
      }
    }
    return absl::OkStatus();
  }

  // A family that a matrix lacks, as a misspelt one, would save its changeovers.
  void CheckFamiliesAreListed() {
    std::map<std::string_view, std::set<std::string>> families;  // By machine.
    for (const v1::Activity& activity : table_.problem.activities()) {
      for (const auto& demand : activity.demands())
        families[demand.first].insert(activity.family());
      for (const v1::Mode& mode : activity.modes()) {
        for (const auto& demand : mode.demands()) families[demand.first].insert(activity.family());
      }
    }
    for (const v1::Resource& machine : table_.problem.resources()) {
      std::set<std::string>& unlisted = families[machine.id()];
      unlisted.insert(machine.initial_family());
      unlisted.erase("");
      if (unlisted.size() < 2 || machine.changeovers().empty() || with_default_.contains(&machine))
        continue;
      for (const v1::Resource::Changeover& changeover : machine.changeovers()) {
        unlisted.erase(changeover.from());
        unlisted.erase(changeover.to());
      }
      if (unlisted.empty()) continue;
      table_.findings.Check(BadInput("the changeovers of ", Quoted(machine.id()), " do not list ",
                                     QuotedList({unlisted.begin(), unlisted.end()}),
                                     "; give a time for the families that they lack",
                                     CureBySetting("Changeover (" + machine.id() + ")=0")));
    }
  }

  OpenTasks& table_;
  std::map<std::string, std::string> spellings_;        // Of families, by their lower case.
  std::set<std::pair<const v1::Resource*, Part>> own_;  // Null stands for all machines.
  std::set<const v1::Resource*> with_default_;
  int64_t count_ = 0;
};

}  // namespace

void AddChangeovers(OpenTasks& table) { ChangeoverReader(table).Read(); }

}  // namespace ballast::tables
