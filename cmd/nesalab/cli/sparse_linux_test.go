package cli_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// BenchmarkDetectSparse measures the whole detect process on a Matrix Market
// file with n = 100,000, which has negative curvature in the first 1,000
// entries. The targets are 1 s and 200 MB.
func BenchmarkDetectSparse(b *testing.B) {
	path := filepath.Join(b.TempDir(), "sparse.mtx")
	if err := writeBanded(path, 100_000); err != nil {
		b.Fatal(err)
	}
	var seconds, kilobytes float64
	for b.Loop() {
		cmd := exec.CommandContext(b.Context(), "nesalab", "detect", path, "--budget", "1000")
		if out, err := cmd.CombinedOutput(); err != nil || !bytes.Contains(out, []byte(": negative")) {
			b.Fatalf("%v: %s", err, out)
		}
		seconds += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		kilobytes = max(kilobytes, float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
	}
	b.ReportMetric(seconds/float64(b.N), "cpu-s/op")
	b.ReportMetric(kilobytes*1024/1e6, "peak-MB")
}

// writeBanded writes a matrix with five diagonals in its lower triangle, which
// would be diagonally dominant but for entry (41,40).
func writeBanded(path string, n int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n", n, n, 5*n-10)
	for i := 1; i <= n; i++ {
		for j := max(1, i-4); j <= i; j++ {
			v := math.Cos(float64(i + j))
			if i == j {
				v += 10
			} else if i == 41 && j == 40 {
				v = 20
			}
			fmt.Fprintf(w, "%d %d %.16e\n", i, j, v)
		}
	}
	return errors.Join(w.Flush(), f.Close())
}
