image:
  # Required. Build it from infra/Dockerfile.
  repository: ''
  # The chart's appVersion, unless set. It may end in @sha256:<digest>.
  tag: ''
  pullPolicy: IfNotPresent
  # Names of Secrets.
  pullSecrets: []

# The chart makes no Secret, and reads yours. An entry with a `name` of its own comes from that Secret instead.
# The edge gets neither the database nor the admin token. Pods read a Secret at their start, so after a change run:
#   kubectl rollout restart deployment --selector app.kubernetes.io/name=pawl
secrets:
  # Required.
  name: ''
  databaseUrl: { key: database-url }
  natsUrl: { key: nats-url }
  s3Url: { key: s3-url }
  adminToken: { key: admin-token }
  fleetKey: { key: fleet-key }
  # Read only when it has a key.
  oidcClientSecret: {}

# PEM certificates that Postgres, NATS, S3 and the OpenID provider are checked against, besides the public ones.
# Name a ConfigMap or a Secret.
privateCa:
  configMap: ''
  secret: ''
  key: ca.crt

# Settings that are no secret, for every service. See docs/reference/settings.md.
# If a load balancer talks straight to the pods and keeps idle connections for over 72 seconds, set
# PAWL_KEEP_ALIVE_TIMEOUT to more than it does. If it checks their health by itself, point it at /readyz.
settings:
  # '::' on an IPv6 cluster.
  PAWL_HOST: 0.0.0.0
  # How many servers of the NATS cluster keep each stream. 1 for a single server.
  PAWL_NATS_REPLICAS: 3

ingress:
  # For devices. It exposes /firmware/1.x/ alone, and the paths of `hawkbit.tenants`.
  public:
    # Turn it off to route by `gateway`, or by other means. The host is still needed.
    enabled: true
    # Required. PAWL_UPDATER_URL follows the scheme and the host.
    host: ''
    scheme: https
    # Required.
    className: ''
    # Leave it empty if the controller or a load balancer has the certificate.
    tlsSecret: ''
    # Releases of ingress-nginx that refuse the dot in /firmware/1.x/ need ImplementationSpecific.
    pathType: Prefix
    annotations: {}
  # For people: the Storage API and the console. PAWL_STORAGE_URL follows it.
  internal:
    enabled: true
    host: ''
    scheme: https
    className: ''
    tlsSecret: ''
    pathType: Prefix
    # A part is up to 1 GiB and a log import has no limit. Finishing a large upload is silent for minutes.
    annotations:
      nginx.ingress.kubernetes.io/proxy-body-size: '0'
      nginx.ingress.kubernetes.io/proxy-request-buffering: 'off'
      nginx.ingress.kubernetes.io/proxy-read-timeout: '3600'
      nginx.ingress.kubernetes.io/proxy-send-timeout: '3600'

# Gateway API routes for the hosts in `ingress`, in place of its Ingresses or beside them. The Gateways have the certificates.
# Their listeners must allow routes from Pawl's namespace, and the internet must not reach the internal one.
gateway:
  public:
    enabled: false
    # Required. Your Gateway, such as [{ name: public, namespace: gateways, sectionName: https }].
    parentRefs: []
    # For a whole request. Leave it empty for the Gateway's own limit, or if the Gateway supports no timeouts.
    timeout: ''
    # The Gateway's proxies, as NetworkPolicy peers. They are admitted besides `networkPolicy.from`.
    # If it is empty, they are the pods in the Gateway's namespace with the label gateway.networking.k8s.io/gateway-name.
    # List them if they run elsewhere, or are a cloud's load balancer.
    from: []
    annotations: {}
  internal:
    enabled: false
    parentRefs: []
    # As long as Pawl itself waits for a part or a log import. If the Gateway supports no timeouts, set it to '' and use the
    # Gateway's own policy. A route has no field for the size of a body, so lift any such limit there too.
    timeout: 1h
    from: []
    annotations: {}

# The service for hawkBit's clients, such as SWUpdate. See docs/guides/kubernetes.md.
hawkbit:
  enabled: false
  # Required. The public host leads /TENANT/controller/v1/ to the service. Paths are case-sensitive there, so list each
  # spelling that devices use, and the one given to `pawl hawkbit enable`. For `default`, list DEFAULT too.
  # An HTTPRoute has room for 15.
  tenants: []

