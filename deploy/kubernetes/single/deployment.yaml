apiVersion: apps/v1
kind: Deployment
metadata:
  name: ballast
spec:
  replicas: 1
  strategy: {type: Recreate} # Only one server can have the file open.
  template:
    spec:
      containers:
        - name: ballastd
          volumeMounts:
            - {name: jobs, mountPath: /var/lib/ballast}
      volumes:
        - name: jobs
          persistentVolumeClaim: {claimName: ballast}
