package server

import (
	"slices"
	"strings"
)

// panicStack keeps the frames between the panic and this package's call of the
// component, which are the author's. A frame is two lines.
func panicStack(stack []byte) string {
	lines := strings.SplitAfter(string(stack), "\n")
	if k := slices.IndexFunc(lines, func(l string) bool { return strings.HasPrefix(l, "panic(") }); k >= 0 {
		lines = lines[min(k+2, len(lines)):]
	}
	ours := func(l string) bool {
		return strings.Contains(l, "/plugins/internal/server.") && !strings.Contains(l, "server.(*view).")
	}
	if k := slices.IndexFunc(lines, ours); k > 0 {
		lines = lines[:k]
	}
	return strings.Join(lines, "")
}
