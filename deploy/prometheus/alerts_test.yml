# promtool test rules deploy/prometheus/alerts_test.yml
# Each series has one sample a minute, from minute 0.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: A service is missing only once its last copy has gone
    interval: 1m
    input_series:
      - { series: 'peerline_ready{service="ingestion"}', values: 1x10 }
      - { series: 'peerline_ready{service="benchmark"}', values: 1x10 }
      - { series: 'peerline_ready{service="portal"}', values: 1x10 }
      - { series: 'peerline_ready{service="ratio", instance="a"}', values: 1 stale }
      - { series: 'peerline_ready{service="ratio", instance="b"}', values: 1x4 stale }
    alert_rule_test:
      - { alertname: PeerlineServiceMissing, eval_time: 6m, exp_alerts: [] }
      - alertname: PeerlineServiceMissing
        eval_time: 7m
        exp_alerts:
          - exp_labels: { severity: critical, service: ratio }
            exp_annotations: { summary: No copy of the ratio service answers. }

  - name: A short outage of Redis wakes nobody, and a long one does
    interval: 1m
    input_series:
      - { series: 'peerline_ready{service="portal", instance="a"}', values: 1 0 0 1 0 0 0 }
    alert_rule_test:
      - { alertname: PeerlineNotReady, eval_time: 2m, exp_alerts: [] }
      - alertname: PeerlineNotReady
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, service: portal, instance: a }
            exp_annotations: { summary: The portal service at a cannot do its work. }

  - name: Lag is one alert for a group, however many services report it
    interval: 1m
    input_series:
      - { series: 'peerline_stream_oldest_age_seconds{group="ratio", service="portal"}', values: 30 90 150 0 }
      - { series: 'peerline_stream_oldest_age_seconds{group="ratio", service="ingestion"}', values: 29 89 149 0 }
      - { series: 'peerline_stream_oldest_age_seconds{group="benchmark", service="portal"}', values: 50x3 }
    alert_rule_test:
      - { alertname: PeerlineLagging, eval_time: 1m, exp_alerts: [] }
      - alertname: PeerlineLagging
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, group: ratio }
            exp_annotations: { summary: An entry has waited 2m 30s for the ratio service. }
      - { alertname: PeerlineLagging, eval_time: 3m, exp_alerts: [] }

  - name: Dead letters warn, and are critical only if they hold back accepted filings
    interval: 1m
    input_series:
      - { series: 'peerline_dead_letters{group="ratio", service="portal"}', values: 3x10 }
      - { series: 'peerline_dead_letters{group="ratio", service="ratio"}', values: 3x10 }
      - { series: 'peerline_dead_letters{group="benchmark", service="portal"}', values: 0x10 }
      - { series: 'peerline_stuck_entries{service="portal"}', values: 0x5 2x4 }
      - { series: 'peerline_stuck_entries{service="ratio"}', values: 0x5 2x4 }
    alert_rule_test:
      - { alertname: PeerlineDeadLetters, eval_time: 4m, exp_alerts: [] }
      - alertname: PeerlineDeadLetters
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, group: ratio }
            exp_annotations: { summary: The ratio service has set aside 3 entries. }
      - { alertname: PeerlineFilingsStuck, eval_time: 5m, exp_alerts: [] }
      - alertname: PeerlineFilingsStuck
        eval_time: 7m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Accepted filings are missing from the benchmarks, behind 2 dead letters." }

  - name: Only Peerline's own targets and restarts count
    interval: 1m
    input_series:
      - { series: 'up{job="peerline", instance="a"}', values: 0x6 }
      - { series: 'up{job="other", instance="b"}', values: 0x6 }
      - { series: 'process_start_time_seconds{job="peerline", service="ratio"}', values: 0 0 100 100 220 220 340 }
      - { series: 'process_start_time_seconds{job="other"}', values: 0+60x6 }
    alert_rule_test:
      - { alertname: PeerlineTargetDown, eval_time: 4m, exp_alerts: [] }
      - alertname: PeerlineTargetDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, job: peerline, instance: a }
            exp_annotations: { summary: Prometheus cannot scrape a. }
      - { alertname: PeerlineRestarting, eval_time: 5m, exp_alerts: [] }
      - alertname: PeerlineRestarting
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning, job: peerline, service: ratio }
            exp_annotations: { summary: The ratio service has restarted 3 times in 15 minutes. }

  - name: Idle and quick benchmarks are fine, and a tenth of slow ones is not
    interval: 1m
    input_series:
      - { series: 'peerline_filing_to_benchmark_seconds_bucket{le="5.0"}', values: 0x19 0+100x19 2000+90x20 }
      - { series: 'peerline_filing_to_benchmark_seconds_bucket{le="15.0"}', values: 0x19 0+100x40 }
      - { series: 'peerline_filing_to_benchmark_seconds_bucket{le="+Inf"}', values: 0x19 0+100x40 }
    alert_rule_test:
      - { alertname: PeerlineSlowBenchmarks, eval_time: 19m, exp_alerts: [] }
      - { alertname: PeerlineSlowBenchmarks, eval_time: 40m, exp_alerts: [] }
      - alertname: PeerlineSlowBenchmarks
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: More than one filing in a hundred takes over 5 seconds to reach the benchmarks. }

  - name: Filings that are sent again do not hide rejections
    interval: 1m
    input_series:
      - { series: 'peerline_filings_total{outcome="accepted"}', values: 0+30x20 }
      - { series: 'peerline_filings_total{outcome="rejected"}', values: 0+10x20 }
      - { series: 'peerline_filings_total{outcome="duplicate"}', values: 0+1000x20 }
    alert_rule_test:
      - alertname: PeerlineManyRejections
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 25% of new filings were rejected in the last 15 minutes. }

  - name: A few rejections on a quiet day are no alert
    interval: 1m
    input_series:
      - { series: 'peerline_filings_total{outcome="accepted"}', values: 0x10 }
      - { series: 'peerline_filings_total{outcome="rejected"}', values: 0 3x9 }
    alert_rule_test:
      - { alertname: PeerlineManyRejections, eval_time: 10m, exp_alerts: [] }

  - name: One burst over the backlog passes, and a full Redis does not
    interval: 1m
    input_series:
      - { series: 'peerline_requests_turned_away_total{reason="backlog"}', values: 0 40x14 }
      - { series: 'peerline_requests_turned_away_total{reason="memory"}', values: 0+6x15 }
      - { series: 'peerline_redis_memory_ratio{service="portal"}', values: 0.69x5 0.86x9 }
    alert_rule_test:
      - { alertname: PeerlineTurningSendersAway, eval_time: 5m, exp_alerts: [] }
      - alertname: PeerlineTurningSendersAway
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning, reason: memory }
            exp_annotations: { summary: "Senders are being told to come back later, because of memory." }
      - { alertname: PeerlineRedisMemoryHigh, eval_time: 10m, exp_alerts: [] }
      - alertname: PeerlineRedisMemoryHigh
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Redis uses 86% of its maxmemory. }

  - name: Damage is one alert, which ends with the repair
    interval: 1m
    input_series:
      - { series: 'peerline_damaged_records{service="portal"}', values: 0 2 2 0 }
      - { series: 'peerline_damaged_records{service="ratio"}', values: 0 2 2 0 }
    alert_rule_test:
      - { alertname: PeerlineLogDamaged, eval_time: 0m, exp_alerts: [] }
      - alertname: PeerlineLogDamaged
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Damaged logs, keys or listings: 2. Only a backup can put them back." }
      - { alertname: PeerlineLogDamaged, eval_time: 3m, exp_alerts: [] }

  - name: A disk that stays at 80% is fine, and one that stays at 95% is not
    interval: 1m
    input_series:
      - { series: 'peerline_redis_disk_ratio{service="ingestion", instance="a"}', values: 0.8x70 stale }
      - { series: 'peerline_redis_disk_ratio{service="ingestion", instance="b"}', values: _x71 0.95x10 }
      - { series: 'peerline_redis_disk_ratio{service="portal"}', values: 0x80 }
    alert_rule_test:
      - { alertname: PeerlineDiskFilling, eval_time: 70m, exp_alerts: [] }
      - alertname: PeerlineDiskFilling
        eval_time: 78m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: The disk that Redis writes to is 95% full. }

  - name: A disk that gains 12% an hour is reported once it is half full
    interval: 1m
    input_series:
      - { series: 'peerline_redis_disk_ratio{service="ingestion"}', values: 0.4+0.002x60 }
    alert_rule_test:
      - { alertname: PeerlineDiskFilling, eval_time: 45m, exp_alerts: [] }
      - alertname: PeerlineDiskFilling
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: The disk that Redis writes to is 52% full. }

  - name: An upgrade may take some minutes, but not a quarter of an hour
    interval: 1m
    input_series:
      - { series: 'peerline_upgrading{service="portal"}', values: 1x20 }
    alert_rule_test:
      - { alertname: PeerlineUpgradeUnfinished, eval_time: 10m, exp_alerts: [] }
      - alertname: PeerlineUpgradeUnfinished
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: An upgrade has been calculating for 15 minutes, and no results are served until it ends.
