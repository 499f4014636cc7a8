#include "core/report/levelling.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/report/numbers.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

// Of the objective. Two short searches can differ by this much.
constexpr double kLeastShareToTell = 0.001;

// Without sampling there is only rounding to allow for.
bool MovesFinish(const Narrator& narrator, const v1::LevellingStudy::Saving& saving) {
  return saving.makespan() > (narrator.is_certain() ? 1e-6 : kLeastShareToTell) * narrator.span();
}

// "3 days", or nothing if it is too small to tell from none.
std::string Describe(const Narrator& narrator, const v1::LevellingStudy::Saving& saving) {
  const v1::Result& result = narrator.result();
  if (result.options().objective() == v1::OBJECTIVE_TARDINESS && saving.has_tardiness()) {
    return saving.tardiness() > kLeastShareToTell * result.expected_tardiness()
               ? narrator.times().Elapsed(saving.tardiness()) + " of tardiness"
               : "";
  }
  return MovesFinish(narrator, saving) ? narrator.times().Elapsed(saving.makespan()) : "";
}

// "Masons (MS, limit 10)".
std::string NameWithLimit(const Narrator& narrator, const std::string& id) {
  const std::string name = narrator.ResourceName(id);
  return absl::StrCat(name, " (", name == id ? "" : id + ", ", "limit ",
                      narrator.Units(id, MostUnitsOf(narrator.FindResource(id))), ")");
}

}  // namespace

std::string FinishWithoutLimits(const Narrator& narrator) {
  const v1::Result& result = narrator.result();
  const v1::LevellingStudy::Saving& cost = result.levelling().cost();
  const std::string finish = narrator.times().By(EstimatedFinish(result) - cost.makespan());
  if (!MovesFinish(narrator, cost) || finish == narrator.times().By(result.robust_makespan()))
    return "";
  return absl::StrCat("Without resource limits, the work would finish ", finish, ".");
}

Fact LevellingFact(const Narrator& narrator) {
  const v1::LevellingStudy& study = narrator.result().levelling();
  const std::string subject =
      "Keeping within the limits of " +
      FormatCount(narrator.problem().resources_size(), "resource", "resources");
  const std::string cost = Describe(narrator, study.cost());
  if (study.has_cost() && cost.empty()) return {"Levelling", subject + " costs nothing."};

  std::vector<std::string> names;
  std::vector<std::string> savings;
  std::vector<std::string> without_saving;
  for (const v1::LevellingStudy::Bottleneck& bottleneck : study.bottlenecks()) {
    const std::string& id = bottleneck.resource();
    names.push_back(NameWithLimit(narrator, id));
    if (!bottleneck.has_one_more_unit()) continue;
    const std::string saving = Describe(narrator, bottleneck.one_more_unit());
    saving.empty() ? without_saving.push_back(id)
                   : savings.push_back(absl::StrCat(saving, " for ", id));
  }
  Fact fact{"Levelling", cost.empty() ? "There was no time to measure what the limits cost."
                                      : absl::StrCat(subject, " costs about ", cost, ".")};
  absl::StrAppend(&fact.text, " Work waits most for ", absl::StrJoin(names, ", then "), ".");
  if (!savings.empty())
    absl::StrAppend(&fact.text, " One more unit would save at least ", absl::StrJoin(savings, "; "),
                    ".");
  if (!without_saving.empty()) {
    absl::StrAppend(&fact.text, " No saving was found from one more unit of ",
                    absl::StrJoin(without_saving, " or "), ".");
  }
  if (savings.empty() && without_saving.empty()) return fact;
  fact.text += " A full search with more units may save more.";
  fact.cures = {{"capacities"}};
  return fact;
}

}  // namespace ballast::report
