package oracles

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
)

const roundoff = 0x1p-52

// A signal is a number that can be read at moved points: f, or a component of
// its gradient.
type signal func(context.Context, ...framework.Move) ([]float64, error)

// A line is a signal on the points x + t·direction.
type line struct {
	signal    signal
	direction framework.Move

	// Below shortest, rounding would bend the line. Above longest, nothing
	// would be local any more.
	shortest, longest float64

	// jump is a step of a staircase that the signal is known to have.
	jump jump
}

func (l line) at(t float64) framework.Move {
	move := make(framework.Move, len(l.direction))
	for i, v := range l.direction {
		move[i] = t * v
	}
	return move
}

// nodes are where a fit reads the signal, in units of its reach. They are
// symmetric, so that odd terms cannot leak into the curvature, and in no simple
// ratio, so that rounded values cannot fall on a parabola by design.
var nodes = [...]float64{0, 1, -1, 0.7236067977499789, -0.7236067977499789, 1 / math.E, -1 / math.E}

// Column k of basis is the orthonormal polynomial of degree k on the nodes,
// and leading[k] is its coefficient of tᵏ.
var basis, leading = orthonormalPolynomials()

func orthonormalPolynomials() (q *mat.Dense, leading [len(nodes)]float64) {
	powers := mat.NewDense(len(nodes), len(nodes), nil)
	powers.Apply(func(i, k int, _ float64) float64 { return math.Pow(nodes[i], float64(k)) }, powers)
	var qr mat.QR
	qr.Factorize(powers)
	q, r := new(mat.Dense), new(mat.Dense)
	qr.QTo(q)
	qr.RTo(r)
	for k := range leading {
		leading[k] = 1 / r.At(k, k)
	}
	return q, leading
}

// A fit is a least-squares cubic through a line's signal for |t| ≤ reach.
type fit struct {
	reach float64
	level float64 // the largest magnitude of the signal

	// terms are the signal's components on the basis. Noise of deviation σ
	// adds σ to each, while a smooth signal's fall quickly with the degree.
	terms [len(nodes)]float64

	// scatter is the deviation of what the cubic leaves unexplained, be that
	// noise or truncation. It is never less than rounding.
	scatter float64

	// rounding is the deviation that the values' number of digits, or the line's
	// jump, accounts for.
	rounding float64

	// flat means that values repeat, so that the signal is constant or is
	// rounded too coarsely for this reach. The scatter then proves nothing.
	flat bool
}

// fit costs six calls, or two where the signal does not change.
func (l line) fit(ctx context.Context, reach float64) (fit, error) {
	moves := make([]framework.Move, len(nodes))
	for k, node := range nodes {
		moves[k] = l.at(node * reach)
	}
	values, err := l.signal(ctx, moves[:3]...)
	if err == nil && (values[1] != values[0] || values[2] != values[0]) {
		values, err = l.signal(ctx, moves...)
	}
	if err != nil {
		return fit{}, err
	}
	f := fit{reach: reach, level: floats.Norm(values, math.Inf(1))}
	for i, v := range values {
		for k := range f.terms {
			f.terms[k] += basis.At(i, k) * (v - values[0])
		}
	}
	f.rounding = max(roundoff/2*f.level, l.jump.size/math.Sqrt(12), math.SmallestNonzeroFloat64)
	// An even function has four values.
	if f.flat = len(slices.Compact(slices.Sorted(slices.Values(values)))) < 4; !f.flat {
		f.rounding = max(f.rounding, grain(values, f.level)/math.Sqrt(12))
	}
	f.scatter = max(rms(f.terms[4:]), f.rounding)
	return f, nil
}

// backOff is the factor by which a step shrinks when it leaves the domain.
const backOff = 32

// fitInside is fit at the given reach, or at less if that leaves the domain. If
// nothing helps, it returns the first failure.
func (l line) fitInside(ctx context.Context, reach float64) (fit, error) {
	f, first := l.fit(ctx, reach)
	err := first
	for shrink := float64(backOff); outside(err) && reach > l.shortest && shrink < 1e15; shrink *= backOff {
		reach = max(reach/shrink, l.shortest)
		f, err = l.fit(ctx, reach)
	}
	if outside(err) {
		err = everyStepFailed(first)
	}
	return f, err
}

// clean reports whether the scatter is no more than a few roundings.
func (f fit) clean() bool { return f.scatter <= 8*f.rounding }

// derivative returns the first or second derivative in t, and its standard
// error if the scatter is noise.
func (f fit) derivative(m int) (value, standardError float64) {
	factor := float64(m) * leading[m]
	value, standardError = f.terms[m]*factor, f.scatter*math.Abs(factor)
	for range m {
		value, standardError = value/f.reach, standardError/f.reach
	}
	return value, standardError
}

func rms(v []float64) float64 { return floats.Norm(v, 2) / math.Sqrt(float64(len(v))) }

// resolution is the least move of x that rounding spoils by under a thousandth.
func resolution(x float64) float64 { return 1024 * roundoff * math.Abs(x) }

// span guesses over what distance f changes in a variable. A large x may mean
// a large unit or only a distant origin, so this lies halfway.
func span(x, scale float64) float64 { return math.Sqrt(scale) * math.Sqrt(max(scale, math.Abs(x))) }
