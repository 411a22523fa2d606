# Set POSTGRES_PASSWORD (letters and digits) in .env first. docs/deployment.md has the rest.
x-emcsite: &emcsite
  build: .
  restart: unless-stopped
  volumes: ["data:/data"]
  env_file: [{ path: .env, required: false }]
  environment:
    DATABASE_URL: postgres://emcsite:${POSTGRES_PASSWORD:?set it in .env}@postgres/emcsite
    CELERY_BROKER_URL: redis://redis:6379/0

services:
  migrate:
    <<: *emcsite
    restart: "no"
    command: [emcsite, manage, migrate]
    depends_on:
      postgres: { condition: service_healthy }

  compile:
    <<: *emcsite
    restart: "no"
    command: [emcsite, compile]

  web:
    <<: *emcsite
    command: [gunicorn, emcsite.wsgi, --bind, "0.0.0.0:8000", --workers, "2", --threads, "16"]
    ports: ["127.0.0.1:8000:8000"]
    depends_on: &ready
      migrate: { condition: service_completed_successfully }
      compile: { condition: service_completed_successfully }
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s

  worker:
    <<: *emcsite
    command: [emcsite, worker]
    deploy: { replicas: 2 }
    depends_on: *ready
    healthcheck:
      test: [CMD, emcsite, worker, --check]
      interval: 30s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: emcsite
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, emcsite]
      interval: 5s

  # It only wakes the workers, so it needs no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
