package store

import (
	"bufio"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Finish ends a whole run, once every job of the plan has been passed to Want
// and every unfinished one to Add. It leaves results.jsonl with one line for
// each job of the plan: shards are merged, failures that were retried go, and
// the results of other configurations move to superseded.jsonl, from where they
// come back if a plan wants them. It returns how many moved.
//
// Each step leaves a folder that has every result at least once.
func (w *Writer) Finish() (superseded int, err error) {
	added := map[string]int{resultsStem: w.results.added, droppedStem: w.dropped.added}
	if err := errors.Join(w.results.close(), w.dropped.close()); err != nil {
		return 0, err
	}
	for _, stem := range []string{resultsStem, droppedStem} {
		if w.tidy(stem) {
			continue
		}
		moved, err := w.rewrite(stem, added[stem] > 0)
		if err != nil {
			return 0, err
		}
		superseded += moved
	}
	w.manifest.Finished = true
	return superseded, w.saveManifest()
}

// holds reports whether a file can hold lines of the given stem.
func (f indexedFile) holds(stem string) bool {
	return strings.HasPrefix(f.name, stem) || f.name == supersededFile && stem == resultsStem
}

// tidy reports whether the stem's main file has just the lines that it should.
func (x *Index) tidy(stem string) bool {
	kept := make([]int, len(x.files))
	for _, j := range x.jobs {
		if j.wanted && !j.failed {
			kept[j.file]++
		}
	}
	for i, f := range x.files {
		switch {
		case !f.holds(stem):
		case f.name == supersededFile:
			if kept[i] > 0 {
				return false
			}
		case f.name != stem+".jsonl" || kept[i] != f.lines:
			return false
		}
	}
	return true
}

// rewrite merges a stem's files into its main one.
func (x *Index) rewrite(stem string, appended bool) (superseded int, err error) {
	main := filepath.Join(x.dir, stem+".jsonl")
	temp, err := os.Create(filepath.Join(x.dir, ".nesalab-"+stem+".tmp"))
	if err != nil {
		return 0, err
	}
	m := merger{Index: x, stem: stem, out: bufio.NewWriter(temp)}
	err = m.mergeAll(appended)
	if err = errors.Join(err, m.aside.close(), m.out.Flush(), temp.Sync(), temp.Close()); err != nil {
		return 0, errors.Join(err, os.Remove(temp.Name()))
	}
	if err := os.Rename(temp.Name(), main); err != nil {
		return 0, err
	}
	for _, f := range x.files {
		if strings.HasPrefix(f.name, stem+"-") {
			err = errors.Join(err, os.Remove(filepath.Join(x.dir, f.name)))
		}
	}
	return m.superseded, err
}

type merger struct {
	*Index
	stem       string
	out        *bufio.Writer
	aside      *appender // superseded.jsonl, once needed
	superseded int
}

func (m *merger) mergeAll(appended bool) error {
	main := m.stem + ".jsonl"
	for i, f := range m.files {
		if f.holds(m.stem) {
			if err := m.merge(i, f); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
		appended = appended && f.name != main
	}
	if appended { // to a main file that this run made
		return m.merge(-1, indexedFile{name: main})
	}
	return nil
}

func (m *merger) merge(number int, f indexedFile) error {
	seen := 0
	_, err := eachLine(filepath.Join(m.dir, f.name), func(line int, text []byte) error {
		if seen++; seen > f.lines { // added by this run
			return m.keep(text)
		}
		id, _, err := readHeader(text)
		switch j := m.jobs[id]; {
		case err != nil:
			return err
		case j.failed || j.place != place{int32(number), int32(line)}:
			return nil
		case j.wanted:
			return m.keep(text)
		case m.stem == resultsStem && f.name != supersededFile:
			return m.setAside(text)
		}
		return nil
	})
	return err
}

func (m *merger) keep(line []byte) error {
	_, err := m.out.Write(append(line, '\n'))
	return err
}

func (m *merger) setAside(line []byte) (err error) {
	if m.aside == nil {
		if m.aside, err = m.openAppender(supersededFile); err != nil {
			return err
		}
	}
	m.superseded++
	return m.aside.add(line)
}
