{{- if .Values.migration.enabled }}
{{- $it := dict "root" $ "component" "migrate" "options" .Values.defaults }}
{{- if .Values.networkPolicy.enabled }}
# A hook as well, since the job runs before the release's own resources exist.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "pawl.metadata" $it | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-weight: "-1"
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  podSelector:
    matchLabels:
      {{- include "pawl.selector" $it | nindent 6 }}
  policyTypes: [Ingress, Egress]
  egress:
    {{- concat .Values.networkPolicy.egress.dns .Values.networkPolicy.egress.database | toYaml | nindent 4 }}
{{- end }}
---
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "pawl.metadata" $it | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 3
  activeDeadlineSeconds: {{ int .Values.migration.deadlineSeconds }}
  template:
    metadata:
      {{- include "pawl.podMetadata" $it | nindent 6 }}
    spec:
      {{- include "pawl.pod" $it | nindent 6 }}
      restartPolicy: Never
      containers:
        - args: [migrate]
          {{- include "pawl.container" $it | nindent 10 }}
{{- end }}
