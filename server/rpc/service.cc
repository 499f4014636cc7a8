#include "server/rpc/service.h"

#include <exception>
#include <functional>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "ballast/v1/scheduler_service.grpc.pb.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/base/thread_pool.h"
#include "server/rpc/handlers.h"
#include "server/rpc/reactors.h"
#include "server/rpc/wire_format.h"

namespace ballast {
namespace {

using Context = grpc::CallbackServerContext;
using Bytes = grpc::ByteBuffer;
using Stream = grpc::ServerWriteReactor<Bytes>;
using Unary = grpc::ServerUnaryReactor;

// Every method takes its request unparsed, so that the caller is authenticated and the limits are
// checked before memory is spent on it, and so that parsing happens outside gRPC's threads.
using Generated = v1::SchedulerService;
// clang-format off
using RawService =
    Generated::WithRawCallbackMethod_Solve<
    Generated::WithRawCallbackMethod_CreateJob<
    Generated::WithRawCallbackMethod_GetJob<
    Generated::WithRawCallbackMethod_ListJobs<
    Generated::WithRawCallbackMethod_WatchJob<
    Generated::WithRawCallbackMethod_CancelJob<
    Generated::WithRawCallbackMethod_DeleteJob<
    Generated::WithRawCallbackMethod_EvaluatePlan<
    Generated::WithRawCallbackMethod_ConsultPlan<
    Generated::WithRawCallbackMethod_ValidateProblem<
    Generated::WithRawCallbackMethod_ImportProblem<
    Generated::WithRawCallbackMethod_ExportPlan<
    Generated::WithRawCallbackMethod_CompareResults<
    Generated::WithRawCallbackMethod_RenderReport<Generated::Service>>>>>>>>>>>>>>;
// clang-format on

constexpr int kQuickThreads = 4;
constexpr int kIntakeThreads = 4;
constexpr int64_t kWaitingMessagesOfFullSize = 8;

using Work = std::function<absl::Status(const Caller&)>;
using Done = std::function<void(const absl::Status&)>;

absl::Status TryWork(const Caller& caller, const Work& work) try {
  return caller.hung_up.stop_requested() ? absl::CancelledError() : work(caller);
} catch (const std::exception& exception) {
  return absl::InternalError(exception.what());
}

// `size` is the memory that the work holds while it waits. If there is no room, calls `done` at
// once.
void Post(ThreadPool& lane, const Caller& caller, size_t size, const Work& work, const Done& done) {
  const auto task = [caller, work, done] { done(TryWork(caller, work)); };
  if (lane.TryPost(caller.tenant, static_cast<int64_t>(size), task)) return;
  done(Refusal(Reason::kServerBusy, "too many calls are waiting; try again later"));
}

class SchedulerService final : public RawService {
 public:
  SchedulerService(JobSystem& jobs, const ServiceOptions& options, Observer& observer)
      : jobs_(jobs),
        options_(options),
        observer_(observer),
        handlers_(jobs, options.limits, options.max_evaluation_time),
        open_streams_(options.max_watchers),
        quick_(Lane(kQuickThreads, /*low_priority=*/false)),
        evaluation_(Lane(options.max_evaluations, options.low_priority_work)),
        intake_(Lane(kIntakeThreads, options.low_priority_work)) {}

 private:
  Stream* Solve(Context* context, const Bytes* in) override {
    const auto stream = OpenStream("Solve");
    const auto start = [this, stream](const Caller& caller, v1::SolveRequest& request) {
      BALLAST_ASSIGN_OR_RETURN(v1::Job job, handlers_.StartSolve(caller, request));
      const JobKey key = {.name = job.name(), .tenant = caller.tenant.name};
      const auto created = std::make_shared<const v1::Job>(std::move(job));
      stream->OnJob(created);
      stream->SetWantsPlans(request.include_plans());
      Follow(key, stream, created);
      stream->WhenDone([this, key](const absl::Status& status) {
        if (absl::IsCancelled(status)) Discard(key);
      });
      return absl::OkStatus();
    };
    return StartStream<v1::SolveRequest>(intake_, *context, *in, stream, start);
  }

  Stream* WatchJob(Context* context, const Bytes* in) override {
    const auto stream = OpenStream("WatchJob");
    const auto start = [this, stream](const Caller& caller, const v1::WatchJobRequest& request) {
      BALLAST_ASSIGN_OR_RETURN(const JobKey key, Handlers::KeyOf(caller, request.name()));
      stream->SetWantsPlans(request.include_plans());
      Follow(key, stream, nullptr);
      return absl::OkStatus();
    };
    return StartStream<v1::WatchJobRequest>(quick_, *context, *in, stream, start);
  }

