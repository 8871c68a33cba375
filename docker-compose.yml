# Peerline on one machine. First copy .env.example to .env and fill it in; see docs/deployment.md.
name: peerline

x-settings: &settings
  PEERLINE_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379
  # An empty setting takes Peerline's default.
  PEERLINE_PRIVATE_READS: ${PEERLINE_PRIVATE_READS:-}
  PEERLINE_CORS_ORIGINS: ${PEERLINE_CORS_ORIGINS:-}
  PEERLINE_PARTITIONS: ${PEERLINE_PARTITIONS:-}
  PEERLINE_MAX_BACKLOG: ${PEERLINE_MAX_BACKLOG:-}
  PEERLINE_LOG_LEVEL: ${PEERLINE_LOG_LEVEL:-}

x-kept-running: &kept-running
  restart: unless-stopped
  logging:
    driver: local # rotates its files

x-peerline: &peerline
  <<: *kept-running
  build:
    context: .
    dockerfile: deploy/Dockerfile
  environment: *settings
  depends_on:
    redis:
      condition: service_healthy
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# The probes ignore proxies, which Docker sets in every container from its client's configuration.
x-probe: &probe "import sys, urllib.request as r; r.build_opener(r.ProxyHandler({})).open(sys.argv[1], timeout=4)"

x-health: &health
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 60s

services:
  redis:
    <<: *kept-running
    image: redis:7.4
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env}
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MAXMEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
      - --dir
      - /data
      - --port
      - "6379"
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes: [redis-data:/data]
    stop_grace_period: 30s
    healthcheck:
      <<: *health
      # redis-cli also exits with 0 on an error reply, such as the one while the data loads.
      test: [CMD-SHELL, "redis-cli -h 127.0.0.1 -p 6379 ping | grep -q PONG"]
      start_period: 10m

  # Runs once at each start, since ingestion listens beyond loopback only on a store that has a key.
  first-key:
    <<: *peerline
    command: [peerline, keys, add, "${PEERLINE_SENDER:-exchange}"]
    environment:
      <<: *settings
      PEERLINE_NEW_KEY: ${PEERLINE_API_KEY:?set it in .env}
    restart: "no"

  ingestion:
    <<: *peerline
    command: [peerline, serve, ingestion, --host, 0.0.0.0, --port, "8001"]
    environment:
      <<: *settings
      PEERLINE_REDIS_FOLDER: /redis-data # only its free space is read, for the disk alert
    volumes: [redis-data:/redis-data:ro]
    depends_on:
      redis:
        condition: service_healthy
      first-key:
        condition: service_completed_successfully
    ports: ["${BIND_ADDRESS:-127.0.0.1}:8001:8001"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *probe, "http://127.0.0.1:8001/readyz"]

  ratio:
    <<: *peerline
    command: [peerline, serve, ratio, --host, 0.0.0.0, --port, "8002"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *probe, "http://127.0.0.1:8002/readyz"]

  benchmark:
    <<: *peerline
    command: [peerline, serve, benchmark, --host, 0.0.0.0, --port, "8003"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *probe, "http://127.0.0.1:8003/readyz"]

  portal:
    <<: *peerline
    command: [peerline, serve, portal, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      PEERLINE_INGESTION_URL: http://ingestion:8001
    ports: ["${BIND_ADDRESS:-127.0.0.1}:8000:8000"]
    ulimits:
      nofile: 65536 # one for each client of the event feed
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *probe, "http://127.0.0.1:8000/readyz"]

  prometheus:
    <<: *kept-running
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=30d
      - --web.listen-address=0.0.0.0:9090
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus-data:/prometheus
    # It has no password, so it stays on loopback whatever BIND_ADDRESS is.
    ports: ["127.0.0.1:9090:9090"]
    healthcheck:
      <<: *health
      test: [CMD, wget, -Y, "off", -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *kept-running
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/peerline.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes:
      - ./deploy/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana-data:/var/lib/grafana
    depends_on:
      prometheus:
        condition: service_healthy
    ports: ["${BIND_ADDRESS:-127.0.0.1}:3000:3000"]
    healthcheck:
      <<: *health
      test: [CMD, wget, -Y, "off", -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

volumes:
  redis-data:
  prometheus-data:
  grafana-data:
