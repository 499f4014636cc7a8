#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/dispatch/agenda.h"
#include "core/plan/dispatch/floor.h"
#include "core/plan/dispatch/waiting_list.h"
#include "core/plan/plan.h"

namespace ballast {

// Events that are no further apart than this are simultaneous to a dispatcher.
inline double Simultaneity(const Problem& problem) { return 16 * problem.instant(); }

// The executor that plan.proto and `Resource.availability` describe, one event at a time. An
// execution costs about as much for each activity however many there are. Work under way is started
// first, so through a `Residual` it begins from any state.
//
// Holds scratch memory, so keep one for each thread and reuse it. It allocates nothing once warm.
class Dispatcher {
 public:
  // For plans with the same modes as `plan` and the same kind of executor, and loads that one.
  // `problem` is in those modes, and outlives it.
  Dispatcher(const Problem& problem, const Plan& plan, const DurationSource& source);

  // The plan passes `CheckOrder`, and its rules do not wait for each other. It is not needed later.
  void Load(const Plan& plan);

  // Row k of the scenario is `durations[k * stride]`. Without one, it runs on the usual durations.
  // The result is valid until the next run.
  const Execution& Run(const float* durations = nullptr, int stride = 0);

  // What has become of an activity.
  enum class Standing : uint8_t { kWaits, kHasMachines, kStarted, kPaused };

  // The state of an execution that has got no further than its first instant.
  struct Turn {
    std::vector<Standing> standings;
    std::vector<int> modes;  // As `Execution::modes`, for the work that does not wait.
    double next_event;
  };

  // Runs on the usual durations, but only through the first instant.
  Turn FirstTurn();

  // Whether it can load `plan`, in the problem's present modes, if they are those that it was made
  // in.
  bool Suits(const Plan& plan) const {
    return plan.chooses() == chooses_ && plan.dispatches() == dispatches_;
  }

  double RoundingAt(double time) const {
    return std::min(time * source_.rounding_share, source_.most_rounding);
  }

 private:
  using Way = Floor::Way;
  using Need = Floor::Need;
  using Kind = Agenda::Kind;

  static constexpr int kNone = -1;

  // A way that the plan allows.
  struct Bid {
    const Way* way;
    int activity;
    int place;        // On the waiting list.
    double expected;  // Its duration, as far as the executor knows.
  };

  enum class Stage : uint8_t {
    kUnknown,
    kOnOffer,
    kAllowed,
    kChosen,
    kQueued,
    kGoing,
    kPaused,
    kOnBreak,
    kDone
  };

  // An activity's state in one execution.
  struct Job {
    double allowed;   // By the rules that are met so far, and by its changeovers.
    double expected;  // When all its rules should allow it.
    const Way* way;   // Once it is chosen, as is the next.
    int bid;
    int unmet;       // Rules.
    int unforeseen;  // Rules whose reference has not started.
    Stage stage;
  };

  // Work that varying stocks can stop.
  struct Stint {
    double since;  // When it last went on, or paused.
    double until;  // Its next `Kind::kStop`.
    double left;   // Of its duration, at `since`.
  };

  struct VaryingStock {
    double until = 0;  // When `units` change.
    int units = 0;
    int paused = 0;        // Activities that wait for it.
    int64_t for_good = 0;  // Units used by work that cannot pause.
    bool is_watched = false;
  };

  // A rule, as its reference sees it.
  struct Watch {
    int activity;
    int rule;  // kNone if it only waits for the event.
  };

  // A bid in a machine's queue, with what it takes to score it.
  struct Offer {
    float key;
    int bid;
    int activity;
    int family;
  };

  // A score and a bid, so that the greater is to be chosen first. 0 is none.
  using Pick = uint64_t;

  struct Machine {
    // The queue: a few to look through, and a heap by key of those that are seldom in the running.
    std::vector<Offer> near;
    std::vector<Offer> far;
    int family = 0;
    bool is_due = false;  // To choose.
    double opens_at = 0;  // The latest `Kind::kMachineOpens`.
  };

  // dispatcher_load.cc
  void LoadBids(const Plan& plan);
  void LoadChosen(const Plan& plan);
  void LoadPlaces(std::span<const int> ranking);
  void LoadRules(std::span<const StartRule> rules);
  void Reset();

