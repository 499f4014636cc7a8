# It must be a block volume: SQLite's write-ahead log does not work on a network file system.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: ballast
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 10Gi}
