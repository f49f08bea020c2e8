{{- range $name, $service := include "pawl.services" . | fromYaml }}
{{- $it := dict "root" $ "component" $name }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "pawl.metadata" $it | nindent 2 }}
spec:
  selector:
    {{- include "pawl.selector" $it | nindent 4 }}
  ports:
    {{- range (include "pawl.ports" $service | fromYaml).ports }}
    - name: {{ .name }}
      port: {{ .port }}
      targetPort: {{ .name }}
    {{- end }}
{{- end }}
