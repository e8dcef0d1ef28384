package oracles_test

import (
	"math"
	"regexp"
	"testing"

	"github.com/nesalab/nesalab/framework"
)

// The ridge has the wrong sign, and is all that short steps see.
func TestRoundedValueWithARidge(t *testing.T) {
	advised := regexp.MustCompile(`jumps of about [12]e-06, .* try (central:h=\S+)$`)
	for want, sign := range map[framework.Status]float64{negative: -1, none: 1} {
		for _, at := range [][]float64{{0, 0}, {0.3, 0.7}} {
			f := plane(func(x, y float64) float64 {
				x, y = x-at[0], y-at[1]
				return sixDecimals(x*x+sign*y*y) - sign*0.01*(x*x+y*y)
			})
			for _, spec := range valueEstimators {
				out := must(detect(spec, f, at, framework.Options{}))
				advice := advised.FindStringSubmatch(out.Advice)
				if out.Status != inconclusive || advice == nil {
					t.Fatalf("%s at %v: %+v, want inconclusive, with a step to try", spec, at, out.Verdict)
				}
				if out = must(detect(advice[1], f, at, framework.Options{})); out.Status != want {
					t.Errorf("%s at %v: %+v, want %s", advice[1], at, out.Verdict, want)
				}
			}
		}
	}
}

func TestDeparturesThatAreNotRounding(t *testing.T) {
	for _, c := range []struct {
		name  string
		term  func(x float64) float64
		calls int
	}{
		{"nothing", func(float64) float64 { return 0 }, 8},
		{"quartic", func(x float64) float64 { return 100 * x * x * x * x }, 10},
		{"edge", func(x float64) float64 { return 0 * math.Sqrt(0.01-x) }, 10},
		{"ripple", func(x float64) float64 { return 1e-4 * math.Cos(300*x) }, 30},
		{"kink", func(x float64) float64 { return 10 * max(0, x-0.01) }, 40},
		{"wall", func(x float64) float64 { return 1e20 * max(0, math.Copysign(1, x-0.01)) }, 40},
	} {
		f := function{1, func(x []float64) float64 { return c.term(x[0]) - x[0]*x[0] }}
		if out := must(detect("central", f, []float64{0}, framework.Options{})); out.Status != negative || out.checkCalls > c.calls {
			t.Errorf("%s: %+v after %d calls, want negative within %d", c.name, out.Verdict, out.checkCalls, c.calls)
		}
	}
}
