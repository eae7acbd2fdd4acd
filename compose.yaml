# A live installation. Its settings come from .env: see docs/operators/operations.md.
x-tallyhouse: &tallyhouse
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgresql://tallyhouse:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@database/tallyhouse
  depends_on:
    database:
      condition: service_healthy
  init: true
  restart: unless-stopped
  stop_grace_period: 60s

services:
  database:
    image: postgres:18
    environment:
      POSTGRES_USER: tallyhouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username tallyhouse
      interval: 5s
    restart: unless-stopped

  web:
    <<: *tallyhouse
    command: web
    ports:
      - 127.0.0.1:3000:3000
    healthcheck:
      test:
        [
          "CMD",
          "node",
          "-e",
          "fetch('http://127.0.0.1:3000/api/health').then(({ ok }) => process.exit(ok ? 0 : 1))",
        ]

  worker:
    <<: *tallyhouse
    command: worker

volumes:
  database:
