#include "core/search/flow/repairer.h"

#include <algorithm>
#include <utility>

#include "core/base/infinity.h"

namespace ballast {
namespace {

constexpr int kNoResource = -1;

}  // namespace

Repairer::Repairer(const Traits& traits, Deadline deadline)
    : traits_(traits),
      deadline_(std::move(deadline)),
      network_(traits.problem()),
      loads_(traits.problem().resource_count()) {}

void Repairer::ListTenures() {
  modes_ = traits_.problem().Modes();
  tenures_.clear();
  order_.clear();
  for (const int i : traits_.contenders()) {
    for (const Claim& claim : traits_.claims(i)) {
      if (tenures_.empty() || tenures_.back().activity != i ||
          tenures_.back().release != claim.release) {
        tenures_.push_back({i, claim.release, {&claim, 0}});
      }
      std::span<const Claim>& claims = tenures_.back().claims;
      claims = {claims.data(), claims.size() + 1};
    }
  }
  for (const Tenure& tenure : tenures_) order_.push_back(&tenure);
}

bool Repairer::Begin(std::span<const double> durations, std::span<const Edge> edges) {
  if (tenures_.empty() || modes_ != traits_.problem().Modes()) ListTenures();
  forced_.clear();
  posted_.clear();
  lengths_.assign(durations.begin(), durations.end());
  return network_.Reset(durations, edges);
}

std::span<const double> Repairer::Lengths() {
  if (traits_.problem().uses(kCalendars)) {
    for (int i = 0; i < std::ssize(lengths_); ++i) lengths_[i] = network_.finish(i) - starts()[i];
  }
  return lengths_;
}

bool Repairer::Force(const Edge& edge, Random& random) {
  for (int removals = 0; !network_.Post(edge); ++removals) {
    removable_.clear();
    for (const Edge& obstacle : network_.obstacles()) {
      if (std::ranges::find(forced_, obstacle) == forced_.end()) removable_.push_back(obstacle);
    }
    // A job that deadlocks is moved further, before it may upset the others.
    const auto is_given = [&](const Edge& old) { return std::ranges::count(posted_, old) == 0; };
    if (has_holds() && !std::ranges::all_of(removable_, is_given))
      std::erase_if(removable_, is_given);
    if (removable_.empty() || removals == traits_.tuning().repairs.most_removals) return false;
    if (!network_.Remove(random.Pick(removable_))) return false;
  }
  forced_.push_back(edge);
  return true;
}

bool Repairer::Resolve(std::span<const double> favours, double limit, Random& random) {
  const int most_dead_ends = has_holds() ? traits_.tuning().repairs.most_dead_ends_with_holds
                                         : traits_.tuning().repairs.most_dead_ends;
  double sound_until = -kInfinity;
  for (int posts = 1, dead_ends = 0;; ++posts) {
    if (sound_until == -kInfinity) {
      const auto tails = network_.ComputeTails();
      tails_.assign(tails.begin(), tails.end());
      std::ranges::sort(order_, {},
                        [&](const Tenure* tenure) { return starts()[tenure->activity]; });
    }
    int resource = FindOverload(sound_until);
    if (resource == kNoResource) resource = FindShortChangeover();
    if (resource == kNoResource) return network_.Makespan() <= limit;
    if (posts % 64 == 0 && deadline_.Expired()) return false;
    ListChoices(resource, favours, limit);
    if (PostBestChoice()) {
      sound_until = network_.changed_from();
      SortByStart();
      continue;
    }
    if (++dead_ends > most_dead_ends) return false;
    const auto force = [&](const Choice& choice) { return Force(choice.edge, random); };
    if (std::ranges::none_of(choices_, force)) return false;
    sound_until = -kInfinity;
  }
}

// An insertion sort, since a post moves few activities past one another.
void Repairer::SortByStart() {
  const auto starts = network_.starts();
  for (size_t k = 1; k < order_.size(); ++k) {
    const Tenure* tenure = order_[k];
    size_t place = k;
    for (; place > 0 && starts[order_[place - 1]->activity] > starts[tenure->activity]; --place) {
      order_[place] = order_[place - 1];
    }
    order_[place] = tenure;
  }
}

// One that ends with a start lasts just past it, since no other can step in at that very instant.
inline double Repairer::EndOf(const Tenure& tenure) const {
  const double time = network_.time(tenure.release);
  return tenure.release.end == End::kFinish ? time : time + traits_.problem().instant() / 2;
}

inline void Repairer::GiveBack(const Tenure& tenure) {
  for (const Claim& claim : tenure.claims) loads_[claim.resource] -= claim.units;
}

int Repairer::FindOverload(double from_time) {
  const double tolerance = traits_.problem().tolerance();
  running_.clear();
  std::ranges::fill(loads_, 0);
  for (const Tenure* next : order_) {
    if (EndOf(*next) <= from_time) continue;
    const double now = network_.starts()[next->activity] + tolerance;
    std::erase_if(running_, [&](const Tenure* tenure) {
      const bool is_over = EndOf(*tenure) <= now || tenure->release == StartOf(next->activity);
      if (is_over) GiveBack(*tenure);
      return is_over;
    });
    running_.push_back(next);
    int overloaded = kNoResource;
    for (const Claim& claim : next->claims) {
      const int r = claim.resource;
      if ((loads_[r] += claim.units) > traits_.capacity(r)) overloaded = r;
    }
    if (overloaded != kNoResource) return overloaded;
  }
  return kNoResource;
}

int Repairer::FindShortChangeover() {
  const Problem& problem = traits_.problem();
  if (!problem.uses(kChangeovers)) return kNoResource;
  last_users_.assign(problem.resource_count(), nullptr);
  for (const Tenure* next : order_) {
    for (const Claim& claim : next->claims) {
      const Tenure* last = std::exchange(last_users_[claim.resource], next);
      if (last == nullptr) continue;
      const Edge edge = Succession(problem, claim.resource, last->activity, next->activity);
      const double ready =
          problem.timing().After(network_.time(edge.from()), edge.delay, edge.calendar);
      if (edge.delay == 0 || ready <= starts()[next->activity] + problem.instant()) continue;
      running_ = {last, next};
      return claim.resource;
    }
  }
  return kNoResource;
}

void Repairer::ListChoices(int resource, std::span<const double> favours, double limit) {
  const Problem& problem = traits_.problem();
  leaders_.clear();
  for (const Tenure* tenure : running_) {
    if (std::ranges::count(tenure->claims, resource, &Claim::resource) > 0)
      leaders_.push_back(tenure);
  }
  followers_ = leaders_;
  if (constexpr int kMost = 8; leaders_.size() > kMost) {
    std::ranges::nth_element(leaders_, leaders_.begin() + kMost, {},
                             [&](const Tenure* tenure) { return EndOf(*tenure); });
    std::ranges::nth_element(followers_, followers_.begin() + kMost, {}, [&](const Tenure* tenure) {
      return tails_[tenure->activity] + favours[tenure->activity];
    });
    leaders_.resize(kMost);
    followers_.resize(kMost);
  }
  const bool is_plain = !problem.uses(kHolds | kChangeovers);
  choices_.clear();
  for (const Tenure* leader : leaders_) {
    for (const Tenure* follower : followers_) {
      if (leader == follower) continue;
      const int i = leader->activity;
      const int j = follower->activity;
      const Edge edge = is_plain ? Edge{i, j} : Succession(problem, resource, i, j);
      const double path = EndOf(*leader) + edge.delay + tails_[j];
      if (path <= limit && !IsVoid(edge)) choices_.push_back({path + favours[j], edge});
    }
  }
  std::ranges::sort(choices_, {}, &Choice::cost);
}

bool Repairer::PostBestChoice() {
  for (const Choice& choice : choices_) {
    if (!Post(choice.edge)) continue;
    posted_.push_back(choice.edge);
    return true;
  }
  return false;
}

}  // namespace ballast
