# `docker compose up --detach` serves http://localhost:5006/app. On a server, set both variables:
#
#     RICE_PUBLIC_NAME=rice.example.org RICE_PORT=80 docker compose up --detach
services:
  dashboard:
    build: .
    ports:
      - "${RICE_PORT:-5006}:5006"
    environment:
      # This is the host name as visitors type it, without http://, and with its port unless that is 80 or 443.
      BOKEH_ALLOW_WS_ORIGIN: "${RICE_PUBLIC_NAME:-localhost:${RICE_PORT:-5006}}"
      # Visitors' records may take so many MB. Keep it 1200 below mem_limit, for the server and its workers.
      RICE_MAX_MEMORY: "2800"
    mem_limit: 4g
    read_only: true
    tmpfs:
      - /tmp
    restart: unless-stopped
