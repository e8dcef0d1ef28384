package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/google/renameio/v2/maybe"

	"github.com/nesalab/nesalab/internal/record"
)

// A Writer holds a folder for one run, or one shard of it. Its Index shows the
// folder as it was at the start. Add and Drop are safe for concurrent use.
type Writer struct {
	*Index
	manifest         record.Manifest
	locks            []*flock.Flock
	results, dropped *appender
}

// Create makes or reopens a folder, and records in it what is about to run.
func Create(dir string, shard Shard, manifest record.Manifest, config []byte) (_ *Writer, err error) {
	w := &Writer{manifest: manifest}
	defer func() {
		if err != nil {
			err = errors.Join(err, w.Close())
		}
	}()
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if err := w.lock(dir, shard); err != nil {
		return nil, err
	}
	if w.Index, err = ReadIndex(dir); err != nil {
		return nil, err
	}
	if err := w.saveManifest(); err != nil {
		return nil, err
	}
	if err := maybe.WriteFile(filepath.Join(dir, ConfigFile), config, 0o666); err != nil {
		return nil, err
	}
	if w.results, err = w.openAppender(resultsStem + shard.Suffix() + ".jsonl"); err != nil {
		return nil, err
	}
	w.dropped, err = w.openAppender(droppedStem + shard.Suffix() + ".jsonl")
	return w, err
}

// lock gives a whole run the folder to itself. Shards share it, and each has a
// lock of its own. The system releases them however the process ends.
func (w *Writer) lock(dir string, shard Shard) error {
	folder := flock.New(filepath.Join(dir, ".nesalab.lock"))
	w.locks = append(w.locks, folder)
	attempts := []func() (bool, error){folder.TryLock}
	if shard.Count > 0 {
		own := flock.New(filepath.Join(dir, ".nesalab"+shard.Suffix()+".lock"))
		w.locks = append(w.locks, own)
		attempts = []func() (bool, error){folder.TryRLock, own.TryLock}
	}
	for _, try := range attempts {
		switch ok, err := try(); {
		case errors.Is(err, errors.ErrUnsupported):
			// Some cluster file systems have no locks. Shards do not need them.
		case err != nil:
			return fmt.Errorf("locking %s: %w", dir, err)
		case !ok:
			return fmt.Errorf("%s is in use by another run; wait for it, or choose another folder with --out", dir)
		}
	}
	return nil
}

func (w *Writer) saveManifest() error {
	data, err := json.MarshalIndent(w.manifest, "", "  ")
	if err != nil {
		return err
	}
	return maybe.WriteFile(filepath.Join(w.dir, manifestFile), append(data, '\n'), 0o666)
}

// Add appends a result. When it returns, the result survives the process.
func (w *Writer) Add(r *record.Result) error { return w.results.addJSON(r) }

// Drop appends a case that a filter left out.
func (w *Writer) Drop(d *record.Dropped) error { return w.dropped.addJSON(d) }

// Close flushes the files and releases the folder.
func (w *Writer) Close() error {
	errs := []error{w.results.close(), w.dropped.close()}
	for _, l := range w.locks {
		errs = append(errs, l.Close())
	}
	return errors.Join(errs...)
}

// syncInterval is how often a file that is being added to is forced to disk,
// against a power cut. A slow job's result is therefore forced at once.
const syncInterval = time.Second

// An appender adds lines to one file.
type appender struct {
	mu     sync.Mutex
	file   *os.File
	added  int
	synced time.Time
	err    error // nothing may follow a line that was written in part
}

// openAppender opens a file of the index, and mends its last line.
func (x *Index) openAppender(name string) (*appender, error) {
	var whole int64
	for _, f := range x.files {
		if f.name == name {
			whole = f.whole
		}
	}
	path := filepath.Join(x.dir, name)
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > whole {
		if err := os.Truncate(path, whole); err != nil {
			return nil, err
		}
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	a := &appender{file: file, synced: time.Now()}
	last := []byte{'\n'}
	if whole > 0 {
		_, err = file.ReadAt(last, whole-1)
	}
	if err == nil && last[0] != '\n' {
		_, err = file.WriteString("\n")
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return a, nil
}

func (a *appender) addJSON(v any) error {
	line, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return a.add(line)
}

func (a *appender) add(line []byte) error {
	line = append(line, '\n')
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.err != nil {
		return a.err
	}
	_, err := a.file.Write(line)
	if err == nil && time.Since(a.synced) > syncInterval {
		err = a.file.Sync()
		a.synced = time.Now()
	}
	if err != nil {
		a.err = fmt.Errorf("%w; what was finished is kept, so run again once that is mended", err)
	}
	a.added++
	return a.err
}

func (a *appender) close() error {
	if a == nil || a.file == nil {
		return nil
	}
	file := a.file
	a.mu.Lock()
	defer a.mu.Unlock()
	a.file, a.err = nil, os.ErrClosed
	return errors.Join(file.Sync(), file.Close())
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
