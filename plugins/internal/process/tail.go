package process

import (
	"strings"
	"sync"
)

// The size of a tail.
const (
	tailLines = 12
	tailWidth = 300
)

// A tail is the end of a process's stderr.
type tail struct {
	mu    sync.Mutex
	lines []string
	// reason is the first line of a Go crash, once the stacks that follow it
	// have pushed it out of lines.
	reason string
}

func (t *tail) add(line string) {
	if strings.TrimSpace(line) == "" {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.lines) == tailLines {
		if first := t.lines[0]; strings.HasPrefix(first, "panic: ") || strings.HasPrefix(first, "fatal error: ") {
			t.reason = first
		}
		t.lines = append(t.lines[:0], t.lines[1:]...)
	}
	t.lines = append(t.lines, shorten(line, tailWidth))
}

func (t *tail) reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lines, t.reason = nil, ""
}

// String indents the lines.
func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	lines := t.lines
	if t.reason != "" {
		lines = append([]string{t.reason, "…"}, lines...)
	}
	if len(lines) == 0 {
		return ""
	}
	return "    " + strings.Join(lines, "\n    ")
}
