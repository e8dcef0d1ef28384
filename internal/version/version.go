// Package version tells which nesalab this is.
package version

import "runtime/debug"

// Module is the path of nesalab's Go module.
const Module = "github.com/nesalab/nesalab"

// release is set by the linker when a release archive is built.
var release string

// String returns the release, or else the module's version as Go recorded it,
// or else "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == Module && m.Replace == nil && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
