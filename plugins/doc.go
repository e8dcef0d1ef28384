// Package plugins runs components in programs of their own, so that a new
// method needs no new build of nesalab, and can be written in any language.
//
// A plugin's author passes ordinary [framework.Component] values to [Serve].
// The host calls [Load], and registers what it returns beside the built-in
// ones: the engine cannot tell them apart.
//
// Each search has the plugin's processes that it uses to itself, so a crash or
// a hang fails that search alone. docs/protocol.md describes the protocol.
package plugins

//go:generate go -C .. tool -modfile=tools/go.mod buf generate --template plugins/proto/buf.gen.yaml
//go:generate go -C .. tool -modfile=tools/go.mod buf build plugins/proto --exclude-source-info --as-file-descriptor-set -o plugins/python/src/nesalab/plugin.binpb
