{{- range $name, $service := include "pawl.services" . | fromYaml }}
{{- $it := dict "root" $ "component" $name }}
{{- $options := include "pawl.options" $it | fromYaml }}
{{- $_ := set $it "options" $options }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "pawl.metadata" $it | nindent 2 }}
spec:
  {{- if not (and (eq $name "updater-edge") $.Values.autoscaling.enabled) }}
  replicas: {{ $options.replicas }}
  {{- end }}
  progressDeadlineSeconds: {{ add $options.startupSeconds 300 }}
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 25%
  selector:
    matchLabels:
      {{- include "pawl.selector" $it | nindent 6 }}
  template:
    metadata:
      {{- include "pawl.podMetadata" $it | nindent 6 }}
    spec:
      {{- include "pawl.pod" $it | nindent 6 }}
      # After the drain, Pawl takes up to 20 s to let go of Postgres and NATS.
      terminationGracePeriodSeconds: {{ add $options.drain.delay $options.drain.timeout 30 }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "pawl.selector" $it | nindent 14 }}
        {{- end }}
      containers:
        - args: [serve, {{ $name }}]
          {{- include "pawl.container" $it | nindent 10 }}
          ports:
            {{- range (include "pawl.ports" $service | fromYaml).ports }}
            - name: {{ .name }}
              containerPort: {{ .port }}
            {{- end }}
            - name: metrics
              containerPort: {{ $.Values.metrics.port }}
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: {{ div $options.startupSeconds 2 }}
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          # It asks nothing of Postgres or NATS: an edge that restarted during their outage could not start again.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
{{- end }}
