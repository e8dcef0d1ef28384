package oracles

import (
	"context"
	"math"

	"github.com/nesalab/nesalab/framework"
)

// A scheme is a finite-difference formula, as a weighted sum of elementary
// differences. Their offsets are in units of each variable's step.
type scheme struct {
	order    int // the truncation error is O(h^order)
	diagonal []parabola
	mixed    []corner
}

// A parabola is the second derivative of the parabola through the offsets 0, p
// and q on one axis.
type parabola struct{ weight, p, q float64 }

// A corner is (f(x+a+b) − f(x+a) − f(x+b) + f(x)) / (|a|·|b|), where a and b
// move two variables by the same offset.
type corner struct{ weight, offset float64 }

// differences estimates entries from values of f. It asks for all the points
// of a formula each time, and leaves it to the probe to pay only once.
type differences struct {
	*stepper
	scheme scheme
}

var _ framework.DiagonalOracle = differences{}

func newDifferences(p framework.Probe, steps Steps, s scheme) (framework.SteppedOracle, error) {
	watched := &watchedProbe{Probe: p}
	stepper, err := newStepper(watched, steps, method{
		derivative: 2, order: s.order,
		signal:  func(int) (signal, int) { return watched.Values, 0 },
		offsets: []float64{s.diagonal[0].p, s.diagonal[0].q},
	})
	if err != nil {
		return nil, err
	}
	return differences{stepper, s}, nil
}

func (d differences) Entry(ctx context.Context, i, j int) (float64, error) {
	if i != j {
		return d.mixed(ctx, min(i, j), max(i, j))
	}
	entries, err := d.diagonal(ctx, i, i+1)
	if err != nil {
		return 0, err
	}
	return entries[0], nil
}

func (d differences) Diagonal(ctx context.Context) ([]float64, error) {
	if err := d.prepare(ctx); err != nil {
		return nil, err
	}
	return d.diagonal(ctx, 0, d.Dim())
}

// diagonal returns the entries (i, i) with from ≤ i < to.
func (d differences) diagonal(ctx context.Context, from, to int) ([]float64, error) {
	moves := []framework.Move{{}}
	for i := from; i < to; i++ {
		h, err := d.usableStep(ctx, i)
		if err != nil {
			return nil, err
		}
		for _, t := range d.scheme.diagonal {
			moves = append(moves, framework.Move{i: t.p * h}, framework.Move{i: t.q * h})
		}
	}
	f, err := d.probe.Values(ctx, moves...)
	if err != nil {
		return nil, err
	}
	entries := make([]float64, to-from)
	for i, k := from, 1; i < to; i++ {
		var entry, noise float64
		for _, t := range d.scheme.diagonal {
			a, b := taken(d.x[i], moves[k][i]), taken(d.x[i], moves[k+1][i])
			entry += t.weight * secondDerivative(a, f[k]-f[0], b, f[k+1]-f[0])
			noise += math.Abs(t.weight * d.noiseIn(i, f[0], f[k], f[k+1]) / a / a)
			k += 2
		}
		entries[i-from] = significant(entry, noise)
	}
	return entries, nil
}

// secondDerivative is that of the parabola through (0, 0), (a, fa) and (b, fb).
// For b = −a it is (fa + fb)/a².
func secondDerivative(a, fa, b, fb float64) float64 {
	return 2 * (fa - fb*(a/b)) / a / (a - b)
}

func (d differences) mixed(ctx context.Context, i, j int) (float64, error) {
	hi, err := d.usableStep(ctx, i)
	if err != nil {
		return 0, err
	}
	hj, err := d.usableStep(ctx, j)
	if err != nil {
		return 0, err
	}
	entry, err := d.corners(ctx, i, hi, j, hj)
	if !outside(err) || !d.automatic() {
		return entry, err
	}
	// These corners lie between the points on the axes, which are inside. So a
	// further failure is likely one of chance, and calls for new points more than
	// for shorter steps, which would lose the entry in noise.
	for _, share := range [...]float64{0.45, 0.4, 0.35, 0.3, 0.25, 0.1} {
		if entry, again := d.corners(ctx, i, share*hi, j, share*hj); !outside(again) {
			return entry, again
		}
	}
	return 0, everyStepFailed(err)
}

func (d differences) corners(ctx context.Context, i int, hi float64, j int, hj float64) (float64, error) {
	moves := []framework.Move{{}}
	for _, t := range d.scheme.mixed {
		a, b := t.offset*hi, t.offset*hj
		moves = append(moves, framework.Move{i: a}, framework.Move{j: b}, framework.Move{i: a, j: b})
	}
	f, err := d.probe.Values(ctx, moves...)
	if err != nil {
		return 0, err
	}
	var entry, noise float64
	for k, t := range d.scheme.mixed {
		fi, fj, fij := f[3*k+1], f[3*k+2], f[3*k+3]
		a, b := taken(d.x[i], t.offset*hi), taken(d.x[j], t.offset*hj)
		entry += t.weight * ((fij - fi) - (fj - f[0])) / a / b
		noise += math.Abs(t.weight * d.noiseIn(i, f[0], fi, fj, fij) / a / b)
	}
	return significant(entry, noise), nil
}

// usableStep returns the step of variable i, if rounding keeps the scheme's
// points apart.
func (d differences) usableStep(ctx context.Context, i int) (float64, error) {
	h, err := d.Step(ctx, i)
	if err != nil {
		return 0, err
	}
	for _, t := range d.scheme.diagonal {
		if a, b := taken(d.x[i], t.p*h), taken(d.x[i], t.q*h); a == 0 || b == 0 || a == b {
			return 0, d.vanishes(i, h)
		}
	}
	return h, nil
}
