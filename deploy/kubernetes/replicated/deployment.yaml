apiVersion: apps/v1
kind: Deployment
metadata:
  name: ballast
spec:
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: ballast}
      containers:
        - name: ballastd
          env:
            - name: BALLAST_STORE
              valueFrom:
                secretKeyRef: {name: ballast-store, key: uri}
