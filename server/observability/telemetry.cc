#include "server/observability/telemetry.h"

#include <netdb.h>
#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <exception>
#include <mutex>
#include <optional>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/observability/log.h"

namespace ballast {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Gauge;
using prometheus::Histogram;

// An outage fails every call; one line a second says as much.
constexpr Seconds kStoreErrorLogInterval{1};

Histogram::BucketBoundaries CallBuckets() {
  return {0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30, 300};
}

Histogram::BucketBoundaries JobBuckets() {
  return {0.01, 0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 1800, 3600};
}

// "OUTCOME_PLAN_FOUND" becomes "plan_found".
std::string Label(const std::string& enum_name) {
  return absl::AsciiStrToLower(enum_name.substr(enum_name.find('_') + 1));
}

prometheus::Labels EndingLabels(v1::Job::State state, v1::Outcome outcome) {
  return {{"state", Label(v1::Job::State_Name(state))},
          {"outcome", outcome == v1::OUTCOME_UNSPECIFIED ? "none" : Label(Outcome_Name(outcome))}};
}

// The exposer throws the same words whatever went wrong, so this tries the address itself.
std::string WhyCannotListen(const std::string& address) {
  const size_t colon = address.rfind(':');
  const std::string host = absl::StrReplaceAll(address.substr(0, colon), {{"[", ""}, {"]", ""}});
  const addrinfo hints = {.ai_family = address.front() == '[' ? AF_INET6 : AF_INET};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), &address[colon + 1], &hints, &found)) {
    return gai_strerror(error);
  }
  const int probe = socket(hints.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int error = probe < 0 || bind(probe, found->ai_addr, found->ai_addrlen) != 0 ? errno : 0;
  close(probe);
  freeaddrinfo(found);
  if (error != 0) return std::generic_category().message(error);
  return hints.ai_family == AF_INET6
             ? "the metrics library, civetweb, was built without IPv6; give an IPv4 address"
             : "the metrics library, civetweb, did not start";
}

class PrometheusTelemetry final : public Telemetry {
 public:
  // Throws if it cannot listen.
  PrometheusTelemetry(const std::string& address, int workers)
      : host_(address.substr(0, address.rfind(':'))), exposer_(address) {
    Gauges("ballast_workers", "Workers of this replica.").Add({}).Set(workers);
    // A counter that first appears at 1 shows no increase, so the alerts would miss it.
    finished_.Add(EndingLabels(v1::Job::STATE_FAILED, v1::OUTCOME_UNSPECIFIED));
    for (const char* secret : {"tokens", "certificate"}) stale_secrets_.Add({{"secret", secret}});
    exposer_.RegisterCollectable(registry_);
  }

  std::string address() const override {
    return absl::StrCat(host_, ":", exposer_.GetListeningPorts().front());
  }

  void OnCallEnded(const std::string& method, const absl::Status& status, Seconds took) override {
    const std::string code = absl::StatusCodeToString(status.code());
    calls_.Add({{"method", method}, {"code", code}}).Increment();
    call_time_.Add({{"method", method}}, CallBuckets()).Observe(took.count());
    const bool our_fault = absl::IsInternal(status) || absl::IsDataLoss(status);
    Log(our_fault ? LogLevel::kError : LogLevel::kDebug, "call ended",
        {{"method", method}, {"code", code}, {"seconds", took.count()}});
  }

  void OnWatchersChanged(int change) override { watchers_.Increment(change); }

  void OnJobAccepted(const std::string& job, const std::string& tenant) override {
    accepted_.Increment();
    Log(LogLevel::kInfo, "job accepted", {{"job", job}, {"tenant", tenant}});
  }

  void OnJobEnded(const std::string& job, v1::Job::State state, v1::Outcome outcome,
                  const std::string& failure) override {
    const prometheus::Labels labels = EndingLabels(state, outcome);
    finished_.Add(labels).Increment();
    if (state == v1::Job::STATE_FAILED) {
      return Log(LogLevel::kError, "job failed", {{"job", job}, {"failure", failure}});
    }
    Log(LogLevel::kInfo, "job ended",
        {{"job", job}, {"state", labels.at("state")}, {"outcome", labels.at("outcome")}});
  }

  void OnJobRescued(const std::string& job) override {
    rescued_.Increment();
    Log(LogLevel::kWarning, "job rescued", {{"job", job}});
  }

