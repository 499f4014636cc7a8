#include "core/replan/residual.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "core/replan/origin.h"
#include "core/replan/residual_calendars.h"
#include "core/replan/residual_resources.h"

namespace ballast {
namespace {

double ShortestInAnyMode(const Activity& activity) {
  double shortest = activity.duration.Min();
  for (const Mode& mode : activity.modes) shortest = std::min(shortest, mode.duration.Min());
  return shortest;
}

class ResidualBuilder {
 public:
  ResidualBuilder(const Problem& whole, const History& history)
      : whole_(whole),
        history_(history),
        origin_(OriginOf(whole, history)),
        calendars_(whole, history, origin_),
        positions_(whole.activity_count(), kNone) {}

  Residual Build(const std::vector<bool>& waived) && {
    data_.clock_offset = origin_;
    data_.dating = whole_.data().dating;
    data_.time_unit = whole_.data().time_unit;
    if (whole_.data().deadline) data_.deadline = Shifted(*whole_.data().deadline);
    for (int i = 0; i < whole_.activity_count(); ++i) AddActivity(i);
    const double moment = calendars_.moment();
    data_.calendars = std::move(calendars_).Share();
    MoveHolds();
    AddSharedRisks();
    data_.resources = ResourcesLeft(whole_, history_, origin_, positions_, data_);
    AddLags(waived);
    std::vector<Edge> handovers = ShedOverloads(history_, positions_, data_);
    for (const Edge& edge : handovers) AddOwnLink(edge.from(), edge.successor);

    Problem problem(std::move(data_));
    std::vector<int> whole_lags(problem.lags().size(), kNone);
    std::vector<int> lag_positions(whole_.lags().size(), kNone);
    for (int k = 0; k < std::ssize(whole_lags); ++k) {
      const auto found = sources_.find({problem.lags()[k].kind, problem.lags()[k].source});
      if (found == sources_.end()) continue;
      whole_lags[k] = found->second;
      lag_positions[found->second] = k;
    }
    return {.problem = std::move(problem),
            .origin = origin_,
            .moment = moment,
            .whole_activities = std::move(activities_),
            .whole_links = std::move(links_),
            .whole_lags = std::move(whole_lags),
            .whole_risk_events = std::move(risk_events_),
            .positions = std::move(positions_),
            .lag_positions = std::move(lag_positions),
            .handovers = std::move(handovers)};
  }

 private:
  static constexpr int kNone = Residual::kNone;

  double Shifted(double time) const {
    return std::abs(time - origin_) <= kRelativeTolerance * origin_ ? 0 : time - origin_;
  }

  Event Moved(Event event) const { return {positions_[event.activity], event.end}; }

  // Its dates come back as lags, and its holds still name activities of the whole problem.
  void AddActivity(int i) {
    const bool has_finished = history_.HasFinished(i);
    if (has_finished && whole_.activity(i).holds.empty()) return;
    Activity activity = whole_.activity(i);
    std::erase_if(activity.holds, [&](const Hold& hold) {
      // Work that has begun out of turn ends no hold of work that has not finished.
      return has_finished ? history_.TimeOf(hold.until).has_value()
                          : history_.HasStarted(hold.until.activity);
    });
    if (has_finished && activity.holds.empty()) return;
    activity.earliest_start = activity.latest_start = activity.latest_finish = std::nullopt;
    if (activity.due) activity.due = Shifted(*activity.due);
    if (history_.HasStarted(i)) MakeStarted(history_.activities[i], activity);
    activity.is_paused = history_.IsRunning(i) && (history_.IsPaused(i) || IsAtBreak(i));
    positions_[i] = std::ssize(activities_);
    activities_.push_back(i);
    data_.activities.push_back(std::move(activity));
  }

  // Whether running work is on a break, or has just come to the end of one.
  bool IsAtBreak(int i) const {
    constexpr double kMoment = 4 * Calendar::kSlack;
    const Interval around{std::max(origin_ - kMoment, *history_.activities[i].start),
                          origin_ + kMoment};
    return WorkingTimeIn(whole_, i, around) < around.end - around.start - kMoment / 2;
  }

  void MakeStarted(const Actuals& actuals, Activity& activity) {
    activity.started_at = actuals.start;
    activity.latest_start = 0;
    activity.duration = actuals.remaining.value_or(Distribution());
    activity.modes = {};
    const bool pauses = !actuals.finish && activity.on_break == OnBreak::kPause;
    activity.calendar = pauses ? calendars_.ForRunningWork(activity.calendar) : kElapsed;
    activity.on_break = pauses ? OnBreak::kPause : OnBreak::kRunThrough;
    if (actuals.finish) activity.due = std::nullopt;
    std::erase_if(activity.demands, [&](Demand demand) {
      const bool is_held = std::ranges::count(activity.holds, demand.resource, &Hold::resource) > 0;
      return whole_.data().resources[demand.resource].is_consumable || (actuals.finish && !is_held);
    });
  }

  // The links that put a hold's end after its activity may have gone with the past.
  void MoveHolds() {
    const bool is_out_of_turn = std::ranges::any_of(whole_.lags(), [&](const Lag& lag) {
      return lag.is_forward() && history_.TimeOf(lag.to) && !history_.TimeOf(lag.from);
    });
    for (int i = 0; i < std::ssize(activities_); ++i) {
      const bool may_lack_link = is_out_of_turn || history_.HasStarted(activities_[i]);
      for (Hold& hold : data_.activities[i].holds) {
        const End end = history_.HasStarted(hold.until.activity) ? End::kStart : End::kFinish;
        hold.until = Moved(hold.until);
        if (may_lack_link && hold.until.activity != i) AddOwnLink({i, end}, hold.until.activity);
      }
    }
  }