  Unary* CreateJob(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::CreateJobRequest>("CreateJob", intake_, *context, *in, out);
  }
  Unary* GetJob(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::GetJobRequest>("GetJob", quick_, *context, *in, out);
  }
  Unary* ListJobs(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::ListJobsRequest>("ListJobs", quick_, *context, *in, out);
  }
  Unary* CancelJob(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::CancelJobRequest>("CancelJob", quick_, *context, *in, out);
  }
  Unary* DeleteJob(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::DeleteJobRequest>("DeleteJob", quick_, *context, *in, out);
  }
  Unary* EvaluatePlan(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::EvaluatePlanRequest>("EvaluatePlan", evaluation_, *context, *in, out);
  }
  Unary* ValidateProblem(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::ValidateProblemRequest>("ValidateProblem", intake_, *context, *in, out);
  }
  Unary* ImportProblem(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::ImportProblemRequest>("ImportProblem", intake_, *context, *in, out);
  }
  Unary* ExportPlan(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::ExportPlanRequest>("ExportPlan", intake_, *context, *in, out);
  }
  Unary* CompareResults(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::CompareResultsRequest>("CompareResults", evaluation_, *context, *in, out);
  }
  Unary* RenderReport(Context* context, const Bytes* in, Bytes* out) override {
    return Answer<v1::RenderReportRequest>("RenderReport", evaluation_, *context, *in, out);
  }

  // A plain answer never waits behind simulations. A forecast or a revision takes its turn there.
  Unary* ConsultPlan(Context* context, const Bytes* in, Bytes* out) override {
    auto* const call = new UnaryCall;
    const Done finish = Ending("ConsultPlan", call);
    const absl::StatusOr<Caller> caller = Identify(*context, call->hung_up());
    const auto checked = std::make_shared<absl::StatusOr<Consultation>>();
    const auto check = [this, checked](const Caller& asker, const v1::ConsultPlanRequest& request) {
      *checked = handlers_.StartConsultation(asker, request);
      return checked->status();
    };
    const Work answer = [this, checked, out](const Caller& asker) {
      BALLAST_ASSIGN_OR_RETURN(const auto response, handlers_.Consult(asker, **checked));
      *out = Serialize(response);
      return absl::OkStatus();
    };
    const auto go_on = [=, this, size = in->Length()](const absl::Status& status) {
      if (!status.ok()) return finish(status);
      if ((*checked)->is_quick()) return finish(TryWork(*caller, answer));
      Post(evaluation_, *caller, size, answer, finish);
    };
    Dispatch<v1::ConsultPlanRequest>(intake_, caller, *in, check, go_on);
    return call;
  }

  Done Ending(const char* method, UnaryCall* call) {
    return [this, method, call, stopwatch = Stopwatch()](const absl::Status& status) {
      observer_.OnCallEnded(method, status, stopwatch.Elapsed());
      call->Finish(ToGrpcStatus(status));
    };
  }

  template <typename Request>
  Unary* Answer(const char* method, ThreadPool& lane, Context& context, const Bytes& in,
                Bytes* out) {
    auto* const call = new UnaryCall;
    const auto handle = [this, out](const Caller& caller, Request& request) {
      BALLAST_ASSIGN_OR_RETURN(const auto response, handlers_.Handle(caller, request));
      *out = Serialize(response);
      return absl::OkStatus();
    };
    const Done finish = Ending(method, call);
    Dispatch<Request>(lane, Identify(context, call->hung_up()), in, handle, finish);
    return call;
  }

  std::shared_ptr<JobStream> OpenStream(const char* method) {
    observer_.OnWatchersChanged(+1);
    return JobStream::Create(encoder_, [this, method, stopwatch = Stopwatch()](const auto& status) {
      observer_.OnWatchersChanged(-1);
      observer_.OnCallEnded(method, status, stopwatch.Elapsed());
    });
  }

