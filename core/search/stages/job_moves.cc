#include "core/search/stages/job_moves.h"

#include <algorithm>

namespace ballast {

JobMoves::JobMoves(Worker& worker, const Draft& draft, uint64_t seed)
    : random_(worker.random()),
      traits_(worker.In(draft.modes).traits()),
      schedule_(traits_, draft.flow, seed),
      inserter_(traits_, schedule_) {
  MoveFocus();
}

void JobMoves::MoveFocus() {
  makespan_ = schedule_.Focus(random_.Unit(), traits_.tuning().jobs.focus);
  through_focus_ = Mean(schedule_.Retime());
  steps_in_focus_ = 0;
}

void JobMoves::Step(double temperature) {
  if (schedule_.focus().empty()) return;
  ChooseJobs();
  for (auto job = jobs_.rbegin(); job != jobs_.rend(); ++job) Remove(*job);
  const auto limit = static_cast<float>(through_focus_ + temperature * random_.Exponential());
  Times longest = schedule_.Retime();
  if (std::ranges::all_of(jobs_, [&](auto& job) { return Reinsert(job, limit, longest); })) {
    schedule_.Keep();
    through_focus_ = Mean(longest);
  } else {
    schedule_.Undo();
  }
  const int count = traits_.problem().activity_count();
  if (count <= traits_.tuning().jobs.focus) {
    makespan_ = through_focus_;
  } else if (++steps_in_focus_ > traits_.tuning().jobs.steps_in_focus * count) {
    MoveFocus();
  }
}

void JobMoves::Save(Draft& draft) {
  draft.modes = schedule_.modes().modes();
  schedule_.Save(schedule_.order(), draft.flow);
}

// Of each job, the steps that are in the focus.
void JobMoves::ChooseJobs() {
  const Components& components = traits_.ties().components();
  const std::span<const int> focus = schedule_.focus();
  jobs_.clear();
  int pivot = random_.Pick(focus);
  for (int count = random_.Between(2, traits_.tuning().jobs.most_jobs); count > 0; --count) {
    const auto is_known = [&](const auto& job) {
      return components.of[job.front()] == components.of[pivot];
    };
    if (std::ranges::none_of(jobs_, is_known)) {
      std::ranges::copy_if(components.members[components.of[pivot]],
                           std::back_inserter(jobs_.emplace_back()),
                           [&](int i) { return schedule_.IsInFocus(i); });
      SortSteps(jobs_.back());
    }
    pivot = NeighbourOf(random_.Pick(jobs_.front()));
  }
}

// One or two turns away on one of its units, or the activity itself if that leaves the focus.
int JobMoves::NeighbourOf(int activity) {
  const int count = schedule_.end_of_turns(activity) - schedule_.first_turn(activity);
  if (count == 0) return activity;
  const Schedule::Turn* turn =
      &schedule_.turn(schedule_.first_turn(activity) + random_.Below(count));
  if (turn->unit == Schedule::kNone) return activity;
  const bool goes_back = random_.Chance(0.5);
  for (int left = random_.Between(1, 2); left > 0; --left) {
    turn = &schedule_.turn(goes_back ? turn->previous : turn->next);
  }
  return schedule_.IsInFocus(turn->activity) ? turn->activity : activity;
}

void JobMoves::SortSteps(std::vector<int>& job) const {
  std::ranges::sort(job, {}, [&](int i) { return schedule_.position(i); });
}

// Notes in `taboo_` where the job was. A step that holds something past the focus stays.
void JobMoves::Remove(const std::vector<int>& job) {
  taboo_.clear();
  for (const int i : job) {
    const auto leaves = [&](const Hold& hold) { return !schedule_.IsInFocus(hold.until.activity); };
    if (std::ranges::any_of(traits_.problem().activity(i).holds, leaves)) continue;
    for (int index = schedule_.first_turn(i); index < schedule_.end_of_turns(i); ++index) {
      const Schedule::Turn& turn = schedule_.turn(index);
      if (turn.unit != Schedule::kNone) taboo_.push_back(turn.next);
    }
    schedule_.Remove(i);
  }
}

// The first job to come back must go somewhere new, or most steps would change nothing.
bool JobMoves::Reinsert(std::vector<int>& job, float limit, Times& longest) {
  SortSteps(job);
  const bool is_inserted = inserter_.Insert({job, longest, limit, taboo_}, random_);
  taboo_.clear();
  if (!is_inserted) return false;
  longest = schedule_.Retime();
  return Mean(longest) < limit;
}

}  // namespace ballast
