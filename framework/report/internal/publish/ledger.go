package publish

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

const (
	ledgerName   = "files.json"
	ledgerFormat = 1
)

// A ledger lists, for each file that we wrote, the SHA-256 hashes it may have.
type ledger map[string][]string

type ledgerFile struct {
	Format int    `json:"format"`
	Files  ledger `json:"files"`
}

func readLedger(dir string) (ledger, error) {
	path := filepath.Join(dir, stateDir, ledgerName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return ledger{}, nil
	} else if err != nil {
		return nil, err
	}
	var stored ledgerFile
	err = json.Unmarshal(data, &stored)
	if stored.Format > ledgerFormat {
		return nil, fmt.Errorf("%s has format %d, and this nesalab reads up to %d: upgrade it, or save the report elsewhere",
			path, stored.Format, ledgerFormat)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged (%w): delete it, along with the old report", path, err)
	}
	// A folder may come from someone else, whose ledger must not reach out of it.
	maps.DeleteFunc(stored.Files, func(name string, _ []string) bool { return !filepath.IsLocal(name) })
	return stored.Files, nil
}

func (l ledger) with(other ledger) ledger {
	both := ledger{}
	maps.Copy(both, l)
	for name, hashes := range other {
		both[name] = slices.Concat(both[name], hashes)
	}
	return both
}

func (l ledger) write(dir, staging string) error {
	data, err := json.MarshalIndent(ledgerFile{ledgerFormat, l}, "", " ")
	if err != nil {
		return err
	}
	staged := filepath.Join(staging, ledgerName)
	if err := os.WriteFile(staged, data, 0o666); err != nil {
		return err
	}
	return os.Rename(staged, filepath.Join(dir, stateDir, ledgerName))
}
