# Two nodes on one Redis, behind a proxy. The variables it needs are listed in docs/installing.md.

x-node: &node
  build: { context: .., dockerfile: docker/Dockerfile }
  command: [serve, /project]
  environment:
    SLUICE_BACKEND: redis://:${REDIS_PASSWORD:?choose a password for Redis}@redis:6379
    SLUICE_PUBLISH_KEY: ${SLUICE_PUBLISH_KEY:?choose a publish key}
    SLUICE_SUBSCRIBE_KEY: ${SLUICE_SUBSCRIBE_KEY:?choose a subscribe key}
    SLUICE_SECRET_KEY: ${SLUICE_SECRET_KEY:?choose a secret key}
    SLUICE_ADMIN_TOKEN: ${SLUICE_ADMIN_TOKEN:?choose an admin token}
    SLUICE_VAULT_KEY: ${SLUICE_VAULT_KEY:?make one with openssl rand -base64 32}
  volumes:
    - ${SLUICE_PROJECT:-../functions-examples}:/project:ro
  depends_on:
    redis: { condition: service_healthy }
  mem_limit: 1g
  stop_grace_period: 40s
  restart: unless-stopped

services:
  node1: *node
  node2: *node
  redis:
    image: redis:7.2
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --requirepass, "${REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
    volumes:
      - redis:/data
    restart: unless-stopped
  proxy:
    image: nginx:stable
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
    depends_on:
      node1: { condition: service_healthy }
      node2: { condition: service_healthy }
    restart: unless-stopped

volumes:
  redis:
