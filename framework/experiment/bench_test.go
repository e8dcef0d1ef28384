package experiment_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"
)

// BenchmarkTwoWorkers reports how many times faster two workers on two processors
// store a study's results than one worker on one. The target is 1.7.
func BenchmarkTwoWorkers(b *testing.B) {
	if runtime.NumCPU() < 2 {
		b.Skip("needs two processors")
	}
	for _, c := range []struct{ name, experiment string }{
		{"paper", "problems: [paper], newton: [0, 1, 2], transforms: [none, householder], oracles: [exact, forward], filters: paper, repeats: 3"},
		{"n=60", "problems: [{name: planted, n: 60, k: 20}], repeats: 100"},
		{"n=6", "problems: [{name: planted, n: 6}], repeats: 5000"},
	} {
		b.Run(c.name, func(b *testing.B) {
			var took [3]time.Duration
			for b.Loop() {
				for workers := 1; workers <= 2; workers++ {
					took[workers] += timeRun(b, "experiments: [{strategies: [paper], "+c.experiment+"}]", workers)
				}
			}
			b.ReportMetric(took[1].Seconds()/took[2].Seconds(), "speedup")
		})
	}
}

// timeRun limits the processors too, or the collector would give one worker the
// help of a second.
func timeRun(b *testing.B, study string, workers int) time.Duration {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(workers))
	l := newLab(b, study)
	start := time.Now()
	if summary := l.run(fmt.Sprint("workers=", workers)); summary.Ran == 0 {
		b.Fatalf("no job ran: %+v", summary)
	}
	return time.Since(start)
}
