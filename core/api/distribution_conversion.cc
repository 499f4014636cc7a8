#include "core/api/distribution_conversion.h"

#include <algorithm>
#include <initializer_list>
#include <limits>

#include "absl/strings/str_cat.h"

namespace ballast {
namespace {

struct Parameter {
  const char* name;
  double value;
};

void CheckScale(double largest, const FieldPath& field, Findings& findings) {
  if (largest > 0 && largest < kSmallestDuration) {
    findings.Error(field, absl::StrCat("is too short to simulate: a duration is 0 or at least ",
                                       kSmallestDuration));
  }
}

// Returns whether each parameter is a valid time.
bool CheckParameters(std::initializer_list<Parameter> parameters, const FieldPath& field,
                     Findings& findings) {
  bool valid = true;
  double largest = 0;
  for (const Parameter& parameter : parameters) {
    valid &= findings.CheckTime(field + "." + parameter.name, parameter.value);
    largest = std::max(largest, parameter.value);
  }
  if (valid) CheckScale(largest, field, findings);
  return valid;
}

void CheckRising(std::initializer_list<Parameter> parameters, const FieldPath& field,
                 Findings& findings) {
  if (!CheckParameters(parameters, field, findings)) return;
  const Parameter* low =
      std::ranges::adjacent_find(parameters, std::ranges::greater(), &Parameter::value);
  if (low == parameters.end()) return;
  findings.Error(field, absl::StrCat(low->name, " ", low->value, " is above ", low[1].name, " ",
                                     low[1].value));
}

void CheckThreePoint(const v1::Distribution::ThreePoint& points, const FieldPath& field,
                     Findings& findings) {
  CheckRising({{"min", points.min()}, {"mode", points.mode()}, {"max", points.max()}}, field,
              findings);
}

void CheckNormal(const v1::Distribution::Normal& normal, const FieldPath& field,
                 Findings& findings) {
  if (CheckParameters({{"mean", normal.mean()}, {"stddev", normal.stddev()}}, field, findings) &&
      normal.stddev() > normal.mean()) {
    findings.Warning(field, kAssumed,
                     "more than 15% of its draws are below 0 and count as 0, which raises its "
                     "mean; a lognormal may fit better");
  }
}

void CheckLognormal(const v1::Distribution::Lognormal& lognormal, const FieldPath& field,
                    Findings& findings) {
  findings.CheckRange(field + ".mean", lognormal.mean(), kSmallestDuration, kLargestTime);
  findings.CheckTime(field + ".stddev", lognormal.stddev());
}

void CheckDiscrete(const v1::Distribution::Discrete& discrete, const FieldPath& field,
                   Findings& findings) {
  constexpr double kLargestWeight = 1e15;
  if (discrete.values().empty()) return findings.Error(field + ".values", "needs a value");
  for (int i = 0; i < discrete.values_size(); ++i) {
    if (!findings.CheckTime(Element(field + ".values", i), discrete.values(i))) return;
  }
  CheckScale(std::ranges::max(discrete.values()), field, findings);

  const FieldPath weights = field + ".weights";
  if (discrete.weights().empty()) return;
  if (discrete.weights_size() != discrete.values_size()) {
    return findings.Error(weights,
                          absl::StrCat("there are ", discrete.weights_size(), " weights for ",
                                       discrete.values_size(), " values"));
  }
  for (int i = 0; i < discrete.weights_size(); ++i) {
    if (!findings.CheckRange(Element(weights, i), discrete.weights(i), 0, kLargestWeight)) return;
  }
  if (std::ranges::max(discrete.weights()) < std::numeric_limits<double>::min()) {
    findings.Error(weights, "must not all be 0");
  }
}

Shape ToShape(const v1::Distribution& stated) {
  switch (stated.kind_case()) {
    case v1::Distribution::kNormal:
      return Normal{stated.normal().mean(), stated.normal().stddev()};
    case v1::Distribution::kLognormal:
      return Lognormal{stated.lognormal().mean(), stated.lognormal().stddev()};
    case v1::Distribution::kUniform:
      return Uniform{stated.uniform().min(), stated.uniform().max()};
    case v1::Distribution::kTriangular:
      return Triangular{stated.triangular().min(), stated.triangular().mode(),
                        stated.triangular().max()};
    case v1::Distribution::kPert:
      return Pert{stated.pert().min(), stated.pert().mode(), stated.pert().max()};
    case v1::Distribution::kDiscrete:
      return Discrete{{stated.discrete().values().begin(), stated.discrete().values().end()},
                      {stated.discrete().weights().begin(), stated.discrete().weights().end()}};
    case v1::Distribution::kFixed:
    case v1::Distribution::KIND_NOT_SET:
      break;
  }
  return Fixed{stated.fixed()};
}

}  // namespace

void CheckDistribution(const v1::Distribution& stated, const FieldPath& field, Findings& findings) {
  switch (stated.kind_case()) {
    case v1::Distribution::kFixed:
      CheckParameters({{"fixed", stated.fixed()}}, field, findings);
      return;
    case v1::Distribution::kNormal:
      return CheckNormal(stated.normal(), field + ".normal", findings);
    case v1::Distribution::kLognormal:
      return CheckLognormal(stated.lognormal(), field + ".lognormal", findings);
    case v1::Distribution::kUniform:
      return CheckRising({{"min", stated.uniform().min()}, {"max", stated.uniform().max()}},
                         field + ".uniform", findings);
    case v1::Distribution::kTriangular:
      return CheckThreePoint(stated.triangular(), field + ".triangular", findings);
    case v1::Distribution::kPert:
      return CheckThreePoint(stated.pert(), field + ".pert", findings);
    case v1::Distribution::kDiscrete:
      return CheckDiscrete(stated.discrete(), field + ".discrete", findings);
    case v1::Distribution::KIND_NOT_SET:
      return;
  }
}

Distribution ToDistribution(const v1::Distribution& stated) {
  return Distribution(ToShape(stated));
}

}  // namespace ballast
