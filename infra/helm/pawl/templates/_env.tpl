{{/* The environment of a component. The edge faces the internet, so it gets only the secrets that it uses. */}}
{{- define "pawl.env" -}}
{{- $values := .root.Values -}}
{{- $secrets := dict "PAWL_DATABASE_URL" "databaseUrl" -}}
{{- $plain := dict -}}

{{- if ne .component "migrate" -}}
  {{- $shared := dict "PAWL_NATS_URL" "natsUrl" "PAWL_S3_URL" "s3Url" "PAWL_FLEET_KEY" "fleetKey" -}}
  {{- $secrets = ternary $shared (merge (dict "PAWL_ADMIN_TOKEN" "adminToken") $secrets $shared) (eq .component "updater-edge") -}}
  {{- if and (eq .component "access") $values.secrets.oidcClientSecret.key -}}
    {{- $_ := set $secrets "PAWL_OIDC_CLIENT_SECRET" "oidcClientSecret" -}}
  {{- end -}}
  {{- $plain = merge (dict
    "PAWL_STORAGE_URL" (include "pawl.url" $values.ingress.internal)
    "PAWL_UPDATER_URL" (include "pawl.url" $values.ingress.public)
    "PAWL_METRICS_PORT" $values.metrics.port
    "PAWL_DRAIN_DELAY" .options.drain.delay
    "PAWL_DRAIN_TIMEOUT" .options.drain.timeout
  ) $values.settings -}}
{{- end -}}

{{- if and (hasKey $secrets "PAWL_DATABASE_URL") .options.databaseConnections -}}
  {{- $_ := set $plain "PAWL_DATABASE_CONNECTIONS" .options.databaseConnections -}}
{{- end -}}

{{- if or $values.privateCa.configMap $values.privateCa.secret -}}
  {{- $_ := set $plain "NODE_EXTRA_CA_CERTS" "/etc/pawl/ca/ca.crt" -}}
{{- end -}}

{{- range $name, $value := $plain }}
- name: {{ $name }}
  {{- /* Helm would print a large number as 3.1536e+07. */}}
  value: {{ ternary $value (toJson $value) (kindIs "string" $value) | quote }}
{{- end }}
{{- range $name, $entry := $secrets }}
{{- $source := get $values.secrets $entry }}
- name: {{ $name }}
  valueFrom:
    secretKeyRef:
      name: {{ $source.name | default $values.secrets.name | quote }}
      key: {{ $source.key | quote }}
{{- end }}
{{- with .options.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end }}