# For every service and the migration job. Each of `services` may set any of these for itself.
defaults:
  replicas: 2
  # The most that one pod opens to Postgres. An edge opens none. docs/guides/kubernetes.md adds them up.
  databaseConnections: 1
  # A service is one thread, and a CPU limit would only add to its latency.
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 512Mi }
  # How many pods a node drain may take at once.
  maxUnavailable: 1
  # How long a start may take, with its migrations and catching up.
  startupSeconds: 600
  # After SIGTERM a pod answers for `delay` seconds, while the Ingress forgets it. Open requests then get `timeout`.
  drain: { delay: 5, timeout: 20 }
  podAnnotations: {}
  podLabels: {}
  podSecurityContext:
    runAsNonRoot: true
    runAsUser: 65532
    runAsGroup: 65532
    seccompProfile: { type: RuntimeDefault }
  priorityClassName: ''
  nodeSelector: {}
  tolerations: []
  affinity: {}
  # The size of /tmp, where the fleet service spools a log import. The export must fit.
  tmpSize: 1Gi
  extraEnv: []
  # For files that a setting names, such as a Secret with NATS credentials, or a projected token.
  # Such as [{ name: nats, secret: { secretName: nats-creds } }].
  extraVolumes: []
  # Such as [{ name: nats, mountPath: /etc/pawl/nats, readOnly: true }].
  extraVolumeMounts: []
  # For a cloud's workload identity. The migration job has none.
  serviceAccount:
    # Makes one for each service, named as its Deployment is, with these annotations.
    create: false
    # Such as { eks.amazonaws.com/role-arn: 'arn:aws:iam::111122223333:role/pawl' }.
    annotations: {}
    # One of your own, in place of that. Under `services.updater-edge`, it can be one that only reads S3.
    name: ''
    # Mounts its token for the Kubernetes API. A cloud that injects a token of its own doesn't need this.
    mountToken: false

services:
  upload:
    drain: { timeout: 300 }
    resources:
      limits: { memory: 1Gi }
  catalog: {}
  rollout-planner:
    databaseConnections: 2
  access: {}
  fleet:
    databaseConnections: 3
    resources:
      limits: { memory: 1Gi }
  webhooks: {}
  hawkbit:
    databaseConnections: 4
    resources:
      limits: { memory: 1Gi }
  updater-edge:
    resources:
      requests: { cpu: 500m, memory: 512Mi }
      limits: { memory: 1Gi }

# For the edge. It replaces `replicas`, and needs metrics-server.
autoscaling:
  enabled: true
  minReplicas: 2
  maxReplicas: 10
  # Of the CPU request.
  targetCpuPercent: 70

# A hook that runs `pawl migrate` before an install or upgrade. Without it, services migrate as they start.
# `helm uninstall` leaves its network policy behind.
migration:
  enabled: true
  deadlineSeconds: 1800

metrics:
  port: 9464
  # These two need the Prometheus Operator. Give them the labels that your Prometheus selects.
  podMonitor: { enabled: false, labels: {}, interval: 30s }
  prometheusRule: { enabled: false, labels: {} }

networkPolicy:
  enabled: true
  # Who may connect, as NetworkPolicy peers. Narrow them to your controllers and your Prometheus.
  # A namespaceSelector admits only pods. A cloud's load balancer, or a controller on the host's network, needs an ipBlock.
  from:
    public: [{ namespaceSelector: {} }, { ipBlock: { cidr: 0.0.0.0/0 } }, { ipBlock: { cidr: '::/0' } }]
    internal: [{ namespaceSelector: {} }]
    metrics: [{ namespaceSelector: {} }]
  # Where pods may connect, as NetworkPolicy egress rules. Correct the ports, and add `to`.
  # The edge gets only dns and nats, and the migration job only dns and database.
  egress:
    dns: [{ ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }] }]
    database: [{ ports: [{ port: 5432 }] }]
    nats: [{ ports: [{ port: 4222 }] }]
    s3: [{ ports: [{ port: 443 }] }]
    oidc: [{ ports: [{ port: 443 }] }]
    # The receivers of webhooks, for that service alone. One in a private range also needs PAWL_WEBHOOK_ALLOW.
    webhooks: [{ ports: [{ port: 443 }] }]
    # Where a service with a service account, the edge too, gets its credentials for S3.
    # Correct it if they come from elsewhere, such as an agent on the node.
    identity: [{ ports: [{ port: 443 }] }]