  void AddSharedRisks() {
    for (const Correlation& group : whole_.data().correlations) {
      Correlation rest{.coefficient = group.coefficient};
      for (const int i : group.activities) {
        if (!history_.HasFinished(i)) rest.activities.push_back(positions_[i]);
      }
      if (rest.activities.size() > 1) data_.correlations.push_back(std::move(rest));
    }
    for (int k = 0; k < std::ssize(whole_.data().risk_events); ++k) {
      RiskEvent event = whole_.data().risk_events[k];
      std::erase_if(event.activities, [&](int i) { return history_.HasFinished(i); });
      if (event.activities.empty()) continue;
      for (int& i : event.activities) i = positions_[i];
      risk_events_.push_back(k);
      data_.risk_events.push_back(std::move(event));
    }
  }

  void AddLags(const std::vector<bool>& waived) {
    // A link stays in one piece if it can, because a maximum is never a forward link.
    std::vector<int> copies(whole_.data().links.size(), kNone);
    for (int k = 0; k < std::ssize(whole_.lags()); ++k) {
      const Lag& lag = whole_.lags()[k];
      // Work that has started can no longer be paced.
      if (waived[k] || (lag.is_foreseen && history_.HasStarted(lag.to.activity))) continue;
      const std::optional<double> from = history_.TimeOf(lag.from);
      const std::optional<double> to = history_.TimeOf(lag.to);
      if (from && to) continue;
      if (from) {
        AddLowerLimit(Moved(lag.to), Shifted(whole_.timing().Earliest(lag, *from)), k);
      } else if (to) {
        AddUpperLimit(Moved(lag.from), Shifted(Latest(lag, *to)), k);
      } else if (lag.kind == Lag::Kind::kMaxLag && copies[lag.source] != kNone) {
        data_.links[copies[lag.source]].max_lag = -lag.gap;
        sources_[{Lag::Kind::kMaxLag, copies[lag.source]}] = k;
      } else {
        copies[lag.source] = AddLink({.from = Moved(lag.from),
                                      .to = Moved(lag.to),
                                      .min_lag = lag.gap,
                                      .calendar = lag.calendar},
                                     Lag::Kind::kMinLag, k);
      }
    }
  }

  // The latest time for the event `lag.from`, given the time of `lag.to`.
  double Latest(const Lag& lag, double to) const {
    const Calendar* calendar = whole_.timing().calendar(lag.calendar);
    if (calendar == nullptr) return to - lag.gap;
    return calendar->LatestAfterWork(calendar->WorkBy(to) - lag.gap);
  }

  void AddLowerLimit(Event event, double time, int whole_lag) {
    Activity& activity = data_.activities[event.activity];
    if (event.end == End::kFinish) {
      if (time <= ShortestInAnyMode(activity)) return;
      AddLink({Anchor(), event, time}, Lag::Kind::kMinLag, whole_lag);
    } else if (time > activity.earliest_start.value_or(0)) {
      activity.earliest_start = time;
      sources_[{Lag::Kind::kEarliestStart, event.activity}] = whole_lag;
    }
  }

  // Each upper limit stays apart from the others, since each has a risk of its own.
  void AddUpperLimit(Event event, double time, int whole_lag) {
    const bool is_start = event.end == End::kStart;
    Activity& activity = data_.activities[event.activity];
    std::optional<double>& date = is_start ? activity.latest_start : activity.latest_finish;
    if (date) {
      AddLink({Anchor(), event, std::min(time, 0.0), time}, Lag::Kind::kMaxLag, whole_lag);
      return;
    }
    date = time;
    sources_[{is_start ? Lag::Kind::kLatestStart : Lag::Kind::kLatestFinish, event.activity}] =
        whole_lag;
  }

  // Adds a link whose `side` stands for a lag of the whole problem, and returns its position.
  int AddLink(Link link, Lag::Kind side, int whole_lag) {
    const Lag& lag = whole_.lags()[whole_lag];
    if (!lag.is_date()) link.id = whole_.data().links[lag.source].id;
    link.is_foreseen = lag.is_foreseen;
    const int position = std::ssize(links_);
    sources_[{side, position}] = whole_lag;
    links_.push_back(lag.is_date() ? kNone : lag.source);
    data_.links.push_back(std::move(link));
    return position;
  }

  // Adds a forward link that the whole problem does not have.
  void AddOwnLink(Event from, int successor) {
    links_.push_back(kNone);
    data_.links.push_back({from, StartOf(successor)});
  }

  Event Anchor() {
    if (activities_.back() != kNone) {
      activities_.push_back(kNone);
      data_.activities.push_back({.id = "now", .latest_start = 0});
    }
    return StartOf(static_cast<int>(activities_.size()) - 1);
  }

  const Problem& whole_;
  const History& history_;
  const double origin_;
  ResidualCalendars calendars_;
  ProblemData data_;
  std::vector<int> positions_;
  std::vector<int> activities_;
  std::vector<int> links_;
  std::vector<int> risk_events_;
  std::map<std::pair<Lag::Kind, int>, int> sources_;  // From a lag's kind and source.
};

}  // namespace

bool Residual::HasLagsAtRisk() const {
  for (int k = 0; k < std::ssize(whole_lags); ++k) {
    if (whole_lags[k] != kNone && problem.lags()[k].is_missable()) return true;
  }
  return problem.uses(kOverruns);
}

Residual ResidualOf(const Problem& whole, const History& history, const std::vector<bool>& waived) {
  return ResidualBuilder(whole, history).Build(waived);
}

}  // namespace ballast
