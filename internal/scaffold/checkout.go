package scaffold

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

const modulePath = "github.com/nesalab/nesalab"

var moduleLine = regexp.MustCompile(`(?m)^module ` + regexp.QuoteMeta(modulePath) + `\r?$`)

// findCheckout returns the absolute path of the given checkout, or else of the
// one around the working directory, this program's source or its executable.
func findCheckout(given string) (string, error) {
	if given != "" {
		if !isCheckout(given) {
			return "", fmt.Errorf("--sdk %s: not a checkout of nesalab; give the folder that has its go.mod", given)
		}
		return filepath.Abs(given)
	}
	// Any of these may be missing, and the source's path is relative after -trimpath.
	dir, _ := os.Getwd()
	_, source, _, _ := runtime.Caller(0)
	executable, _ := os.Executable()
	return checkoutAround(dir, source, executable)
}

func checkoutAround(paths ...string) (string, error) {
	for _, path := range paths {
		for ; filepath.IsAbs(path) && path != filepath.Dir(path); path = filepath.Dir(path) {
			if isCheckout(path) {
				return path, nil
			}
		}
	}
	return "", errors.New("a plugin is built against nesalab's source, which was not found; pass --sdk with the folder of your clone")
}

func isCheckout(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	return err == nil && moduleLine.Match(text)
}
