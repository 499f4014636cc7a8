#include "client/text/next_steps.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/text/text_page.h"
#include "core/report/narrator.h"
#include "core/report/verdict.h"

namespace ballast {
namespace report {
namespace {

using absl::StrCat;

constexpr size_t kMostWaiting = 15;

class NextSteps {
 public:
  NextSteps(const v1::Problem& problem, const v1::ConsultPlanResponse& answer)
      : problem_(problem), answer_(answer), narrator_(problem, v1::Result::default_instance()) {}

  std::string Text() const {
    TextPage page;
    page.AddParagraph(Heading());
    std::vector<TextPage::Row> warnings;
    for (const std::string& warning : answer_.warnings()) warnings.push_back({"-", warning});
    page.AddList("Warnings", warnings, warnings.size());
    if (answer_.has_conflict()) {
      page.AddParagraph("There is no way to go on. " + answer_.conflict().description());
      return page.text();
    }

    std::vector<TextPage::Row> pauses;
    for (const std::string& id : answer_.pause_now())
      pauses.push_back({"-", narrator_.ActivityName(id)});
    page.AddList("Pause, or keep paused", pauses, pauses.size());

    std::vector<TextPage::Row> changeovers;
    for (const v1::Changeover& changeover : answer_.changeovers())
      changeovers.push_back({"-", Describe(changeover)});
    page.AddList("Change over", changeovers, changeovers.size());

    std::vector<TextPage::Row> starts;
    for (const v1::Step& step : answer_.start_now()) starts.push_back({"-", NameWithMode(step)});
    page.AddList("Start now", starts, starts.size());
    if (starts.empty() && !answer_.waiting().empty()) page.AddParagraph("Start nothing now.");

    std::vector<TextPage::Row> waiting;
    for (const v1::Step& step : answer_.waiting()) {
      waiting.push_back(
          {IsStranded(step) ? "?" : narrator_.times().BriefStart(Reachable(step.expected_start())),
           Waits(step)});
    }
    page.AddList("Next in line, with the expected start", waiting, kMostWaiting);
    page.AddParagraph(WhenToAskAgain());
    if (answer_.has_forecast()) AddForecast(page);
    return page.text();
  }

 private:
  std::string Heading() const {
    int finished = 0;
    int running = 0;
    int to_come = 0;
    for (const v1::Activity& activity : problem_.activities()) {
      if (activity.imported().synthetic()) continue;
      ++(activity.has_actual_finish() ? finished : activity.has_actual_start() ? running : to_come);
    }
    return StrCat(problem_.name(), problem_.name().empty() ? "At " : ", at ",
                  narrator_.times().Moment(problem_.now()), ": ", finished, " finished, ", running,
                  " running, ", to_come, " to come.");
  }

  void AddForecast(TextPage& page) const {
    const Narrator narrator(problem_, answer_.forecast());
    page.AddParagraph(Answer(narrator));
    std::vector<Fact> facts = ForecastFacts(narrator);
    if (const std::optional<Fact> due_dates = DueDateFact(narrator)) facts.push_back(*due_dates);
    for (const Fact& warning : WarningFacts(answer_.forecast(), /*with_those_of_file=*/false)) {
      if (std::ranges::count(answer_.warnings(), warning.text) == 0) facts.push_back(warning);
    }
    page.AddFacts(facts);
  }

  // Dates are shown to the nearest minute, and one who asks again then must not be too early.
  double Reachable(double time) const {
    constexpr double kNearlyHalfAMinute = 29;
    const std::optional<Clock>& clock = narrator_.times().clock();
    return clock ? time + kNearlyHalfAMinute / clock->unit_seconds() : time;
  }

  std::string Moment(double time) const { return narrator_.times().Moment(Reachable(time)); }

  std::string NameWithMode(const v1::Step& step) const {
    std::string name = narrator_.ActivityName(step.activity());
    if (narrator_.FindActivity(step.activity()).modes_size() < 2) return name;
    return StrCat(name, " ", narrator_.InMode(step.activity(), step.mode()));
  }

  std::string Waits(const v1::Step& step) const {
    const auto describe = [this](std::string* text, const v1::Wait& wait) {
      text->append(Describe(wait));
    };
    return StrCat(NameWithMode(step), " waits ", absl::StrJoin(step.waits(), ", and ", describe),
                  ".");
  }

  bool IsStranded(const v1::Step& step) const {
    return !step.waits().empty() && narrator_.FindResource(step.waits(0).resource()).down();
  }

  std::string Describe(const v1::Changeover& changeover) const {
    return StrCat(narrator_.ResourceName(changeover.resource()),
                  changeover.from().empty() ? "" : " from ", changeover.from(), " to ",
                  changeover.to(), " for ", narrator_.ActivityName(changeover.activity()), ", ",
                  changeover.start() == problem_.now() ? "beginning now"
                                                       : "from " + Moment(changeover.start()),
                  " until ", Moment(changeover.end()), ".");
  }

  std::string Describe(const v1::Wait& wait) const {
    const std::string other = narrator_.ActivityName(wait.reference());
    const std::string resource = narrator_.ResourceName(wait.resource());
    const std::string until = Moment(wait.until());
    switch (wait.cause()) {
      case v1::Wait::CAUSE_START:
        return StrCat("for ", other, " to start");
      case v1::Wait::CAUSE_FINISH:
        return StrCat("for ", other, " to finish", resource.empty() ? "" : " with " + resource,
                      wait.has_until() ? ", but only until " + until : "");
      case v1::Wait::CAUSE_TIME:
        return StrCat("until ", until, wait.reference().empty() ? "" : ", counted from " + other);
      case v1::Wait::CAUSE_CHANGEOVER:
        return StrCat("for the changeover of ", resource, ", until ", until);
      case v1::Wait::CAUSE_CALENDAR:
        return StrCat("for working time, until ", until);
      case v1::Wait::CAUSE_RESOURCE:
        return StrCat(
            "for ", resource,
            narrator_.FindResource(wait.resource()).down() ? " to be back" : " to be free");
      case v1::Wait::CAUSE_FORESEEN_LINK:
        return StrCat("until about ", until, ", to keep its link from ", other);
      default:
        return "for something that this version cannot describe";
    }
  }

  std::string WhenToAskAgain() const {
    if (answer_.has_ask_again_at()) {
      return StrCat("Ask again when anything finishes, and at ", Moment(answer_.ask_again_at()),
                    " at the latest.");
    }
    return answer_.waiting().empty() ? "Nothing else is left to start."
                                     : "Ask again when anything finishes.";
  }

  const v1::Problem& problem_;
  const v1::ConsultPlanResponse& answer_;
  const Narrator narrator_;
};

}  // namespace
}  // namespace report

std::string NextStepsText(const v1::Problem& problem, const v1::ConsultPlanResponse& answer) {
  return report::NextSteps(problem, answer).Text();
}

}  // namespace ballast
