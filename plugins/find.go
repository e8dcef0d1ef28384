package plugins

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/nesalab/nesalab/plugins/internal/command"
)

// folderPrefix marks the files in a folder that are meant to be run as plugins.
const folderPrefix = "nesalab-plugin-"

// Find returns the plugins that a user's path stands for, and runs nothing.
//
// A folder stands for the programs and .py files directly in it whose names
// start with "nesalab-plugin-", in order of name, so that naming a folder never
// runs a stray script. It is an error if there are none. Any other path stands
// for itself, and is for [Load] to judge.
func Find(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // it may be an address
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, fmt.Errorf("plugin folder: %w", err)
	}
	var found []string
	for _, entry := range entries {
		name, file := entry.Name(), filepath.Join(path, entry.Name())
		isBackup := strings.HasSuffix(name, "~")
		if strings.HasPrefix(name, folderPrefix) && !isBackup && (command.IsExecutable(file) || command.IsPython(file)) {
			found = append(found, file)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("the folder %s has no plugins: only programs and .py files named %s* are run from a folder; "+
			"rename yours, or name its file", path, folderPrefix)
	}
	return found, nil
}
