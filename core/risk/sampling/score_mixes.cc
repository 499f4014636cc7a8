#include "core/risk/sampling/score_mixes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace ballast {
namespace {

// Factorising takes cubic time, so it is for more correlations than this among no more activities.
constexpr int kMostToFactorise = 512;

// A variance below this is a rounding of 0. Dropping it moves no correlation by more than its root.
constexpr double kNoVariance = 1e-10;

using Triangle = std::vector<std::vector<double>>;  // The lower one of a matrix, by rows.

// What the correlations add to the covariances of the scores of `tied`, which is in rising order.
Triangle SharedCovariances(const Problem& problem, std::span<const int> tied) {
  std::vector<size_t> places(problem.activity_count());
  Triangle covariances;
  for (const int i : tied) {
    places[i] = covariances.size();
    covariances.emplace_back(covariances.size() + 1);
  }
  for (const Correlation& group : problem.data().correlations) {
    for (const int i : group.activities) {
      for (const int j : group.activities) {
        if (j <= i) covariances[places[i]][places[j]] += group.coefficient;
      }
    }
  }
  return covariances;
}

// Cholesky's method, for a matrix that may be singular.
Triangle Factorised(Triangle matrix) {
  for (std::vector<double>& row : matrix) {
    for (size_t k = 0; k < row.size(); ++k) {
      const std::vector<double>& above = matrix[k];
      const double rest =
          row[k] - std::inner_product(above.begin(), above.end() - 1, row.begin(), 0.0);
      if (k + 1 < row.size()) {
        row[k] = above[k] > 0 ? rest / above[k] : 0;
      } else {
        row[k] = rest > kNoVariance ? std::sqrt(rest) : 0;
      }
    }
  }
  return matrix;
}

}  // namespace

ScoreMixes MixScores(const Problem& problem) {
  const std::vector<Correlation>& groups = problem.data().correlations;
  ScoreMixes mixes{static_cast<int>(groups.size()),
                   std::vector<ScoreMixes::Mix>(problem.activity_count())};
  std::vector<double> own_variances(problem.activity_count(), 1);
  size_t loading_count = 0;
  for (int c = 0; c < std::ssize(groups); ++c) {
    for (const int i : groups[c].activities) {
      own_variances[i] -= groups[c].coefficient;
      mixes.by_activity[i].loadings.push_back(
          {c, static_cast<float>(std::sqrt(groups[c].coefficient))});
      ++loading_count;
    }
  }
  std::vector<int> tied;
  for (int i = 0; i < problem.activity_count(); ++i) {
    mixes.by_activity[i].own_weight =
        static_cast<float>(std::sqrt(std::max(0.0, own_variances[i])));
    if (!mixes.by_activity[i].loadings.empty()) tied.push_back(i);
  }
  if (mixes.shared_count <= kMostToFactorise || std::ssize(tied) > kMostToFactorise ||
      tied.size() * tied.size() / 2 > loading_count) {
    return mixes;
  }

  mixes.shared_count = static_cast<int>(tied.size());
  for (const std::vector<double>& weights : Factorised(SharedCovariances(problem, tied))) {
    std::vector<ScoreMixes::Loading> loadings;
    loadings.reserve(weights.size());
    for (int k = 0; k < std::ssize(weights); ++k)
      loadings.push_back({k, static_cast<float>(weights[k])});
    mixes.by_activity[tied[weights.size() - 1]].loadings = std::move(loadings);
  }
  return mixes;
}

}  // namespace ballast
