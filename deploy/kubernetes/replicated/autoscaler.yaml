# One worker for each queued or running job. ../../monitoring/prometheus-adapter.yaml defines the
# metric; without it, the replicas stay at the minimum.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ballast
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ballast}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: External
      external:
        metric: {name: unfinished-ballast-jobs}
        target: {type: AverageValue, averageValue: "2"} # BALLAST_WORKERS
  behavior:
    scaleDown: # Slowly, since each replica that goes interrupts its jobs.
      stabilizationWindowSeconds: 300
      policies:
        - {type: Pods, value: 1, periodSeconds: 60}
