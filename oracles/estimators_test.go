package oracles_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/oracles"
	"github.com/nesalab/nesalab/strategies"
)

// A function is an objective with no derivatives.
type function struct {
	n int
	f func(x []float64) float64
}

func (f function) Dim() int                                             { return f.n }
func (f function) Eval(_ context.Context, x []float64) (float64, error) { return f.f(x), nil }

// bowl is exp(aᵀx) + |x|², whose Hessian is exp(aᵀx)·aaᵀ + 2I.
type bowl []float64

func (a bowl) Dim() int { return len(a) }

func (a bowl) exp(x []float64) float64 {
	var sum float64
	for i := range a {
		sum += a[i] * x[i]
	}
	return math.Exp(sum)
}

func (a bowl) Eval(_ context.Context, x []float64) (float64, error) {
	f := a.exp(x)
	for _, v := range x {
		f += v * v
	}
	return f, nil
}

func (a bowl) Gradient(_ context.Context, x []float64) ([]float64, error) {
	g := make([]float64, len(a))
	for i := range g {
		g[i] = a[i]*a.exp(x) + 2*x[i]
	}
	return g, nil
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newOracle(spec string, p framework.Probe) (framework.Oracle, error) {
	var r framework.Registry
	if err := r.Register(oracles.Components()...); err != nil {
		return nil, err
	}
	s, err := r.Resolve(framework.KindOracle, spec)
	if err != nil {
		return nil, err
	}
	return s.NewOracle(context.Background(), 0, p)
}

func meter(f framework.Objective, x ...float64) *framework.Meter {
	return must(framework.NewMeter(f, x, framework.MeterOptions{}))
}

func search(o framework.Oracle, opts framework.Options) (framework.Result, error) {
	return framework.Search(context.Background(), o, framework.Compose(strategies.Build2{}, strategies.Ordered{}), opts)
}

func TestOrder(t *testing.T) {
	f, x := bowl{1, 2}, []float64{0.1, -0.2}
	for _, c := range []struct {
		spec            string
		diagonal, mixed float64
	}{
		{"forward:", 2, 1},
		{"forward:diagonal=forward,", 1, 1},
		{"central:", 2, 2},
		{"richardson:", 4, 4},
		{"gradient:", 1, 1},
	} {
		for j, want := range []float64{c.diagonal, c.mixed} {
			truth := f.exp(x)*f[0]*f[j] + float64(2-2*j)
			errorAt := func(h string) float64 {
				return must(must(newOracle(c.spec+"h="+h, meter(f, x...))).Entry(t.Context(), 0, j)) - truth
			}
			if got := math.Log2(errorAt("0.08") / errorAt("0.04")); !(math.Abs(got-want) < 0.1) {
				t.Errorf("%s entry (1,%d) has order %.2f, want %v", c.spec, j+1, got, want)
			}
		}
	}
}

func TestCost(t *testing.T) {
	const n, iterations = 5, 10
	for spec, want := range map[string][2]int{
		"forward:h=1e-3":                  {2*n + 1 + iterations, 0},
		"forward:h=1e-3,diagonal=forward": {2*n + 1 + iterations, 0},
		"central:h=1e-3":                  {2*n + 1 + 2*iterations, 0},
		"richardson:h=1e-3":               {4*n + 1 + 4*iterations, 0},
		"gradient:h=1e-3":                 {0, n + 1},
	} {
		for _, lazy := range []bool{false, true} {
			m := meter(bowl{1, -1, 0.5, 0.2, 1}, 0.1, 0.2, 0.3, 1, -2)
			r := must(search(must(newOracle(spec, m)), framework.Options{LazyDiagonal: lazy}))
			if got := [2]int{m.Evaluations(), m.GradientEvaluations()}; got != want || r.Status != framework.StatusNone {
				t.Errorf("%s, lazy %v: %s after %v calls, want none after %v", spec, lazy, r.Status, got, want)
			}
		}
	}
}

func TestPolledPointsAreReused(t *testing.T) {
	const h = 0.013
	for _, spec := range []string{"forward:h=0.013", "central:h=0.013"} {
		m := meter(bowl{1, 2}, 1, 0.7)
		must(m.Values(t.Context(), framework.Move{}, framework.Move{0: h}, framework.Move{0: -h}, framework.Move{1: h}, framework.Move{1: -h}))
		must(must(newOracle(spec, m)).(framework.DiagonalOracle).Diagonal(t.Context()))
		if m.Evaluations() != 5 {
			t.Errorf("%s: %d evaluations, want 5", spec, m.Evaluations())
		}
	}
}

func TestSteps(t *testing.T) {
	for spec, want := range map[string][2]float64{
		"central:h=0.5":                           {0.5, 0.5},
		"central:h=0.5,relative=true":             {0.5, 4},
		"central:h=0.5,scale=[2,3]":               {1, 1.5},
		"central:h=0.5,scale=[2,3],relative=true": {1, 4},
	} {
		o := must(newOracle(spec, meter(bowl{1, 1}, 0, -8))).(framework.SteppedOracle)
		if got := [2]float64{must(o.Step(t.Context(), 0)), must(o.Step(t.Context(), 1))}; got != want {
			t.Errorf("%s: steps %v, want %v", spec, got, want)
		}
	}
}

// At 2²⁰ the spacing of numbers changes, so x + h and x − h round differently,
// and dividing by h² would turn the slope into curvature.
func TestRoundedSteps(t *testing.T) {
	f := function{1, func(x []float64) float64 { u := x[0] - 0x1p20; return u + u*u }}
	for _, spec := range []string{"forward:h=1e-6", "forward:h=1e-6,diagonal=forward", "richardson:h=1e-6"} {
		if got := must(must(newOracle(spec, meter(f, 0x1p20))).Entry(t.Context(), 0, 0)); math.Abs(got-2) > 1e-6 {
			t.Errorf("%s: %v, want 2", spec, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	plain := function{2, func([]float64) float64 { return 0 }}
	for _, c := range []struct {
		spec string
		f    framework.Objective
		want string
	}{
		{"forward:h=1e-6", plain, "lost in rounding beside x2 = 1e+12"},
		{"richardson:h=1e-4", plain, "lost in rounding beside x2"},
		{"gradient:h=1e-6", bowl{0, 0}, "lost in rounding beside x2"},
		{"gradient:h=1", plain, "has no gradient; use an estimator"},
		{"gradient", plain, "has no gradient; use an estimator"},
		{"exact", plain, "has no exact Hessian; use an estimator"},
		{"central:scale=[1]", plain, "scale has 1 numbers, but the objective has 2"},
		{"central:h=0", plain, "not in the range"},
	} {
		o, err := newOracle(c.spec, meter(c.f, 0, 1e12))
		if err == nil {
			_, err = search(o, framework.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", c.spec, err, c.want)
		}
	}
	for _, steps := range []oracles.Steps{{H: -1}, {H: math.NaN()}, {Scale: []float64{1, 0}}} {
		if _, err := oracles.Forward(meter(plain, 0, 0), steps); err == nil {
			t.Errorf("%+v was accepted", steps)
		}
	}
}
