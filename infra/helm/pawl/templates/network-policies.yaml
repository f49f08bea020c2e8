{{- if .Values.networkPolicy.enabled }}
{{- $from := .Values.networkPolicy.from }}
{{- $to := .Values.networkPolicy.egress }}
{{- range $name, $service := include "pawl.services" . | fromYaml }}
{{- $it := dict "root" $ "component" $name }}
{{- $egress := concat $to.dns $to.nats }}
{{- if ne $name "updater-edge" }}
{{- $egress = concat $egress $to.database $to.s3 (ternary $to.oidc list (hasKey $.Values.settings "PAWL_OIDC_ISSUER")) }}
{{- end }}
{{- if eq $name "webhooks" }}
{{- /* "helm upgrade --reuse-values" from an older chart leaves the value out. */}}
{{- $https := list (dict "ports" (list (dict "port" 443))) }}
{{- $egress = concat $egress (ternary $to.webhooks $https (kindIs "slice" $to.webhooks)) }}
{{- end }}
{{- if include "pawl.serviceAccount" (set $it "options" (include "pawl.options" $it | fromYaml)) }}
{{- $egress = concat $egress ($to.identity | default list) }}
{{- end }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "pawl.metadata" $it | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "pawl.selector" $it | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    {{- range (include "pawl.ports" $service | fromYaml).ports }}
    - ports:
        - port: {{ .port }}
      from:
        {{- get $from .ingress | toYaml | nindent 8 }}
        {{- with get ($.Values.gateway | default dict) .ingress }}
        {{- if and .enabled .from }}
        {{- toYaml .from | nindent 8 }}
        {{- else if .enabled }}
        {{- range .parentRefs }}
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: {{ .namespace | default $.Release.Namespace | quote }}
          podSelector:
            matchLabels:
              gateway.networking.k8s.io/gateway-name: {{ quote .name }}
        {{- end }}
        {{- end }}
        {{- end }}
    {{- end }}
    - ports:
        - port: {{ $.Values.metrics.port }}
      from:
        {{- toYaml $from.metrics | nindent 8 }}
  egress:
    {{- toYaml $egress | nindent 4 }}
{{- end }}
{{- end }}
