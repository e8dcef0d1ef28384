package framework_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
)

// The worst case for a search is a positive definite matrix, where every entry
// is revealed. Each benchmark reports a ratio to a peer that runs beside it.

var builds = []struct {
	name string
	make func() framework.Strategy
}{{"build1", build1}, {"build2", build2}}

func definite(n int) *mat.SymDense { return gram(rand.New(rand.NewPCG(1, 1)), n, 2*n) }

// fastest runs the two in turn on one thread, and returns the best time of
// each, which other load on the machine disturbs least.
func fastest(b *testing.B, ours, peer func()) (oursTime, peerTime float64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	timed := func(f func()) float64 {
		runtime.GC()
		start := time.Now()
		f()
		return time.Since(start).Seconds()
	}
	oursTime, peerTime = math.Inf(1), math.Inf(1)
	for b.Loop() {
		oursTime, peerTime = min(oursTime, timed(ours)), min(peerTime, timed(peer))
	}
	b.ReportMetric(1e9*oursTime, "ns/op")
	return oursTime, peerTime
}

func expect(b *testing.B, r framework.Result, want framework.Status) {
	if r.Status != want {
		b.Fatalf("the status is %s, want %s", r.Status, want)
	}
}

func BenchmarkAgainstCholesky(b *testing.B) {
	const n = 1000
	a := definite(n)
	allButLast := framework.Options{MaxIterations: n*(n-1)/2 - 1} // so that λ is not computed
	for _, build := range builds {
		b.Run(build.name, func(b *testing.B) {
			ours, peer := fastest(b,
				func() { expect(b, search(b, a, build.make(), allButLast), framework.StatusBudget) },
				func() { new(mat.Cholesky).Factorize(a) })
			b.ReportMetric(ours/peer, "×Cholesky")
		})
	}
}

func BenchmarkAgainstEigenSym(b *testing.B) {
	a := definite(1000)
	for _, build := range builds {
		b.Run(build.name, func(b *testing.B) {
			ours, peer := fastest(b,
				func() { expect(b, search(b, a, build.make(), framework.Options{}), framework.StatusNone) },
				func() { new(mat.EigenSym).Factorize(a, false) })
			b.ReportMetric(ours/peer, "×EigenSym")
		})
	}
}

func BenchmarkAgainstEigenSolvePerIteration(b *testing.B) {
	const n = 200
	a := definite(n)
	ours, peer := fastest(b,
		func() { expect(b, search(b, a, build2(), framework.Options{}), framework.StatusNone) },
		func() {
			for i := range n {
				for j := i - 1; j >= 0; j-- { // Build 2's one clique is the window j…i
					lowest(a.SliceSym(j, i+1))
				}
			}
		})
	b.ReportMetric(peer/ours, "×faster")
}

// Storage grows in blocks, so there are a few allocations in a search, but none
// for an iteration as such.
func TestStaticStrategiesDoNotAllocatePerIteration(t *testing.T) {
	const n = 300
	a := definite(n)
	for _, build := range builds {
		allocations := func(iterations int) float64 {
			return testing.AllocsPerRun(1, func() { search(t, a, build.make(), framework.Options{MaxIterations: iterations}) })
		}
		const early, late = 10_000, 40_000
		if extra := allocations(late) - allocations(early); extra > (late-early)/1000 {
			t.Errorf("%s: %d more iterations make %v more allocations", build.name, late-early, extra)
		}
	}
}
