package store

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"path/filepath"

	"github.com/nesalab/nesalab/internal/record"
)

// A Folder is a run's folder, open for reading. It takes no lock, so a run that
// is under way can be looked at.
type Folder struct {
	// Manifest is empty if the folder has only results.
	Manifest record.Manifest
	// Notices are what the reader of a report should know.
	Notices []string

	dir              string
	results, dropped []string
}

// Open opens a folder that holds results.
func Open(dir string) (*Folder, error) {
	f := &Folder{dir: dir}
	var err error
	if f.results, err = listFiles(dir, resultsStem); err != nil {
		return nil, err
	}
	if f.dropped, err = listFiles(dir, droppedStem); err != nil {
		return nil, err
	}
	manifest, err := readManifest(dir)
	switch {
	case err != nil:
		return nil, err
	case manifest == nil && len(f.results) == 0:
		return nil, fmt.Errorf("%s has no results.jsonl; name a folder that `nesalab run` wrote", dir)
	case manifest != nil:
		f.Manifest = *manifest
		if !manifest.Finished {
			f.Notices = append(f.Notices, fmt.Sprintf(
				"The run in %s may be incomplete: it was stopped, is under way, or has shards that are not merged. Run it again to finish it.", dir))
		}
	}
	return f, nil
}

// Results yields the latest result of each strategy on each case, in no
// particular order. An error ends the sequence.
func (f *Folder) Results() iter.Seq2[*record.Result, error] {
	return latest(f.dir, f.results, func(r *record.Result) *int { return &r.Format })
}

// Dropped is like Results, for the cases that filters left out.
func (f *Folder) Dropped() iter.Seq2[*record.Dropped, error] {
	return latest(f.dir, f.dropped, func(d *record.Dropped) *int { return &d.Format })
}

// A place is a line of one of a list of files.
type place struct{ file, line int32 }

// slot is the part of a line that says what it is the result of. Until a run
// ends, an earlier configuration's result can have the same slot.
type slot struct {
	Format int
	record.Case
	Strategy, Optimizer string
}

func (s *slot) hash() ID {
	point := -1
	if s.Point != nil {
		point = *s.Point
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %d %q %d %g %q %q %q",
		s.Experiment, s.Instance, point, s.Transform, s.Repeat, s.Noise, s.Oracle, s.Strategy, s.Optimizer))
	return ID(sum[:])
}

// latest reads the files twice, so as to hold places and not records.
func latest[T any](dir string, names []string, format func(*T) *int) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		current, err := currentLines(dir, names)
		for file := 0; err == nil && file < len(names); file++ {
			_, err = eachLine(filepath.Join(dir, names[file]), func(number int, line []byte) error {
				if number >= len(current[file]) || !current[file][number] {
					return nil
				}
				v := new(T)
				if err := decode(line, v, format(v)); err != nil {
					return err
				}
				if !yield(v, nil) {
					return errStop
				}
				return nil
			})
		}
		if err != nil && !errors.Is(err, errStop) {
			yield(nil, err)
		}
	}
}

// currentLines marks, by file and line number, the last line of each slot.
func currentLines(dir string, names []string) ([][]bool, error) {
	current := make([][]bool, len(names))
	last := map[ID]place{}
	for file, name := range names {
		_, err := eachLine(filepath.Join(dir, name), func(number int, line []byte) error {
			var s slot
			if err := decode(line, &s, &s.Format); err != nil {
				return err
			}
			key := s.hash()
			if earlier, ok := last[key]; ok {
				current[earlier.file][earlier.line] = false
			}
			last[key] = place{int32(file), int32(number)}
			current[file] = append(append(current[file], make([]bool, number-len(current[file]))...), true)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return current, nil
}
