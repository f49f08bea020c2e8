{{/* What each service is: its port, the host that leads to it, and its paths. Every Storage service has the console. */}}
{{- define "pawl.services" -}}
upload: { port: 7400, ingress: internal, paths: [/v2/firmware/upload/] }
catalog: { port: 7400, ingress: internal, paths: [/v2/firmware/, /v2/hardware/] }
rollout-planner: { port: 7400, ingress: internal, paths: [/v2/rollout/, /v2/branch/] }
access: { port: 7400, ingress: internal, paths: [/v2/auth/, /v2/access/, /v2/device/, /v2/enrolment/, /] }
fleet: { port: 7400, ingress: internal, paths: [/v2/fleet/, /v2/log/] }
webhooks: { port: 7400, ingress: internal, paths: [/v2/webhook/] }
updater-edge: { port: 7401, ingress: public, paths: [/firmware/1.x/] }
{{- with .Values.hawkbit }}
{{- if .enabled }}
hawkbit:
  port: 7401
  ingress: public
  paths: [{{ range .tenants }}"/{{ . }}/controller/v1/", {{ end }}]
  second: { name: storage, port: 7400, ingress: internal, paths: [/v2/hawkbit/] }
{{- end }}
{{- end }}
{{- end }}

{{/* The `ports` of one of those services, each with its name, host and paths. The probes ask the one named http. */}}
{{- define "pawl.ports" -}}
ports: {{ list (merge (dict "name" "http") (omit . "second")) .second | compact | toJson }}
{{- end }}

{{/* The `routes` of one `side`. A path comes before its prefixes, for controllers that take the first match and not the longest. */}}
{{- define "pawl.routes" -}}
{{- $byPath := dict -}}
{{- range $name, $service := include "pawl.services" .root | fromYaml -}}
  {{- $backend := include "pawl.name" (dict "root" $.root "component" $name) -}}
  {{- range $port := (include "pawl.ports" $service | fromYaml).ports -}}
    {{- range ternary .paths list (eq .ingress $.side) -}}
      {{- $_ := set $byPath . (dict "path" . "service" $backend "port" $port.port "portName" $port.name) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}
routes:
{{- range keys $byPath | sortAlpha | reverse }}
  - {{ get $byPath . | toJson }}
{{- end }}
{{- end }}

{{/* The defaults, with the component's own values over them. */}}
{{- define "pawl.options" -}}
{{- $own := get .root.Values.services .component | default dict -}}
{{ mergeOverwrite (deepCopy .root.Values.defaults) (deepCopy $own) | toYaml }}
{{- end }}

{{- define "pawl.url" -}}
{{ .scheme }}://{{ .host }}
{{- end }}
