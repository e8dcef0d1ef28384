package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// BenchmarkMillionJobs runs and reports 100,000 small jobs and then 1,000,000,
// each in a process of its own. The targets are 500 MB, and 1.3 times the time
// per job. A job to a case is the harder shape, since jobs share nothing.
func BenchmarkMillionJobs(b *testing.B) {
	for _, shape := range []struct {
		strategies  string
		jobsPerCase int
	}{{"paper", 8}, {"build2/ordered", 1}} {
		b.Run(fmt.Sprint("jobs-per-case=", shape.jobsPerCase), func(b *testing.B) {
			for b.Loop() {
				small := measureRun(b, b.TempDir(), shape.strategies, 100_000/shape.jobsPerCase)
				dir := b.TempDir()
				large := measureRun(b, dir, shape.strategies, 1_000_000/shape.jobsPerCase)
				resumed := measureRun(b, dir, shape.strategies, 1_000_000/shape.jobsPerCase)
				b.ReportMetric(large.megabytes, "peak-MB")
				b.ReportMetric(resumed.megabytes, "resumed-peak-MB")
				b.ReportMetric(large.wall.Seconds()/small.wall.Seconds()/10, "time/job-ratio")
				b.ReportMetric(large.cpu.Seconds()/small.cpu.Seconds()/10, "cpu/job-ratio")
				b.ReportMetric(large.cpu.Seconds(), "cpu-µs/job")
			}
		})
	}
}

type runCost struct {
	wall, cpu time.Duration
	megabytes float64
}

func measureRun(b *testing.B, dir, strategies string, repeats int) runCost {
	study := fmt.Appendf(nil, "experiments: [{problems: [{name: planted, n: 6}], strategies: [%s], repeats: %d}]", strategies, repeats)
	if err := os.WriteFile(filepath.Join(dir, "study.yaml"), study, 0o666); err != nil {
		b.Fatal(err)
	}
	cmd := exec.CommandContext(b.Context(), "nesalab", "run", "study.yaml")
	cmd.Dir = dir
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "report.html") {
		b.Fatalf("%v\n%s", err, out)
	}
	state := cmd.ProcessState
	return runCost{time.Since(start), state.UserTime() + state.SystemTime(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6}
}
