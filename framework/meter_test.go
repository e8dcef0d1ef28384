package framework_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nesalab/nesalab/framework"
)

func newMeter(t *testing.T, f framework.Objective, x []float64, opts framework.MeterOptions) *framework.Meter {
	t.Helper()
	m, err := framework.NewMeter(f, x, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMeterNeverPaysTwice(t *testing.T) {
	calls := 0
	f := framework.Func(2, func(x []float64) float64 { calls++; return 10*x[0] + x[1] })
	m := newMeter(t, f, []float64{1, 2}, framework.MeterOptions{Budget: 3})
	// A move of zero, or one lost in rounding, is the point itself.
	values, err := m.Values(t.Context(), framework.Move{}, framework.Move{0: 1}, framework.Move{0: 1, 1: 0}, framework.Move{1: 1e-30})
	if err != nil || !slices.Equal(values, []float64{12, 22, 22, 12}) {
		t.Errorf("got %v, %v", values, err)
	}
	if _, err := m.Values(t.Context(), framework.Move{0: 2}, framework.Move{0: 3}); !errors.Is(err, framework.ErrBudget) {
		t.Errorf("two more points gave %v, want ErrBudget", err)
	}
	if _, err := m.Values(t.Context(), framework.Move{0: 2}, framework.Move{0: 1}); err != nil || calls != 3 || m.Evaluations() != 3 {
		t.Errorf("%d calls, %d counted, %v; want 3", calls, m.Evaluations(), err)
	}
}

func TestMeterNamesThePointThatFails(t *testing.T) {
	f := framework.Func(20, func(x []float64) float64 { return math.Log(1 + x[15]) })
	m := newMeter(t, f, make([]float64, 20), framework.MeterOptions{})
	for range 2 {
		_, err := m.Values(t.Context(), framework.Move{15: -2}, framework.Move{3: 1})
		if e, ok := errors.AsType[*framework.EvalError](err); !ok || e.X[15] != -2 || !strings.Contains(err.Error(), "with x16 = -2: f is NaN") {
			t.Errorf("got %v", err)
		}
	}
	if m.Evaluations() != 1 {
		t.Errorf("%d evaluations; a failure should stop the batch, and be remembered", m.Evaluations())
	}
	if _, err := m.Values(t.Context(), framework.Move{20: 1}); err == nil || !strings.Contains(err.Error(), "variable 21") {
		t.Errorf("got %v", err)
	}
	_, noGradient := m.Gradients(t.Context(), framework.Move{})
	if _, noHessian := m.Hessian(t.Context()); !errors.Is(noGradient, errors.ErrUnsupported) || !errors.Is(noHessian, errors.ErrUnsupported) {
		t.Errorf("got %v and %v", noGradient, noHessian)
	}
}

func TestMeterEvaluatesInParallel(t *testing.T) {
	var together sync.WaitGroup
	together.Add(3)
	f := framework.Func(1, func(x []float64) float64 {
		together.Done()
		together.Wait()
		if x[0] > 1 {
			panic("too far")
		}
		return x[0]
	})
	m := newMeter(t, f, []float64{0}, framework.MeterOptions{Parallel: 3})
	_, err := m.Values(t.Context(), framework.Move{0: 1}, framework.Move{0: 2}, framework.Move{0: 3})
	if err == nil || !strings.Contains(err.Error(), "at the point (2): objective: panic") || m.Evaluations() != 3 {
		t.Errorf("%d evaluations and %v", m.Evaluations(), err)
	}
}

type batcher struct {
	framework.Objective
	sizes []int
	err   error
}

func (b *batcher) EvalBatch(_ context.Context, xs [][]float64) (values []float64, _ error) {
	b.sizes = append(b.sizes, len(xs))
	for _, x := range xs {
		values = append(values, x[0])
	}
	return values, b.err
}

func TestMeterUsesBatchesWhereThereAreAny(t *testing.T) {
	for refusal, want := range map[error][]int{nil: {2, 2}, errors.ErrUnsupported: {2}} {
		f := &batcher{Objective: framework.Func(1, func(x []float64) float64 { return x[0] }), err: refusal}
		m := newMeter(t, f, []float64{0}, framework.MeterOptions{})
		for _, h := range []float64{1, 2} {
			if values, err := m.Values(t.Context(), framework.Move{0: h}, framework.Move{0: -h}); err != nil || !slices.Equal(values, []float64{h, -h}) {
				t.Errorf("got %v, %v", values, err)
			}
		}
		if !slices.Equal(f.sizes, want) || m.Evaluations() != 4 {
			t.Errorf("batches %v and %d evaluations, want %v and 4", f.sizes, m.Evaluations(), want)
		}
	}
}
