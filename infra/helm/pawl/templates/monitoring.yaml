{{- with .Values.metrics.podMonitor }}
{{- if .enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "pawl.metadata" (dict "root" $ "component" "metrics" "labels" .labels) | nindent 2 }}
spec:
  # Each series gets job="pawl".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "pawl.selector" (dict "root" $) | nindent 6 }}
  podMetricsEndpoints:
    - port: metrics
      path: /metrics
      interval: {{ .interval }}
{{- end }}
{{- end }}
{{- with .Values.metrics.prometheusRule }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "pawl.metadata" (dict "root" $ "component" "alerts" "labels" .labels) | nindent 2 }}
spec:
  {{- $.Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- end }}
