package sif

import (
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/nesalab/nesalab/internal/testenv"
)

// BenchmarkCUTEst decodes every reference problem, and takes f, the gradient
// and the Hessian at both of its points in both ways. The target is 20 s.
func BenchmarkCUTEst(b *testing.B) {
	refs := testenv.SharedLines[reference](b, "cutest/reference.jsonl")
	for b.Loop() {
		for _, ref := range refs {
			p := mustDecode(b, string(sharedText(b, ref.Problem+".SIF")), nil)
			for _, at := range ref.Points {
				evaluate(b, p.Objective(), at.X)
				evaluate(b, mustFile(b, p), at.X)
			}
		}
	}
	b.ReportMetric(float64(len(refs)), "problems")
}

// BenchmarkGrowth compares ARWHEAD at N = 10,000 with N = 1,000, from decoding
// to the exact Hessian. Ratios of 10 are linear; a dense Hessian would give 100.
func BenchmarkGrowth(b *testing.B) {
	text := string(sharedText(b, "ARWHEAD.SIF"))
	for _, derivatives := range []string{"auto", "file"} {
		b.Run(derivatives, func(b *testing.B) {
			var seconds, bytes [2]float64
			for b.Loop() {
				for k, n := range []int{1000, 10_000} {
					var before, after runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&before)
					start := time.Now()
					p := mustDecode(b, text, map[string]string{"N": strconv.Itoa(n)})
					var o differentiable = p.Objective()
					if derivatives == "file" {
						o = mustFile(b, p)
					}
					evaluate(b, o, p.Start)
					// The quickest run is the one least disturbed by other work.
					if s := time.Since(start).Seconds(); seconds[k] == 0 || s < seconds[k] {
						seconds[k] = s
					}
					runtime.ReadMemStats(&after)
					bytes[k] = float64(after.TotalAlloc - before.TotalAlloc)
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
			b.ReportMetric(bytes[1]/bytes[0], "memory-ratio")
			b.ReportMetric(seconds[1]*1e3, "ms-at-10000")
			b.ReportMetric(bytes[1]/1e6, "MB-at-10000")
		})
	}
}
