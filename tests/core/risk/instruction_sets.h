#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace ballast {

// Calls `test` once with each instruction set that this processor has.
template <typename Test>
void OnEveryInstructionSet(const Test& test) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    test();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace ballast
