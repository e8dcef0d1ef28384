package publish

import (
	"cmp"
	"fmt"
	"strings"
)

// Names hands out file names that are safe in any shell and distinct on any file
// system, including those that ignore case.
type Names map[string]bool

// New returns an unused name of the form experiment-title, without an extension.
// With two parts, it is never one that Windows reserves, such as con.
func (used Names) New(experiment, title string) string {
	stem := cmp.Or(slug(experiment, 40), "experiment") + "-" + cmp.Or(slug(title, 70), "table")
	name := stem
	for k := 2; used[name]; k++ {
		name = fmt.Sprintf("%s-%d", stem, k)
	}
	used[name] = true
	return name
}

func slug(s string, limit int) string {
	words := strings.FieldsFunc(strings.ToLower(s), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	s = strings.Join(words, "-")
	return strings.TrimSuffix(s[:min(len(s), limit)], "-")
}
