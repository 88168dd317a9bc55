# One node, with its data in a volume. The variables it needs are listed in docs/installing.md.
services:
  sluice:
    build: { context: .., dockerfile: docker/Dockerfile }
    command: [serve, /project]
    environment:
      SLUICE_PUBLISH_KEY: ${SLUICE_PUBLISH_KEY:?choose a publish key}
      SLUICE_SUBSCRIBE_KEY: ${SLUICE_SUBSCRIBE_KEY:?choose a subscribe key}
      SLUICE_SECRET_KEY: ${SLUICE_SECRET_KEY:?choose a secret key}
      SLUICE_ADMIN_TOKEN: ${SLUICE_ADMIN_TOKEN:?choose an admin token}
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ${SLUICE_PROJECT:-../functions-examples}:/project:ro
      - data:/data
    mem_limit: 1g
    stop_grace_period: 40s
    restart: unless-stopped
volumes:
  data:
