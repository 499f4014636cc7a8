#pragma once

#include "core/base/random.h"
#include "core/model/problem.h"

// Seeded work of the kinds and sizes that users bring, each of about so many activities. Durations
// are lognormal, with a deviation of `spread` times their means.

namespace ballast {

// A week of orders, in minutes, on groups of alike machines: 20 machines for every 700 operations.
// Orders have release dates, due dates and weights, and most machines have changeovers.
ProblemData Factory(int activities, double spread, Random& random);

// The same with operators, of whom there are fewer at night, and tanks that keep each batch until
// it is packed.
ProblemData CrewedFactory(int activities, double spread, Random& random);

// Projects of 50 activities, each with a due date and a weight, that share eight pools of people.
ProblemData Portfolio(int activities, double spread, Random& random);

// One project on twelve trades, in which far more is ready at a time than can be done.
ProblemData LevelledProject(int activities, double spread, Random& random);

// Jobs that pass ten stations in the same order, with no buffers after every third. Each station
// has two machines.
ProblemData FlowLine(int activities, double spread, Random& random);

// Jobs of three steps with due dates, whose second is on one machine. There, changing over between
// any of 15 families takes as long as about four jobs.
ProblemData Bottleneck(int activities, double spread, Random& random);

// Batches with due dates that are mixed, filled and packed, and may wait only so long to be filled.
ProblemData PlantWithLimits(int activities, double spread, Random& random);

}  // namespace ballast
