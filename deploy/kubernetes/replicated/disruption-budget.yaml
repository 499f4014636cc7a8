apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ballast
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ballast}
