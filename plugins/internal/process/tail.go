package process

import (
	"regexp"
	"strings"
	"sync"
)

// The size of a tail, and of a Go crash's stacks within it.
const (
	tailLines  = 12
	tailWidth  = 300
	stackLines = 7
)

var (
	crashLine = regexp.MustCompile(`^(panic|fatal error): `)
	stackLine = regexp.MustCompile(`^(\t|goroutine \d|created by |\S+\(.*\)$)`)
)

// A tail is the end of a process's stderr. Go prints the reason for a crash
// first and the innermost frame next, so of its stacks only the start is kept.
type tail struct {
	mu      sync.Mutex
	lines   []string
	crashed bool
	stack   int // lines of stacks since the crash
}

func (t *tail) add(line string) {
	if strings.TrimSpace(line) == "" {
		return
	}
	line = shorten(line, tailWidth)
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case crashLine.MatchString(line):
		t.crashed, t.stack = true, 0
	case t.crashed && stackLine.MatchString(line):
		if t.stack++; t.stack > stackLines {
			return
		}
	}
	if len(t.lines) == tailLines {
		t.lines = append(t.lines[:0], t.lines[1:]...)
	}
	t.lines = append(t.lines, line)
}

func (t *tail) reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lines, t.crashed = nil, false
}

// String indents the lines.
func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.lines) == 0 {
		return ""
	}
	return "    " + strings.Join(t.lines, "\n    ")
}
