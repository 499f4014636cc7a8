ballast_library(ballast_search
  SOURCES
    auto_search.cc block_scheduler.cc campaign.cc chainer.cc first_timetable.cc flow.cc
    flow_annealer.cc flow_sweeper.cc inheritance.cc list_annealer.cc path_network.cc plan_annealer.cc precedent.cc
    rebuilder.cc recipe.cc repairer.cc scorer.cc squeeze.cc structure.cc team.cc timetable_annealer.cc worker.cc
  PUBLIC ballast_proof ballast_risk)