  void OnJobHandedBack(const std::string& job) override {
    Log(LogLevel::kInfo, "job handed back", {{"job", job}});
  }

  void OnAttemptStarted(const std::string& job, int attempt, Seconds waited) override {
    busy_workers_.Increment();
    wait_time_.Observe(waited.count());
    Log(LogLevel::kInfo, "job started",
        {{"job", job}, {"attempt", attempt}, {"waited_seconds", waited.count()}});
  }

  void OnAttemptEnded(Seconds ran) override {
    busy_workers_.Decrement();
    run_time_.Observe(ran.count());
  }

  void OnLeaseLost(const std::string& job, int attempt) override {
    leases_lost_.Increment();
    Log(LogLevel::kWarning, "lease lost", {{"job", job}, {"attempt", attempt}});
  }

  void OnJobsCounted(int64_t queued, int64_t running) override {
    queued_.Set(static_cast<double>(queued));
    running_.Set(static_cast<double>(running));
  }

  void OnStoreError(const absl::Status& error) override {
    store_errors_.Increment();
    const std::lock_guard lock(mutex_);
    if (since_store_error_ && since_store_error_->Elapsed() < kStoreErrorLogInterval) return;
    since_store_error_ = Stopwatch();
    Log(LogLevel::kError, "store error", {{"error", std::string{error.message()}}});
  }

  void OnSecretReloaded(const std::string& secret, const absl::Status& status) override {
    stale_secrets_.Add({{"secret", secret}}).Set(status.ok() ? 0 : 1);
    if (status.ok()) return Log(LogLevel::kInfo, secret + " reloaded");
    Log(LogLevel::kError, secret + " not reloaded", {{"error", std::string{status.message()}}});
  }

 private:
  Family<Counter>& Counters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(*registry_);
  }
  Family<Gauge>& Gauges(const char* name, const char* help) {
    return prometheus::BuildGauge().Name(name).Help(help).Register(*registry_);
  }
  Family<Histogram>& Histograms(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(*registry_);
  }

  const std::shared_ptr<prometheus::Registry> registry_ = std::make_shared<prometheus::Registry>();

  Family<Counter>& calls_ = Counters("ballast_calls_total", "Calls that have ended.");
  Family<Histogram>& call_time_ = Histograms("ballast_call_seconds", "How long calls took.");
  Gauge& watchers_ = Gauges("ballast_watchers", "Open Solve and WatchJob streams.").Add({});

  Counter& accepted_ = Counters("ballast_jobs_accepted_total", "Jobs accepted.").Add({});
  Family<Counter>& finished_ = Counters("ballast_jobs_finished_total", "Jobs that have ended.");
  Family<Gauge>& jobs_ = Gauges("ballast_jobs", "Unfinished jobs of all replicas together.");
  Gauge& queued_ = jobs_.Add({{"state", "queued"}});
  Gauge& running_ = jobs_.Add({{"state", "running"}});
  Histogram& wait_time_ =
      Histograms("ballast_job_wait_seconds", "How long jobs waited for a worker.")
          .Add({}, JobBuckets());
  Histogram& run_time_ =
      Histograms("ballast_job_run_seconds", "How long attempts ran.").Add({}, JobBuckets());
  Gauge& busy_workers_ = Gauges("ballast_workers_busy", "Workers that have a job.").Add({});

  Counter& rescued_ =
      Counters("ballast_jobs_rescued_total", "Jobs queued again after a lease lapsed.").Add({});
  Counter& leases_lost_ =
      Counters("ballast_leases_lost_total", "Attempts whose job was taken from them.").Add({});
  Counter& store_errors_ =
      Counters("ballast_store_errors_total", "Operations that the store failed.").Add({});
  Family<Gauge>& stale_secrets_ =
      Gauges("ballast_secret_stale", "1 while the file is unusable and the old secret is in use.");

  std::mutex mutex_;
  std::optional<Stopwatch> since_store_error_;

  const std::string host_;
  prometheus::Exposer exposer_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Telemetry>> Telemetry::Start(const std::string& address,
                                                            int workers) {
  try {
    return std::make_unique<PrometheusTelemetry>(address, workers);
  } catch (const std::exception&) {
    return absl::UnavailableError(
        absl::StrCat("cannot serve metrics on ", address, ": ", WhyCannotListen(address)));
  }
}

}  // namespace ballast
