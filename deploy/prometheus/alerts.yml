# docs/monitoring.md says what to do for each alert.
# Every service reports the store's gauges, so those are combined with max, never with sum.
groups:
  - name: peerline
    rules:
      # Not by `up`: a stopped container leaves DNS, and `peerline up` is one target for four services.
      - alert: PeerlineServiceMissing
        expr: |
          absent(peerline_ready{service="ingestion"})
          or absent(peerline_ready{service="ratio"})
          or absent(peerline_ready{service="benchmark"})
          or absent(peerline_ready{service="portal"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No copy of the {{ $labels.service }} service answers.

      - alert: PeerlineNotReady
        expr: peerline_ready == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The {{ $labels.service }} service at {{ $labels.instance }} cannot do its work.

      - alert: PeerlineLagging
        expr: max by (group) (peerline_stream_oldest_age_seconds) > 60
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: An entry has waited {{ $value | humanizeDuration }} for the {{ $labels.group }} service.

      - alert: PeerlineFilingsStuck
        expr: max(peerline_stuck_entries) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Accepted filings are missing from the benchmarks, behind {{ $value }} dead letters.

      - alert: PeerlineLogDamaged
        expr: max(peerline_damaged_records) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "Damaged logs, keys or listings: {{ $value }}. Only a backup can put them back."

      - alert: PeerlineUpgradeUnfinished
        expr: max(peerline_upgrading) > 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: An upgrade has been calculating for 15 minutes, and no results are served until it ends.

      - alert: PeerlineTargetDown
        expr: up{job="peerline"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Prometheus cannot scrape {{ $labels.instance }}.

      - alert: PeerlineRestarting
        expr: changes(process_start_time_seconds{job="peerline"}[15m]) >= 3
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.service }} service has restarted {{ $value }} times in 15 minutes.

      - alert: PeerlineDeadLetters
        expr: max by (group) (peerline_dead_letters) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.group }} service has set aside {{ $value }} entries.

      - alert: PeerlineSlowBenchmarks
        expr: histogram_quantile(0.99, sum by (le) (rate(peerline_filing_to_benchmark_seconds_bucket[5m]))) > 5
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: More than one filing in a hundred takes over 5 seconds to reach the benchmarks.

      - alert: PeerlineManyRejections
        expr: |
          sum(increase(peerline_filings_total{outcome="rejected"}[15m]))
            / sum(increase(peerline_filings_total{outcome=~"accepted|rejected"}[15m])) > 0.2
          and sum(increase(peerline_filings_total{outcome="rejected"}[15m])) >= 10
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of new filings were rejected in the last 15 minutes."

      - alert: PeerlineTurningSendersAway
        expr: sum by (reason) (increase(peerline_requests_turned_away_total[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Senders are being told to come back later, because of {{ $labels.reason }}.

      # Also well before 90%, if at the last hour's rate it would be full within six.
      - alert: PeerlineDiskFilling
        expr: |
          max(peerline_redis_disk_ratio) > 0.9
          or (max(peerline_redis_disk_ratio) > 0.5 and max(predict_linear(peerline_redis_disk_ratio[1h], 6 * 3600)) > 1)
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The disk that Redis writes to is {{ $value | humanizePercentage }} full.

      # Ingestion stops taking filings at 85%.
      - alert: PeerlineRedisMemoryHigh
        expr: max(peerline_redis_memory_ratio) > 0.7
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Redis uses {{ $value | humanizePercentage }} of its maxmemory.
