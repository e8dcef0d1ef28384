package report_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nesalab/nesalab/framework/report"
	"github.com/nesalab/nesalab/internal/record"
)

// found returns a detection on an exact matrix with n = 5.
func found(instance, strategy string, iterations int) record.Result {
	return record.Result{
		Format: record.Format, Case: record.Case{Experiment: "e", Instance: instance, N: 5, Oracle: "exact"},
		Strategy: strategy, Status: "negative", Iterations: iterations, Seed: 1,
	}
}

func ended(instance, strategy, status string, iterations int) record.Result {
	r := found(instance, strategy, iterations)
	r.Status = status
	return r
}

// folder writes a finished run of one experiment, named e unless it has a name.
func folder(tb testing.TB, e record.Experiment, results ...record.Result) string {
	tb.Helper()
	if e.Name == "" {
		e.Name = "e"
	}
	dir := tb.TempDir()
	writeLines(tb, dir, "run.json", record.Manifest{Format: record.Format, Seed: 1, Finished: true, Experiments: []record.Experiment{e}})
	writeLines(tb, dir, "results.jsonl", results...)
	return dir
}

func writeLines[T any](tb testing.TB, dir, name string, values ...T) {
	tb.Helper()
	var b strings.Builder
	for _, v := range values {
		must(tb, json.NewEncoder(&b).Encode(v))
	}
	must(tb, os.WriteFile(filepath.Join(dir, name), []byte(b.String()), 0o666))
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func read(tb testing.TB, dirs ...string) *report.Report {
	tb.Helper()
	r, err := report.Read(dirs...)
	must(tb, err)
	return r
}

func printed(tb testing.TB, dirs ...string) string {
	tb.Helper()
	var b strings.Builder
	must(tb, read(tb, dirs...).Print(&b))
	return b.String()
}

// wantLines checks that the text has the lines in this order, whatever the spacing.
func wantLines(t *testing.T, text string, want ...string) {
	t.Helper()
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	for _, line := range want {
		i := slices.Index(lines, line)
		if i < 0 {
			t.Fatalf("no line %q in its place in:\n%s", line, text)
		}
		lines = lines[i+1:]
	}
}
