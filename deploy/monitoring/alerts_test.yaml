# For `promtool test rules`.
rule_files: [alerts.yaml]

tests:
  - name: a busy but healthy installation raises nothing
    interval: 1m
    input_series:
      - {series: 'ballast_workers{instance="a"}', values: 2x30}
      - {series: 'ballast_workers{instance="b"}', values: 2x30}
      - {series: 'ballast_jobs{instance="a",state="queued"}', values: 15x30}
      - {series: 'ballast_jobs{instance="b",state="queued"}', values: 15x30}
      - {series: ballast_store_errors_total, values: 7x30}
      - {series: 'ballast_jobs_finished_total{state="succeeded"}', values: 0+9x30}
      - {series: 'ballast_calls_total{code="OK"}', values: 0+9x30}
      - {series: 'ballast_secret_stale{secret="tokens"}', values: 0x30}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 30m, exp_samples: []}

  - name: each trouble raises its alert
    interval: 30s
    input_series:
      - {series: ballast_workers, values: 2x60}
      - {series: 'ballast_jobs{state="queued"}', values: 11x60}
      - {series: ballast_store_errors_total, values: 0+1x60}
      - {series: 'ballast_jobs_finished_total{state="failed"}', values: 0x35 1x25}
      - {series: ballast_jobs_rescued_total, values: 0+1x60}
      - {series: 'ballast_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0+1x60}
      - {series: 'ballast_secret_stale{secret="tokens"}', values: 1x60}
    alert_rule_test:
      - alertname: BallastDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No replica is being scraped.
      - alertname: BallastStoreFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A replica cannot use the store. Its log gives the database's error.
      - alertname: BallastQueueBacklog
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: More than five jobs are waiting for each worker. Add replicas.
      - alertname: BallastJobsFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A job has failed. The log line "job failed" says why.
      - alertname: BallastWorkersDying
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Jobs keep losing their workers. Look for replicas that run out of memory.
      - alertname: BallastRefusingCalls
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Calls are being refused for a full queue, too many watchers or too much load.
      - alertname: BallastSecretStale
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A changed tokens or TLS file is unusable, so the old one is still in use.
