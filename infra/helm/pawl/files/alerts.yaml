# Prometheus rules for Pawl. A backlog or lag that a service can't read is NaN.
groups:
  - name: pawl
    rules:
      - alert: PawlDown
        expr: up{job="pawl"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} does not answer Prometheus.'

      # A pod that is never scheduled is no target, so it is not down either. The hawkbit service has the edge's gauges too.
      - alert: PawlNoEdge
        expr: absent(pawl_polls_total)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No edge is running, so no device gets an answer or can keep a new update.

      - alert: PawlNoStorageService
        expr: absent(pawl_log_position)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No Storage service is running, so nobody can pause a rollout.

      - alert: PawlEdgeStale
        expr: pawl_edge_staleness_seconds > 60
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} may miss a pause, and will hold every device. Check NATS and Postgres.'

      - alert: PawlEdgeShedding
        expr: rate(pawl_polls_total{outcome="shed"}[5m]) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} turns devices away. Add edges.'

      - alert: PawlPollsRefused
        expr: >-
          sum(rate(pawl_polls_total{outcome=~"unauthorized|error"}[10m])) / sum(rate(pawl_polls_total[10m])) > 0.05
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Over 5% of polls fail. Check that every edge has every fleet key in use, and read its log.

      - alert: PawlDatabaseUnreachable
        expr: pawl_log_position != pawl_log_position
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} cannot read the log, so nobody can pause a rollout through it.'

      - alert: PawlRelayBehind
        expr: pawl_relay_backlog_events > 0 or pawl_relay_backlog_events != pawl_relay_backlog_events
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Events are not reaching JetStream, so the edges hear no pause. Check NATS.

      - alert: PawlLogLostEvents
        expr: pawl_relay_backlog_events < 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: JetStream has events that Postgres lacks, as after a restore. Every device is held.

      - alert: PawlProjectionBehind
        expr: pawl_projection_lag_events > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.projection }} has been behind the log for 10 minutes. Read its log.'

      - alert: PawlGuardPaused
        expr: increase(pawl_guard_pauses_total[15m]) > 0
        labels: { severity: critical }
        annotations:
          summary: A guard paused a rollout, because too many devices failed. The planner's log names it.

      - alert: PawlPlanUnguarded
        expr: pawl_plans_unguarded > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A planned rollout is active, and nothing would stop it. Check the fleet service and NATS, or pause it.

      - alert: PawlEvidenceFailing
        expr: rate(pawl_evidence_failures_total[2m]) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The fleet service fails to answer the planner, so plans wait. Read the logs of both.

      - alert: PawlTelemetryBehind
        expr: pawl_telemetry_backlog_messages > 1000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The fleet service is behind the devices, so plans wait and a bad rollout is noticed late.

      - alert: PawlWebhookFailing
        expr: pawl_webhooks_failing > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: A webhook gets no events, so a pause may go unheard. Run "pawl webhook list".

      - alert: PawlHawkbitUnavailable
        expr: rate(pawl_hawkbit_requests_total{outcome="unavailable"}[5m]) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} turns hawkBit clients away. Check Postgres and S3, or add replicas.'
