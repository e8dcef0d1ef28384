package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/google/renameio/v2/maybe"

	"github.com/nesalab/nesalab/internal/record"
)

// A Writer holds a folder for one run, or one shard of it. Its Index shows the
// folder as it was at the start. Add and Drop are safe for concurrent use.
type Writer struct {
	*Index
	manifest         record.Manifest
	locks            locks
	results, dropped *appender
}

// Create makes or reopens a folder, and records in it what is about to run.
func Create(dir string, shard Shard, manifest record.Manifest, config []byte) (_ *Writer, err error) {
	if err := claim(dir); err != nil {
		return nil, err
	}
	w := &Writer{manifest: manifest}
	defer func() {
		if err != nil {
			err = errors.Join(err, w.Close())
		}
	}()
	if err := w.locks.forRun(dir, shard); err != nil {
		return nil, err
	}
	if w.Index, err = ReadIndex(dir); err != nil {
		return nil, err
	}
	if err := describe(dir, manifest, config); err != nil {
		return nil, err
	}
	if w.results, err = w.openAppender(resultsStem + shard.Suffix() + ".jsonl"); err != nil {
		return nil, err
	}
	if w.dropped, err = w.openAppender(droppedStem + shard.Suffix() + ".jsonl"); err != nil {
		return nil, err
	}
	return w, nil
}

// Prepare records in a folder what shards are to run. Some may be running.
func Prepare(dir string, manifest record.Manifest, config []byte) (err error) {
	if err := claim(dir); err != nil {
		return err
	}
	var held locks
	defer func() { err = errors.Join(err, held.release()) }()
	if err := held.share(dir); err != nil {
		return err
	}
	return describe(dir, manifest, config)
}

// claim makes a folder, or checks that we may write in it.
func claim(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("making the folder for results: %w", err)
	}
	_, err := ownFiles(dir)
	return err
}

// describe writes the manifest first, since that marks the other files as ours.
func describe(dir string, manifest record.Manifest, config []byte) error {
	if err := writeManifest(dir, manifest); err != nil {
		return err
	}
	return maybe.WriteFile(filepath.Join(dir, ConfigFile), config, 0o666)
}

func writeManifest(dir string, manifest record.Manifest) error {
	data, err := json.MarshalIndent(manifest, "", "  ")
	if err != nil {
		return err
	}
	return maybe.WriteFile(filepath.Join(dir, manifestFile), append(data, '\n'), 0o666)
}

// Add appends a result. When it returns, the result survives the process.
func (w *Writer) Add(r *record.Result) error { return w.results.addJSON(r) }

// Drop appends a case that a filter left out.
func (w *Writer) Drop(d *record.Dropped) error { return w.dropped.addJSON(d) }

// Close flushes the files and releases the folder.
func (w *Writer) Close() error {
	return errors.Join(w.results.close(), w.dropped.close(), w.locks.release())
}
