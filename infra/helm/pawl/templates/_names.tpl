{{/* Each template here takes a dict of `root`, the chart's context, and `component`. */}}

{{/* With the longest component, it stays within the 63 characters of a Service's name. */}}
{{- define "pawl.name" -}}
{{- $release := .root.Release.Name -}}
{{- $base := ternary $release (printf "%s-pawl" $release) (contains "pawl" $release) -}}
{{ $base | trunc 47 | trimSuffix "-" }}-{{ .component }}
{{- end }}

{{- define "pawl.selector" -}}
app.kubernetes.io/name: pawl
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
{{- with .component }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- end }}

{{- define "pawl.labels" -}}
{{ include "pawl.selector" . }}
app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .root.Release.Service }}
{{- end }}

{{- define "pawl.metadata" -}}
name: {{ include "pawl.name" . }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- include "pawl.labels" . | nindent 2 }}
  {{- with .labels }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}
