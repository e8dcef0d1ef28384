package sif

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nesalab/nesalab/internal/suggest"
)

func atLine(line int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", line, err)
}

// unknown returns the error for a name that is not among the keys of known.
func unknown[V any](what, name string, known map[string]V) error {
	return unknownAmong(what, name, slices.Collect(maps.Keys(known)))
}

func unknownAmong(what, name string, known []string) error {
	if name == "" {
		return fmt.Errorf("the name of the %s is missing; check the card's columns", what)
	}
	return fmt.Errorf("unknown %s %q%s", what, name, suggest.Hint(name, known))
}

// clip shortens a user's text for a message.
func clip(text string) string {
	const longest = 40
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return text
}

// count words a number of things, as in "1 variable" and "2 variables".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// notices keeps the first notice of each kind, and counts the others.
type notices struct {
	first []notice
}

type notice struct {
	format, text string
	line, more   int
}

// add notes something about a line or, if that is 0, about the whole problem.
func (n *notices) add(line int, format string, args ...any) {
	i := slices.IndexFunc(n.first, func(old notice) bool { return old.format == format })
	switch {
	case i < 0:
		n.first = append(n.first, notice{format: format, text: fmt.Sprintf(format, args...), line: line})
	case n.first[i].line != line:
		n.first[i].more++
	}
}

func (n *notices) list() []string {
	var all []string
	for _, note := range n.first {
		text := note.text
		if note.line > 0 {
			text = fmt.Sprintf("line %d: %s", note.line, text)
		}
		if note.more > 0 {
			text += fmt.Sprintf(" (and %d more like it)", note.more)
		}
		all = append(all, text)
	}
	return all
}
