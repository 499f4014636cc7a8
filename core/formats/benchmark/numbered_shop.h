#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

// What the shop benchmark formats share: steps J1.1, J1.2, ... on machines known by their numbers.

namespace ballast {

struct ShopSize {
  int jobs;
  int machines;
};

// The first two numbers of `counts`, if they are positive and within the limits.
absl::StatusOr<ShopSize> ShopSizeOf(const NumberRow& counts, const Limits& limits);

struct MachineTime {
  int line;  // Where the machine is stated.
  int machine;
  int duration;
};

// A job's steps in order, each with the machines that can do it.
using Route = std::vector<std::vector<MachineTime>>;

// Some collections count machines from 0, and others from 1.
int FirstMachine(std::span<const Route> jobs);

enum class MachinesAs : uint8_t { kDemands, kModes };

absl::StatusOr<v1::Problem> ShopOf(std::span<const Route> jobs, int machines, int first_machine,
                                   MachinesAs form);

}  // namespace ballast
