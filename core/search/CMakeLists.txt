# The folders are listed from the top down: each uses only those after it.
ballast_library(ballast_search
  SOURCES
    auto_search.cc first_plan.cc inheritance.cc opening.cc recipe.cc rounds.cc
    stages/exact_descent.cc stages/flow_annealer.cc stages/list_annealer.cc stages/loosening.cc
    stages/plan_annealer.cc stages/timetable_annealer.cc stages/window_annealer.cc
    dispatch/dispatch_search.cc dispatch/policy_learner.cc dispatch/policy_space.cc
    team/team.cc team/worker.cc
    scoring/change_penalty.cc scoring/cover_search.cc scoring/loss.cc scoring/scorer.cc
    scoring/search_scenarios.cc
    flow/chainer.cc flow/flow.cc flow/flow_sweeper.cc flow/flow_sweeper_counted.cc
    flow/neighbourhood.cc flow/path_network.cc flow/rebuilder.cc flow/repairer.cc flow/soft_model.cc
    flow/soft_tardiness.cc
    timetable/block_scheduler.cc timetable/blocks.cc timetable/first_timetable.cc
    timetable/serial_scheduler.cc
    contention.cc mode_choice.cc traits.cc
  PUBLIC ballast_check ballast_exact ballast_risk)
