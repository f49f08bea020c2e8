{{- if eq .Values.ingress.public.host .Values.ingress.internal.host }}
{{- fail "ingress.public.host and ingress.internal.host must differ, or devices' address would lead to the Storage API." }}
{{- end }}
{{- range $side, $ingress := .Values.ingress }}
{{- if $ingress.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "pawl.metadata" (dict "root" $ "component" $side) | nindent 2 }}
  {{- with $ingress.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  ingressClassName: {{ $ingress.className | quote }}
  {{- with $ingress.tlsSecret }}
  tls:
    - hosts: [{{ $ingress.host | quote }}]
      secretName: {{ quote . }}
  {{- end }}
  rules:
    - host: {{ $ingress.host | quote }}
      http:
        paths:
          {{- $backends := dict }}
          {{- range $name, $service := include "pawl.services" $ | fromYaml }}
          {{- if eq $service.ingress $side }}
          {{- range $service.paths }}
          {{- $_ := set $backends . $name }}
          {{- end }}
          {{- end }}
          {{- end }}
          {{- /* A path comes before its prefixes, for controllers that take the first match and not the longest. */}}
          {{- range keys $backends | sortAlpha | reverse }}
          - path: {{ . }}
            pathType: {{ $ingress.pathType }}
            backend:
              service:
                name: {{ include "pawl.name" (dict "root" $ "component" (get $backends .)) }}
                port:
                  name: http
          {{- end }}
{{- end }}
{{- end }}
