# The rule by which prometheus-adapter offers the autoscaler its metric.
#
# Running jobs count as well as queued ones, or busy replicas would look unneeded. Every replica
# reports the same shared queue, hence the max.
externalRules:
  - seriesQuery: ballast_jobs{namespace!=""}
    resources:
      overrides:
        namespace: {resource: namespace}
    name: {as: unfinished-ballast-jobs}
    metricsQuery: sum(max by (state) (<<.Series>>{<<.LabelMatchers>>}))
