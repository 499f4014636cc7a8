# Any number of replicas on a PostgreSQL that you provide, named by the secret ballast-store.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base, autoscaler.yaml, disruption-budget.yaml]
patches:
  - path: deployment.yaml
