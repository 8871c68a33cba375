global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: peerline
    # By DNS, so that every copy of a scaled service is found. Each sample names its own service.
    dns_sd_configs:
      - { names: [portal], type: A, port: 8000, refresh_interval: 15s }
      - { names: [ingestion], type: A, port: 8001, refresh_interval: 15s }
      - { names: [ratio], type: A, port: 8002, refresh_interval: 15s }
      - { names: [benchmark], type: A, port: 8003, refresh_interval: 15s }
