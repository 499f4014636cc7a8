# Prometheus rules for one installation of Ballast.
groups:
  - name: ballast
    rules:
      - alert: BallastDown
        expr: absent(ballast_workers)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica is being scraped.

      - alert: BallastStoreFailing
        expr: rate(ballast_store_errors_total[1m]) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A replica cannot use the store. Its log gives the database's error.

      - alert: BallastQueueBacklog
        # Every replica reports the same shared queue, hence max and not sum.
        expr: max(ballast_jobs{state="queued"}) > 5 * sum(ballast_workers)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: More than five jobs are waiting for each worker. Add replicas.

      - alert: BallastJobsFailing
        expr: sum(increase(ballast_jobs_finished_total{state="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A job has failed. The log line "job failed" says why.

      - alert: BallastWorkersDying
        expr: sum(increase(ballast_jobs_rescued_total[15m])) > 3
        labels: {severity: warning}
        annotations:
          summary: Jobs keep losing their workers. Look for replicas that run out of memory.

      - alert: BallastRefusingCalls
        expr: sum(rate(ballast_calls_total{code="RESOURCE_EXHAUSTED"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Calls are being refused for a full queue, too many watchers or too much load.

      - alert: BallastSecretStale
        expr: max(ballast_secret_stale) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A changed tokens or TLS file is unusable, so the old one is still in use.