  // dispatcher.cc
  void Begin();
  bool IsAtRest() const { return !must_share_out_ && due_count_ == 0 && waiting_.is_quiet(); }
  void Act();
  void TakeInEvents();
  void Allow(int activity);
  void Meet(Watch watch, int reference);
  void StartWhatFits();
  bool FitsOrParks(const Bid& bid);
  int64_t UnitsToGive(int stock) const;
  void Start(int index);
  void Finish(int activity);
  void EndHolds(Event event);
  void GiveBack(const Need& need);
  const Calendar::Period& PeriodOf(int calendar);
  double After(double work, int calendar);
  double FinishAfter(double work, const Way& way);
  double DurationOf(const Way& way) const;
  void MoveTo(double time);
  bool HasCome(double time) const { return time <= until_; }
  bool EndsBeforePatience(const StartRule& rule) const;

  // dispatcher_choices.cc
  void Foresee(int reference);
  void GiveNotice(int activity);
  void PutOnOffer(int activity);
  void CallOn(int machine);
  void ChooseWhatIsFree();
  Pick BestFor(int index);
  template <typename Rate>
  Pick Best(Machine& machine, const Rate& rate);
  Pick Rated(const Offer& offer, double changeover) const;
  bool IsOpen(int calendar, int machine);
  bool HasExpired(const Bid& bid) const;
  void Choose(int index);

  // dispatcher_shifts.cc
  int64_t UnitsFor(const Bid& bid, const Need& need);
  void WatchShifts(int stock);
  void Shift(int stock);
  void GoOn(int activity);
  void Halt(int activity);
  void Pause(int activity);
  void EndPause(int activity);
  void Stop(int activity, double time);
  void ShareOutUnits();
  void ShedLoad();
  void InsertBySeniority(int activity, std::vector<int>& list) const;
  bool CanPause(const Way& way) const {
    return way.on_break == OnBreak::kPause && !HasCome(way.last_chance);
  }

  // The room that work needs if it cannot pause. The problem says that, whatever the plan expects.
  double NominalOf(const Bid& bid) const {
    return problem_.model().options(bid.activity)[bid.way->mode].nominal;
  }

  const Way& WayOf(int activity) const { return *jobs_[activity].way; }
  std::span<const Bid> BidsOf(int activity) const {
    return {bids_.data() + first_bids_[activity], bids_.data() + first_bids_[activity + 1]};
  }
  std::span<const Watch> WatchesOf(Event event) const {
    return {watches_.data() + first_watches_[IndexOf(event)],
            watches_.data() + first_watches_[IndexOf(event) + 1]};
  }

  // Of the problem.
  const Problem& problem_;
  const Floor floor_;
  const bool chooses_;
  const bool dispatches_;
  const DurationSource source_;
  const double simultaneity_;
  std::vector<int> under_way_;

  // Of the plan.
  std::vector<Bid> bids_;
  std::vector<int> first_bids_;  // By activity.
  std::vector<int> bids_by_place_;
  std::vector<int> groups_;    // On the waiting list, for each of the floor's needs.
  std::vector<Offer> offers_;  // One for each bid and each of its machines.
  std::vector<int> offered_machines_;
  std::vector<int> first_offers_;  // By activity.
  std::vector<int> chosen_;        // The bids that have their machines from the start.
  std::vector<double> notices_;
  bool gives_notice_ = false;
  double changeover_cost_ = 0;
  double idle_cost_ = 0;
  std::vector<StartRule> rules_;
  std::vector<Watch> watches_;
  std::vector<int> first_watches_;  // By event.
  std::vector<Job> fresh_jobs_;
  std::vector<int> sources_;  // The activities whose rules have no references, the latest first.

  // Of one execution.
  std::vector<float> durations_;
  bool is_sampled_ = false;
  double now_ = 0;
  double until_ = 0;  // The latest time that is simultaneous with now.
  int unfinished_ = 0;
  Agenda agenda_;
  WaitingList waiting_;
  std::vector<Job> jobs_;
  std::vector<int64_t> free_;              // By stock.
  std::vector<Calendar::Period> periods_;  // By calendar: the present or the next.
  std::vector<Machine> machines_;          // By resource.
  std::vector<int> due_machines_;          // With room for all and one more.
  int due_count_ = 0;
  std::vector<std::pair<Pick, int>> picks_;  // With their machines.
  std::vector<VaryingStock> varying_;        // By resource.
  std::vector<Stint> stints_;
  std::vector<int> started_;  // Those with stints, by seniority. Some may be done.
  std::vector<int> paused_;   // By seniority.
  bool has_shortage_ = false;
  bool must_share_out_ = false;
  Execution times_;
};

}  // namespace ballast
