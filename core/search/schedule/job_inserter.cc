#include "core/search/schedule/job_inserter.h"

#include <algorithm>

namespace ballast {

JobInserter::JobInserter(const Traits& traits, Schedule& schedule)
    : traits_(traits), schedule_(schedule), columns_(schedule.unit_count()) {}

bool JobInserter::Insert(const Request& request, Random& random) {
  request_ = request;
  AssignColumns();
  Label();
  modes_.resize(request.job.size());
  first_mode_ = static_cast<int>(random.Bits() >> 40);
  visits_left_ = traits_.tuning().jobs.most_visits;
  best_modes_.clear();
  VisitStep(Node{.step = 0, .first_open = 0, .bound = request.longest, .floors = floors_.data()});
  if (best_modes_.empty()) return false;
  std::span<const int> followers = best_followers_;
  for (int step = 0; const int i : request.job) {
    if (schedule_.is_removed(i)) followers = schedule_.Insert(i, best_modes_[step], followers);
    ++step;
  }
  return schedule_.Reorder(request.job);
}

void JobInserter::AssignColumns() {
  for (const int unit : units_) columns_[unit] = 0;
  units_.clear();
  int depth = 1;
  for (const int i : request_.job) {
    depth += 1 + schedule_.end_of_turns(i) - schedule_.first_turn(i);
    for (const Contention::Usage& usage : traits_.contention().usages(i)) {
      for (const Claim& claim : usage.claims) {
        const int end = schedule_.first_unit(claim.resource + 1);
        for (int unit = schedule_.first_unit(claim.resource); unit < end && columns_[unit] == 0;
             ++unit) {
          units_.push_back(unit);
          columns_[unit] = std::ssize(units_);
        }
      }
    }
  }
  width_ = static_cast<int>(units_.size()) / kColumns + 1;
  floors_.assign(width_ * depth, Labels{});
}

void JobInserter::Label() {
  labels_.assign(width_ * (schedule_.focus().size() + 1), Labels{});
  for (int step = 0; step < std::ssize(request_.job); ++step) {
    LabelsOf(request_.job[step])[0][0] = static_cast<int16_t>(step + 1);
  }
  for (const int unit : units_) {
    const int column = columns_[unit];
    for (int index = schedule_.turn(schedule_.entry(unit)).next;;
         index = schedule_.turn(index).next) {
      const int i = schedule_.turn(index).activity;
      if (i == kOrigin || schedule_.IsAfterFocus(i)) break;
      LabelsOf(i)[column / kColumns][column % kColumns] =
          static_cast<int16_t>(schedule_.position(i) + 1);
    }
  }
  for (const int i : schedule_.focus()) {
    Labels* own = LabelsOf(i);
    for (const Schedule::Arc& arc : schedule_.arcs(i)) {
      const Labels* earlier = LabelsOf(ActivityAt(arc.from));
      for (int k = 0; k < width_; ++k) own[k] = own[k] > earlier[k] ? own[k] : earlier[k];
    }
  }
}

// Whether the step may wait for something with these labels: no turn that waits for a unit which
// the job still has leads to it.
inline bool JobInserter::CanFollow(const Node& node, const Labels* labels) const {
  for (const Choice& choice : std::span(choices_).subspan(node.first_open)) {
    const int waiter = schedule_.turn(choice.next).activity;
    if (waiter != kOrigin && At(labels, columns_[choice.unit]) > schedule_.position(waiter) &&
        !IsReleased(choice, node.step)) {
      return false;
    }
  }
  return true;
}

inline bool JobInserter::IsReleased(const Choice& choice, int step) const {
  return schedule_.position(ActivityAt(choice.release)) < schedule_.position(request_.job[step]);
}

// The next row of floors.
inline JobInserter::Labels* JobInserter::Raised(Labels* floors, const Labels* labels) const {
  for (int k = 0; k < width_; ++k) {
    floors[width_ + k] = floors[k] > labels[k] ? floors[k] : labels[k];
  }
  return floors + width_;
}

// A unit that is held until this step starts can pass to it, but has no time for a changeover.
inline bool JobInserter::IsHeld(const Node& node, int unit) const {
  const int i = request_.job[node.step];
  const auto holds = [&](const Choice& choice) {
    return choice.unit == unit && !IsReleased(choice, node.step) &&
           (choice.release != IndexOf(StartOf(i)) ||
            schedule_.Changeover(unit, choice.activity, i) > 0);
  };
  return std::ranges::any_of(std::span(choices_).subspan(node.first_open), holds);
}

// The turn after which the first gap that is left lies.
inline int JobInserter::FirstGap(const Node& node, int unit) const {
  const int floor = At(node.floors, columns_[unit]);
  if (floor == 0) return schedule_.entry(unit);
  int index = schedule_.first_turn(schedule_.focus()[floor - 1]);
  while (schedule_.turn(index).unit != unit) ++index;
  return index;
}

void JobInserter::VisitStep(Node node) {
  if (node.step == std::ssize(request_.job)) return Record(Mean(node.bound));
  const int i = request_.job[node.step];
  while (node.first_open < std::ssize(choices_) &&
         IsReleased(choices_[node.first_open], node.step)) {
    ++node.first_open;
  }
  if (!CanFollow(node, LabelsOf(i))) return;
  node.floors = Raised(node.floors, LabelsOf(i));
  node.start = schedule_.EarliestStart(i);

  Times after_start = {};
  Times after_finish = schedule_.tail(IndexOf(FinishOf(i)));
  for (const Choice& choice : std::span(choices_).subspan(node.first_open)) {
    if (ActivityAt(choice.release) != i) continue;
    Times& after = IsFinish(choice.release) ? after_finish : after_start;
    after = Later(after, choice.onward);
  }
  const auto visit = [&](Times duration, std::span<const Claim> claims) {
    node.duration = duration;
    node.tail = Later(after_start, duration + after_finish);
    VisitClaims(node, claims, 0);
  };
  if (!schedule_.is_removed(i)) return visit(schedule_.duration(i), {});
  const std::span<const Contention::Usage> usages = traits_.contention().usages(i);
  const int count = static_cast<int>(usages.size());
  for (int k = 0; k < count && (k == 0 || --visits_left_ >= 0); ++k) {
    const int mode = modes_[node.step] = count == 1 ? 0 : (first_mode_ + node.step + k) % count;
    visit(schedule_.duration(i, mode), usages[mode].claims);
  }
}

// The step has `taken` units of the first of `claims`. It takes units in rising order.
void JobInserter::VisitClaims(const Node& node, std::span<const Claim> claims, int taken) {
  if (!claims.empty() && taken == claims.front().units) {
    claims = claims.subspan(1);
    taken = 0;
  }
  if (claims.empty()) return FinishStep(node);
  const Claim& claim = claims.front();
  const int last = schedule_.first_unit(claim.resource + 1) - (claim.units - taken);
  for (int unit = taken > 0 ? choices_.back().unit + 1 : schedule_.first_unit(claim.resource);
       unit <= last && --visits_left_ >= 0; ++unit) {
    if (!IsHeld(node, unit)) VisitGaps(node, claims, taken, unit);
  }
}

// A later gap has a later head, and more that leads to it, so most reasons to refuse one are final.
void JobInserter::VisitGaps(const Node& node, std::span<const Claim> claims, int taken, int unit) {
  const int i = request_.job[node.step];
  Node deeper = node;
  for (int index = FirstGap(node, unit);;) {
    const Schedule::Turn& previous = schedule_.turn(index);
    if (schedule_.IsAfterFocus(ActivityAt(previous.release))) return;
    const Labels* labels = LabelsOf(ActivityAt(previous.release));
    const Times free = schedule_.head(previous.release);
    if (Mean(Later(node.bound, Later(node.start, free) + node.tail)) >= request_.limit ||
        At(labels, 0) > node.step || !CanFollow(node, labels)) {
      return;
    }
    index = previous.next;
    const int waiter = schedule_.turn(index).activity;
    const Times onward = waiter == kOrigin ? Times{}
                                           : schedule_.tail(IndexOf(StartOf(waiter))) +
                                                 schedule_.Changeover(unit, i, waiter);
    deeper.start = Later(node.start, free + schedule_.Changeover(unit, previous.activity, i));
    deeper.tail = Later(node.tail, node.duration + onward);
    deeper.bound = Later(node.bound, deeper.start + deeper.tail);
    if (Mean(deeper.bound) < request_.limit) {
      deeper.floors = Raised(node.floors, labels);
      choices_.push_back({onward, i, IndexOf(claims.front().release), unit, index});
      VisitClaims(deeper, claims, taken + 1);
      choices_.pop_back();
    }
    if (waiter == kOrigin) return;
  }
}

inline void JobInserter::FinishStep(Node node) {
  node.bound = Later(node.bound, node.start + node.tail);
  if (Mean(node.bound) >= request_.limit) return;
  const int i = request_.job[node.step++];
  schedule_.head(IndexOf(StartOf(i))) = node.start;
  schedule_.head(IndexOf(FinishOf(i))) = node.start + node.duration;
  VisitStep(node);
}

void JobInserter::Record(float cost) {
  if (!request_.taboo.empty() && std::ranges::equal(choices_, request_.taboo, {}, &Choice::next)) {
    return;
  }
  request_.limit = cost;
  best_modes_ = modes_;
  best_followers_.resize(choices_.size());
  std::ranges::transform(choices_, best_followers_.begin(), &Choice::next);
}

}  // namespace ballast
