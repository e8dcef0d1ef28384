package scaffold

import (
	"regexp"
	"runtime"
	"slices"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\pL\pN_./:+-]+$`)

// shellLine spells a command for a POSIX shell, or on Windows for PowerShell.
func shellLine(words []string) string {
	quote, call := `'\''`, ""
	if runtime.GOOS == "windows" {
		quote, call = `''`, "& "
	}
	if plainWord.MatchString(words[0]) {
		call = ""
	}
	words = slices.Clone(words)
	for k, word := range words {
		if !plainWord.MatchString(word) {
			words[k] = "'" + strings.ReplaceAll(word, "'", quote) + "'"
		}
	}
	return call + strings.Join(words, " ")
}
