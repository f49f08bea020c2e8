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
          {{- range (include "pawl.routes" (dict "root" $ "side" $side) | fromYaml).routes }}
          - path: {{ .path }}
            pathType: {{ $ingress.pathType }}
            backend:
              service:
                name: {{ .service }}
                port:
                  name: {{ .portName }}
          {{- end }}
{{- end }}
{{- end }}
