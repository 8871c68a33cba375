apiVersion: 1
providers:
  - name: peerline
    type: file
    options:
      path: /etc/grafana/dashboards
