apiVersion: apps/v1
kind: Deployment
metadata:
  name: ballast
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # They would add variables that look like settings.
      terminationGracePeriodSeconds: 35 # The pause before SIGTERM, then the grace period of 25 s.
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: ballastd
          image: ballast:1.1.0
          env:
            # The server sees the node's cores, not the pod's share of them.
            - {name: BALLAST_WORKERS, value: "2"}
            - {name: BALLAST_MAX_JOB_THREADS, value: "2"}
            # The kubelet's gRPC probes speak no TLS.
            - {name: BALLAST_HEALTH_LISTEN, value: "0.0.0.0:50052"}
            - {name: BALLAST_TLS_CERT, value: /etc/ballast/tls/tls.crt}
            - {name: BALLAST_TLS_KEY, value: /etc/ballast/tls/tls.key}
            - {name: BALLAST_TOKENS_FILE, value: /etc/ballast/tokens/tokens}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: health, containerPort: 50052}
            - {name: metrics, containerPort: 9464}
          resources:
            # No CPU limit: throttling would stall calls and probes along with the searches.
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 2Gi}
          startupProbe:
            grpc: {port: 50052}
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            grpc: {port: 50052}
            timeoutSeconds: 5
          readinessProbe:
            grpc: {port: 50052, service: ballast.v1.SchedulerService}
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            preStop: # Lets the Service stop sending calls first.
              exec: {command: [sleep, "5"]}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/ballast/tls, readOnly: true}
            - {name: tokens, mountPath: /etc/ballast/tokens, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: ballast-tls}
        - name: tokens
          secret: {secretName: ballast-tokens}
