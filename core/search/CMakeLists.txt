# The folders are listed from the top down: each uses only those after it.
ballast_library(ballast_search
  SOURCES
    auto_search.cc first_plan.cc inheritance.cc opening.cc recipe.cc rounds.cc
    stages/exact_descent.cc stages/job_moves.cc stages/list_moves.cc
    stages/plan_moves.cc stages/rebuild_moves.cc stages/swap_moves.cc stages/sweep_moves.cc
    stages/window_moves.cc
    dispatch/dispatch_search.cc dispatch/guard_space.cc dispatch/insertion.cc
    dispatch/pacing.cc
    dispatch/plain_rules.cc dispatch/policy_learner.cc dispatch/rule_space.cc
    team/annealer.cc team/team.cc team/worker.cc
    scoring/change_penalty.cc scoring/cover_search.cc scoring/loss.cc scoring/scorer.cc
    scoring/search_scenarios.cc
    schedule/job_inserter.cc schedule/schedule.cc
    flow/chainer.cc flow/flow.cc flow/flow_sweeper.cc flow/flow_sweeper_counted.cc
    flow/neighbourhood.cc flow/path_network.cc flow/rebuilder.cc flow/repairer.cc flow/soft_model.cc
    flow/soft_tardiness.cc
    timetable/block_scheduler.cc timetable/blocks.cc timetable/first_timetable.cc
    timetable/serial_scheduler.cc
    contention.cc mode_choice.cc ties.cc traits.cc
  PUBLIC ballast_check ballast_exact ballast_risk
  PRIVATE absl::flat_hash_map absl::inlined_vector)
