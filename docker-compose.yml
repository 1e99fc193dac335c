# One host. Copy deploy/env.example to .env and fill it in; docs/deployment.md has the rest.
x-portal: &portal
  build: .
  restart: unless-stopped
  init: true
  environment:
    ECGPORTAL_URL: https://${ECGPORTAL_DOMAIN:?set it in .env}
    ECGPORTAL_SECRET_KEY: ${ECGPORTAL_SECRET_KEY:?set it in .env}
    ECGPORTAL_TIME_ZONE: ${ECGPORTAL_TIME_ZONE:-}
    ECGPORTAL_EMAIL_URL: ${ECGPORTAL_EMAIL_URL:-}
    ECGPORTAL_EMAIL_FROM: ${ECGPORTAL_EMAIL_FROM:-}
    ECGPORTAL_METRICS_TOKEN: ${ECGPORTAL_METRICS_TOKEN:-}
    ECGPORTAL_ALLOWED_HOSTS: ${ECGPORTAL_ALLOWED_HOSTS:-}
    ECGPORTAL_PUSH_SERVICES: ${ECGPORTAL_PUSH_SERVICES:-}
    ECGPORTAL_IDLE_MINUTES: ${ECGPORTAL_IDLE_MINUTES:-30}
    ECGPORTAL_ABANDON_AFTER_S: ${ECGPORTAL_ABANDON_AFTER_S:-120}
    ECGPORTAL_JOB_LEASE_S: ${ECGPORTAL_JOB_LEASE_S:-20}
    DATABASE_URL: postgres://ecgportal:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/ecgportal
    REDIS_URL: redis://redis:6379/0
  volumes:
    - portal:/data  # stays empty, unless a backup is written there
  depends_on:
    postgres: {condition: service_healthy}
  # The health of the whole site: whether jobs and deadlines are seen to in time, by whichever process.
  healthcheck:
    test: [CMD, ecgportal, health]
    interval: 2m
    timeout: 1m
    start_period: 1m

services:
  web:
    <<: *portal
    command: [serve, --host, 0.0.0.0, --no-keeper]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 1m

  live-worker:
    <<: *portal
    cpu_shares: 256
    command: [worker, --queue, live, --concurrency, "2"]

  bulk-worker:
    <<: *portal
    cpu_shares: 128
    command: [worker, --queue, bulk, --concurrency, "1"]

  keeper:
    <<: *portal
    command: [keeper]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: ecgportal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    # By default it would log a failing statement with its values.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ecgportal]
      interval: 5s

  # It carries only job ids, and the keeper makes up for any that it loses, so it keeps nothing on disk.
  redis:
    image: redis:7.2
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 15s

  proxy:
    image: caddy:2
    restart: unless-stopped
    environment:
      ECGPORTAL_DOMAIN: ${ECGPORTAL_DOMAIN:?set it in .env}
    ports: ["80:80", "443:443"]
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    depends_on:
      web: {condition: service_started}
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "443"]
      interval: 15s

volumes:
  portal:
  database:
  certificates:
