#include "core/wording/wording.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/wording/lists.h"
#include "core/wording/times.h"

namespace ballast {
namespace {

using Namer = std::string (*)(const Problem&, int);

std::string IdOf(const Problem& problem, int activity) {
  return QuotedId(problem.activity(activity).id);
}

std::string ResourceId(const Problem& problem, int resource) {
  return QuotedId(problem.data().resources[resource].id);
}

std::string Happens(const Problem& problem, Event event, Namer name) {
  return name(problem, event.activity) + (event.end == End::kStart ? " starts" : " finishes");
}

std::string LinkTag(const Problem& problem, const Lag& lag) {
  const std::string& id = problem.data().links[lag.source].id;
  return id.empty() ? "" : absl::StrCat(" (link ", QuotedId(id), ")");
}

// The user's own number, which `lag.gap` may differ from by some instants.
double AsStated(const Problem& problem, const Lag& lag) {
  switch (lag.kind) {
    case Lag::Kind::kMinLag:
      return problem.data().links[lag.source].min_lag;
    case Lag::Kind::kMaxLag:
      return problem.data().links[lag.source].max_lag.value_or(0);
    case Lag::Kind::kEarliestStart:
      return lag.gap;
    case Lag::Kind::kLatestStart:
      return problem.activity(lag.source).latest_start.value_or(0);
    case Lag::Kind::kLatestFinish:
      break;
  }
  return problem.activity(lag.source).latest_finish.value_or(0);
}

// `the maximum lag from "a" to "b"`.
std::string NameOfLag(const Problem& problem, const Lag& lag) {
  switch (lag.kind) {
    case Lag::Kind::kEarliestStart:
      return "the earliest start of " + NameOf(problem, lag.source);
    case Lag::Kind::kLatestStart:
      return "the latest start of " + NameOf(problem, lag.source);
    case Lag::Kind::kLatestFinish:
      return "the latest finish of " + NameOf(problem, lag.source);
    case Lag::Kind::kMinLag:
    case Lag::Kind::kMaxLag:
      break;
  }
  const Link& link = problem.data().links[lag.source];
  return absl::StrCat(lag.kind == Lag::Kind::kMinLag ? "the minimum" : "the maximum", " lag from ",
                      NameOf(problem, link.from.activity), " to ",
                      NameOf(problem, link.to.activity), LinkTag(problem, lag));
}

std::string Requirement(const Problem& problem, const Lag& lag, Namer name) {
  const auto must = [&](Event event) {
    return name(problem, event.activity) +
           (event.end == End::kStart ? " must start " : " must finish ");
  };
  const double stated = AsStated(problem, lag);
  if (lag.from.activity == kOrigin) {
    return absl::StrCat(must(lag.to), "at ", DescribeTime(problem, stated), " or later");
  }
  if (lag.to.activity == kOrigin) {
    const std::optional<int> leaving = problem.LeavingResource(lag);
    return must(lag.from) + "by " + DescribeTime(problem, stated) +
           (leaving ? ", after which there is never enough of " + ResourceId(problem, *leaving)
                    : "");
  }
  const double gap = lag.kind == Lag::Kind::kMinLag ? stated : -stated;
  const std::string length = DescribeLength(problem, std::abs(gap), lag.calendar);
  std::string text;
  if (gap > 0) {
    text = must(lag.to) + "at least " + length + " after " + Happens(problem, lag.from, name);
  } else if (gap < 0) {
    text = must(lag.from) + "at most " + length + " after " + Happens(problem, lag.to, name);
  } else {
    text = must(lag.from) + "by the time " + Happens(problem, lag.to, name);
  }
  return text + LinkTag(problem, lag);
}

// The value of a remedy is typed back into the problem, so it is rounded the way that relaxes the
// limit: to a second, or else to six digits.
double Rounded(const Problem& problem, const Lag& lag, double value) {
  constexpr double kNoise = 1e-4;  // Of the last digit.
  if (value == 0) return 0;
  const bool is_date = lag.is_date() && problem.data().dating;
  const double digits =
      is_date ? problem.data().dating->unit_seconds
              : std::max(1.0, std::pow(10, 5 - std::floor(std::log10(std::abs(value)))));
  return (value > AsStated(problem, lag) ? std::ceil(value * digits - kNoise)
                                         : std::floor(value * digits + kNoise)) /
         digits;
}

}  // namespace

double StatedValue(Lag::Kind kind, double gap) {
  return kind == Lag::Kind::kMinLag || kind == Lag::Kind::kEarliestStart ? gap : 0 - gap;
}

std::vector<int> LinksAmong(const Problem& problem, std::span<const int> lags) {
  std::vector<int> links;
  for (const int k : lags) {
    const Lag& lag = problem.lags()[k];
    if (!lag.is_date() && (links.empty() || links.back() != lag.source)) {
      links.push_back(lag.source);
    }
  }
  return links;
}

std::string QuotedId(const std::string& id) { return absl::StrCat("\"", id, "\""); }

std::string NameOf(const Problem& problem, int activity) {
  const Activity& named = problem.activity(activity);
  if (named.name.empty() || named.name == named.id) return QuotedId(named.id);
  return absl::StrCat(QuotedId(named.id), " (", named.name, ")");
}

std::string ListActivities(const Problem& problem, std::span<const int> activities) {
  return ListWords(activities, [&](int i) { return NameOf(problem, i); });
}

std::vector<std::string> IdsOf(const Problem& problem, std::span<const int> activities) {
  std::vector<std::string> ids;
  for (const int i : std::set(activities.begin(), activities.end())) {
    if (i != kOrigin) ids.push_back(problem.activity(i).id);
  }
  return ids;
}

std::string DescribeUnits(const Problem& problem, int resource, int64_t units) {
  return absl::StrFormat(
      "%.15g", static_cast<double>(units) / problem.data().resources[resource].unit_scale);
}

std::string ListResources(const Problem& problem, std::span<const int> resources) {
  return ListWords(resources, [&](int r) { return ResourceId(problem, r); });
}

std::string ListEdges(const Problem& problem, std::span<const Edge> edges) {
  return ListWords(edges, [&](const Edge& edge) {
    const std::string first =
        edge.predecessor == kOrigin
            ? "a changeover"
            : (edge.end == End::kStart ? "the start of " : "") + IdOf(problem, edge.predecessor);
    return first + " before " + IdOf(problem, edge.successor);
  });
}

std::string ListHolds(const Problem& problem, std::span<const int> activities,
                      std::span<const int> resources) {
  std::vector<std::pair<int, Hold>> holds;
  for (const int i : activities) {
    for (const Hold& hold : problem.activity(i).holds) {
      if (std::ranges::count(resources, hold.resource) > 0) holds.emplace_back(i, hold);
    }
  }
  return ListClauses(holds, [&](const std::pair<int, Hold>& held) {
    return absl::StrCat(IdOf(problem, held.first), " keeps ",
                        ResourceId(problem, held.second.resource), " until ",
                        Happens(problem, held.second.until, IdOf));
  });
}

std::string DescribeLag(const Problem& problem, const Lag& lag) {
  return Requirement(problem, lag, NameOf);
}

std::string ListLags(const Problem& problem, std::span<const int> lags) {
  return ListClauses(lags, [&](int k) { return Requirement(problem, problem.lags()[k], IdOf); });
}

std::string DescribeChangeover(const Problem& problem, int resource, int first, int second) {
  return absl::StrCat(
      ResourceId(problem, resource), " needs a changeover of ",
      DescribeLength(problem, problem.Changeover(resource, first, second),
                     problem.data().resources[resource].calendar),
      first == kOrigin ? " before " : " between " + NameOf(problem, first) + " and ",
      NameOf(problem, second));
}

std::string DescribeRemedy(const Problem& problem, const Conflict::CapacityRemedy& remedy) {
  return absl::StrCat(
      "Raise the capacity of ", ResourceId(problem, remedy.resource), " by ",
      DescribeUnits(problem, remedy.resource, remedy.capacity - problem.capacity(remedy.resource)),
      ", to ", DescribeUnits(problem, remedy.resource, remedy.capacity), ".");
}

std::string DescribeRemedy(const Problem& problem, const Conflict::LagRemedy& remedy) {
  const Lag& lag = problem.lags()[remedy.lag];
  const double value = Rounded(problem, lag, remedy.value);
  if (const std::optional<int> leaving = problem.LeavingResource(lag)) {
    return absl::StrCat("Keep ", ResourceId(problem, *leaving), " for ",
                        NameOf(problem, lag.source), " until ", DescribeTime(problem, value), ".");
  }
  const double change = value - AsStated(problem, lag);
  if (lag.is_date() && problem.data().dating) {
    return absl::StrCat("Move ", NameOfLag(problem, lag), " to ", DescribeTime(problem, value),
                        ".");
  }
  return absl::StrCat(
      change > 0 ? "Raise " : "Lower ", NameOfLag(problem, lag), " by ", std::abs(change), ", to ",
      lag.is_date() ? DescribeTime(problem, value) : DescribeLength(problem, value, lag.calendar),
      ".");
}

}  // namespace ballast
