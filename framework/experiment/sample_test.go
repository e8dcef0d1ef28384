package experiment_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nesalab/nesalab/framework/experiment"
	"github.com/nesalab/nesalab/framework/report"
)

// testdata/format1 is a folder as users have them: one of two shards is merged,
// a case is dropped, and a strategy's results are superseded. If these tests
// fail, so will their folders. Mend the code, and never the sample.
func formatOneLab(t *testing.T) *lab {
	l := &lab{TB: t, dir: t.TempDir()}
	l.check(os.CopyFS(l.dir, os.DirFS("testdata/format1")))
	return l
}

func TestFormat1IsReported(t *testing.T) {
	l := formatOneLab(t)
	r, err := report.Read(l.path("out"))
	l.check(err)
	l.check(r.Save(l.path("out")))
	var text strings.Builder
	l.check(r.Print(&text))
	for _, want := range []string{"sample", "build2/ordered", "build1/s2lde"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the report lacks %s:\n%s", want, &text)
		}
	}
}

func TestFormat1IsResumed(t *testing.T) {
	l := formatOneLab(t)
	want := slices.Sorted(slices.Values(append(l.lines("results.jsonl"), l.lines("results-2-of-2.jsonl")...)))
	for _, file := range []string{"out/config.resolved.yaml", "study.yaml"} {
		study, err := experiment.Load(t.Context(), experiment.Options{File: l.path(file), Set: []string{"out=" + l.path("out")}})
		l.check(err)
		summary, err := study.Run(t.Context(), experiment.RunOptions{})
		l.check(err)
		l.check(study.Close())
		l.wantSummary(summary, experiment.Summary{Reused: 12})
		if diff := cmp.Diff(want, l.lines("results.jsonl")); diff != "" || len(want) != 8 {
			t.Errorf("%s: of %d results:\n%s", file, len(want), diff)
		}
	}
	l.wantSummary(l.run("experiments.sample.strategies=[build1/ide]"), experiment.Summary{Reused: 6, Superseded: 8})
}

// In the sample's folder reseeded, a finished run with seed 4 has been followed
// by one of two shards with seed 3.
func TestFormat1HasItsPlanRead(t *testing.T) {
	l := formatOneLab(t)
	l.check(os.RemoveAll(l.path("out")))
	l.check(os.Rename(l.path("reseeded"), l.path("out")))
	want := l.parse("results-1-of-2.jsonl")
	if diff := cmp.Diff(want, l.reported(), byJob); diff != "" || len(want) != 4 {
		t.Errorf("of %d results:\n%s", len(want), diff)
	}
	l.wantSummary(l.run(), experiment.Summary{Reused: 6, Ran: 4, Dropped: 2, Superseded: 8})
}