  template <typename Request, typename Start>
  Stream* StartStream(ThreadPool& lane, Context& context, const Bytes& in,
                      const std::shared_ptr<JobStream>& stream, const Start& start) {
    absl::StatusOr<Caller> caller = Identify(context, {});
    if (caller.ok() && !AdmitStream(caller->tenant, *stream)) {
      caller = Refusal(Reason::kTooManyWatchers,
                       absl::StrCat("the limit of ", options_.max_watchers,
                                    " open streams, or your share of it, has been reached;"
                                    " try again later"));
    }
    Dispatch<Request>(lane, caller, in, start, [stream](const absl::Status& status) {
      if (!status.ok()) stream->OnError(status);
    });
    return stream.get();
  }

  // Counts the stream against the tenant's share until it is done, unless that share is used up.
  bool AdmitStream(const Tenant& tenant, JobStream& stream) {
    {
      const std::lock_guard lock(streams_mutex_);
      if (!open_streams_.Allow(tenant)) return false;
      open_streams_.Take(tenant);
    }
    stream.WhenDone([this, tenant](const absl::Status& /*status*/) {
      const std::lock_guard lock(streams_mutex_);
      open_streams_.GiveBack(tenant);
    });
    return true;
  }

  // Parses and handles a request on `lane`, then calls `done` with how that went. If the caller or
  // the load forbids it, calls `done` at once.
  template <typename Request, typename Handle>
  void Dispatch(ThreadPool& lane, const absl::StatusOr<Caller>& caller, const Bytes& in,
                const Handle& handle, const Done& done) {
    if (!caller.ok()) return done(caller.status());
    grpc::Slice bytes;
    if (!in.DumpToSingleSlice(&bytes).ok()) {
      return done(absl::InvalidArgumentError("no request was sent"));
    }
    // gRPC would count its own copy against the listener's memory for as long as the call lasts.
    const_cast<Bytes&>(in).Clear();
    const auto parse_and_handle = [this, bytes, handle](const Caller& asker) {
      Request request;
      BALLAST_RETURN_IF_ERROR(ParseRequest(
          {reinterpret_cast<const char*>(bytes.begin()), bytes.size()}, options_.limits, request));
      return handle(asker, request);
    };
    Post(lane, *caller, bytes.size(), parse_and_handle, done);
  }

  absl::StatusOr<Caller> Identify(const Context& context, std::stop_token hung_up) const {
    Caller caller = {.tenant = {.name = kDefaultTenant}, .hung_up = std::move(hung_up)};
    if (context.deadline() != std::chrono::system_clock::time_point::max()) {
      caller.timeout = context.deadline() - std::chrono::system_clock::now();
    }
    if (!options_.authenticate) return caller;
    const auto header = context.client_metadata().find("authorization");
    const grpc::string_ref value = header != context.client_metadata().end() ? header->second : "";
    BALLAST_ASSIGN_OR_RETURN(caller.tenant, options_.authenticate({value.data(), value.size()}));
    return caller;
  }

  void Follow(const JobKey& key, const std::shared_ptr<JobStream>& stream,
              std::shared_ptr<const v1::Job> seen) {
    jobs_.watchers().Add(key, stream, std::move(seen));
    stream->WhenDone([this, key, watcher = stream.get()](const absl::Status& /*status*/) {
      jobs_.watchers().Remove(key, watcher);
    });
  }

  // If the store is down just then, the job runs to its end and expires like any other.
  void Discard(const JobKey& key) {
    quick_.Post([this, key] { jobs_.store().Delete(key).IgnoreError(); });
  }

  ThreadPool::Options Lane(int threads, bool low_priority) const {
    return {.threads = threads,
            .max_waiting_tasks = 1024 + int64_t{options_.max_watchers},
            .max_waiting_bytes = kWaitingMessagesOfFullSize * options_.max_message_bytes,
            .low_priority = low_priority};
  }

  JobSystem& jobs_;
  const ServiceOptions options_;
  Observer& observer_;
  Handlers handlers_;
  JobEncoder encoder_;
  std::mutex streams_mutex_;
  Shares open_streams_;

  // Calls of different weights wait in different lanes, so that none holds up a lighter one.
  // A lane may pass work to those above it, which therefore outlive it.
  ThreadPool quick_;       // A look at the store.
  ThreadPool evaluation_;  // Simulating a plan, or writing a report.
  ThreadPool intake_;      // Reading and checking a problem.
};

}  // namespace

std::shared_ptr<grpc::Service> NewSchedulerService(JobSystem& jobs, const ServiceOptions& options,
                                                   Observer& observer) {
  return std::make_shared<SchedulerService>(jobs, options, observer);
}

}  // namespace ballast
