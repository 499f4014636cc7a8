#include "core/risk/simulation/execution_kernel.h"

#include <algorithm>

#include "core/risk/simulation/dispatched_block.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/risk/simulation/execution_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/risk/simulation/dispatch_strip-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ballast::HWY_NAMESPACE {

template <typename Kind, typename Real>
HWY_NOINLINE MissCount ExecuteStrips(const RuleProgram<Real>& program, const float* durations,
                                     const BlockOutput<Real>& output, int scenario_count) {
  const bool attribute = !output.misses_by_lag.empty() || !output.misses_by_activity.empty();
  MissCount total;
  for (int first = 0; first < scenario_count; first += Kind::kWidth) {
    Kind strip(program, durations, output, first);
    strip.Execute();
    strip.WriteMakespans();
    if (!output.tardiness.empty()) strip.WriteTardiness();
    const MissCount count = strip.CountMisses();
    if (attribute && count.lags > 0) strip.AttributeMisses();
    total += count;
  }
  return total;
}

template <typename Real>
HWY_INLINE MissCount ExecuteAny(const RuleProgram<Real>& program, const float* durations,
                                const BlockOutput<Real>& output) {
  if (program.dispatches()) {
    const int count = std::min<int>(kScenariosInBlock, std::ssize(output.makespans));
    return ExecuteStrips<DispatchStrip<Real>>(program, durations, output, count);
  }
  if (program.widest_strip() == kPlainStrip) {
    return ExecuteStrips<Strip<Real, kPlainStrip>>(program, durations, output, kScenariosInBlock);
  }
  return ExecuteStrips<Strip<Real, kScenariosInBlock>>(program, durations, output,
                                                       kScenariosInBlock);
}

MissCount ExecuteInFloats(const RuleProgram<float>& program, const float* durations,
                          const BlockOutput<float>& output) {
  return ExecuteAny(program, durations, output);
}

MissCount ExecuteInDoubles(const RuleProgram<double>& program, const float* durations,
                           const BlockOutput<double>& output) {
  return ExecuteAny(program, durations, output);
}

}  // namespace ballast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ballast {

HWY_EXPORT(ExecuteInFloats);
HWY_EXPORT(ExecuteInDoubles);

MissCount ExecuteBlock(const RuleProgram<float>& program, std::span<const float> durations,
                       const BlockOutput<float>& output) {
  if (program.dispatcher() != nullptr) return DispatchBlock(program, durations, output);
  return HWY_DYNAMIC_DISPATCH(ExecuteInFloats)(program, durations.data(), output);
}

MissCount ExecuteBlock(const RuleProgram<double>& program, std::span<const float> durations,
                       const BlockOutput<double>& output) {
  if (program.dispatcher() != nullptr) return DispatchBlock(program, durations, output);
  return HWY_DYNAMIC_DISPATCH(ExecuteInDoubles)(program, durations.data(), output);
}

}  // namespace ballast
#endif  // HWY_ONCE
