# The least that the chart needs. pawl/values.yaml explains the rest.
image:
  repository: registry.example.com/pawl

secrets:
  name: pawl

ingress:
  public:
    className: public
    host: ota.example.com
    tlsSecret: ota-tls
  internal:
    className: internal
    host: pawl.corp.example.com
    tlsSecret: pawl-tls
