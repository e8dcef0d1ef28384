# Paths are relative to the root of the checkout, where `go generate ./plugins` runs buf.
version: v2
inputs:
  - directory: plugins/proto
plugins:
  - local: [go, tool, -modfile=tools/go.mod, protoc-gen-go]
    out: .
    opt: module=github.com/nesalab/nesalab
  - local: [go, tool, -modfile=tools/go.mod, protoc-gen-go-grpc]
    out: .
    opt: module=github.com/nesalab/nesalab
