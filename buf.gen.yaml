version: v2
clean: true
plugins:
  - local: protoc-gen-es
    out: libs/api/src/generated
    opt: target=ts
