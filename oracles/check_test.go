package oracles_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/oracles"
)

const (
	negative     = framework.StatusNegative
	none         = framework.StatusNone
	inconclusive = framework.StatusInconclusive
)

// An outcome is a search and its check.
type outcome struct {
	result framework.Result
	oracles.Verdict
	searchCalls, checkCalls int
}

func detect(spec string, f framework.Objective, x []float64, opts framework.Options) (out outcome, err error) {
	m := meter(f, x...)
	o, err := newOracle(spec, m)
	if err != nil {
		return out, err
	}
	if out.result, err = search(o, opts); err != nil {
		return out, err
	}
	out.searchCalls = m.Evaluations() + m.GradientEvaluations()
	out.Verdict, err = oracles.Check(context.Background(), m, o, out.result)
	out.checkCalls = m.Evaluations() + m.GradientEvaluations() - out.searchCalls
	return out, err
}

func plane(f func(x, y float64) float64) function {
	return function{2, func(x []float64) float64 { return f(x[0], x[1]) }}
}

func sixDecimals(v float64) float64 { return math.Round(v*1e6) / 1e6 }

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

var valueEstimators = []string{"forward", "forward:diagonal=forward", "central", "richardson"}

func TestTruncationError(t *testing.T) {
	f := plane(func(x, y float64) float64 { return x*x + y*y + 1e4*x*x*y })
	out := must(detect("forward:h=1e-3", f, []float64{0, 0}, framework.Options{}))
	if !near(out.result.Lambda, -8, 1e-6) || out.Status != inconclusive || !near(out.Curvature, 2, 1e-6) || out.Advice == "" {
		t.Errorf("%+v, want an estimate of -8 and a measurement of 2", out)
	}
}

func TestCancellation(t *testing.T) {
	f := plane(func(x, y float64) float64 { return 1e8 + x*x - y*y })
	for _, spec := range valueEstimators {
		out := must(detect(spec, f, []float64{0.3, 0.7}, framework.Options{}))
		if out.Status != negative || !near(out.result.Lambda, -2, 0.01) || math.Abs(out.Curvature+2) > out.Uncertainty {
			t.Errorf("%s: %+v, want negative near -2", spec, out)
		}
	}
}

func TestUnequalScales(t *testing.T) {
	f := plane(func(x, y float64) float64 { u := 1e4 * x; return u*u - u*u*u*u + y*y })
	if out := must(detect("central:h=1e-3", f, []float64{0, 0}, framework.Options{})); out.result.Status != negative || out.Status != inconclusive {
		t.Errorf("%+v, want a negative estimate found inconclusive", out)
	}
	if out := must(detect("central", f, []float64{0, 0}, framework.Options{})); out.Status != none || !near(out.Curvature, 2, 1e-3) {
		t.Errorf("automatic step: %+v, want none and 2", out)
	}
}

func TestRoundedOutput(t *testing.T) {
	f := plane(func(x, y float64) float64 { return sixDecimals(x*x - y*y) })
	if out := must(detect("forward:h=1e-4", f, []float64{0, 0}, framework.Options{})); out.Status != inconclusive {
		t.Errorf("%+v, want inconclusive", out)
	}
	for _, spec := range valueEstimators {
		if out := must(detect(spec, f, []float64{0, 0}, framework.Options{})); out.Status != negative || !near(out.result.Lambda, -2, 0.02) {
			t.Errorf("%s: %+v, want negative near -2", spec, out)
		}
	}
}

func TestLeavingTheDomain(t *testing.T) {
	f := function{1, func(x []float64) float64 { return x[0] * math.Log(x[0]) }}
	if _, err := detect("central:h=1e-4", f, []float64{1e-6}, framework.Options{}); err == nil || !strings.Contains(err.Error(), "at the point (-9.9") {
		t.Errorf("error %v, want one that names the point", err)
	}
	for _, spec := range valueEstimators {
		if out := must(detect(spec, f, []float64{1e-6}, framework.Options{})); out.Status != none || !near(out.result.Lambda, 1e6, 1e-3) {
			t.Errorf("%s: %+v, want none near 1e6", spec, out)
		}
	}
}
