# Two replicas on PostgreSQL, watched by Prometheus. For trying Ballast on one machine: there is no
# TLS and no token, so the ports are published on loopback only.
#
#   POSTGRES_PASSWORD=$(openssl rand -hex 16) docker compose up --build
name: ballast

x-replica: &replica
  build: ../..
  environment:
    BALLAST_ALLOW_INSECURE: "true"
    BALLAST_STORE: postgresql://ballast@postgres/ballast
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
  depends_on:
    postgres: {condition: service_healthy}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s

services:
  ballast-1:
    <<: *replica
    ports: ["127.0.0.1:50051:50051"]

  ballast-2:
    <<: *replica
    ports: ["127.0.0.1:50052:50051"]

  postgres:
    image: docker.io/library/postgres:15
    environment:
      POSTGRES_USER: ballast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    healthcheck:
      # Over TCP, which stays closed while the image sets the database up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=ballast]
      interval: 2s
      retries: 30
    restart: unless-stopped
    volumes: ["jobs:/var/lib/postgresql/data"]

  prometheus:
    image: docker.io/prom/prometheus:v2.42.0
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro

volumes:
  jobs:
