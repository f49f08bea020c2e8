{{- range $name, $service := include "pawl.services" . | fromYaml }}
{{- $it := dict "root" $ "component" $name }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "pawl.metadata" $it | nindent 2 }}
spec:
  maxUnavailable: {{ (include "pawl.options" $it | fromYaml).maxUnavailable }}
  # Pods that are unready because Postgres is down must not block the drain of a node.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "pawl.selector" $it | nindent 6 }}
{{- end }}
