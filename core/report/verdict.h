// What a result comes to, in sentences that the summary and the report share.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/report/fact.h"
#include "core/report/narrator.h"
#include "core/report/waits.h"

namespace ballast::report {

// The outcome in one sentence.
std::string Answer(const Narrator& narrator);

// How many due dates cannot be promised, and the expected tardiness. Nothing if none is ahead.
std::optional<Fact> DueDateFact(const Narrator& narrator);

// The chance of the deadline, the spread of the finish, and any lag risk. The result has a
// forecast.
std::vector<Fact> ForecastFacts(const Narrator& narrator);

// Those, and what else qualifies the answer, the most important first.
std::vector<Fact> PlanFacts(const Narrator& narrator, const AddedRules& added);

// What only an analyst asks: how good the plan is, and how it was found.
std::vector<Fact> RunFacts(const Narrator& narrator, const AddedRules& added);

std::vector<Fact> WarningFacts(const v1::Result& result, bool with_those_of_file);

}  // namespace ballast::report
