package oracles

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nesalab/nesalab/framework"
)

// noise returns a fit to variable i's signal over so short a reach that its
// scatter is noise. Every variable moves, since each may bring its own.
func (t *tuner) noise(ctx context.Context, i int) (fit, error) {
	signal, key := t.signal(i)
	if f, ok := t.noises[key]; ok {
		return f, nil
	}
	// A failure at x itself is not one to back away from.
	if _, err := signal(ctx, framework.Move{}); err != nil {
		return fit{}, err
	}
	l := line{signal: signal, direction: framework.Move{}, longest: 0.5}
	for j, x := range t.x {
		// Unequal weights keep the terms of a symmetric function from cancelling.
		_, weight := math.Modf(float64(j+1) * math.Phi)
		l.direction[j] = t.span(j) * (1 + weight) / 2
		l.shortest = max(l.shortest, resolution(x)/t.span(j))
	}
	f, err := l.fitInside(ctx, max(t.firstReach(), l.shortest))
	if err == nil && f.flat {
		f, err = l.widen(ctx, f)
	} else if err == nil {
		f, err = l.narrow(ctx, f, t.derivative)
	}
	if err == nil {
		t.noises[key] = f
	}
	return f, err
}

// firstReach is a little below the best step for a smooth signal of unit scale.
func (t *tuner) firstReach() float64 {
	if t.derivative == 1 {
		return 1e-8
	}
	return 1e-6
}

// widen looks further out until rounded values begin to differ.
func (l line) widen(ctx context.Context, f fit) (fit, error) {
	for f.flat && f.reach < l.longest {
		wider, err := l.fit(ctx, min(100*f.reach, l.longest))
		if outside(err) {
			break
		}
		if err != nil {
			return f, err
		}
		f = wider
	}
	return f, nil
}

// narrow looks closer while the scatter may be the signal's own shape, which
// falls with the reach where noise does not.
func (l line) narrow(ctx context.Context, f fit, derivative int) (fit, error) {
	for k := 0; k < 3 && f.reach > l.shortest && f.shaped(derivative); k++ {
		closer, err := l.fit(ctx, max(f.reach/1000, l.shortest))
		if outside(err) {
			break
		}
		if err != nil {
			return f, err
		}
		if closer.flat || rms(closer.terms[3:]) > rms(f.terms[3:])/8 {
			break
		}
		f = closer
	}
	return f, nil
}

// shaped reports terms above degree 2 that matter beside the derivative, and
// that either fall with their degree or are large for noise.
func (f fit) shaped(derivative int) bool {
	higher := rms(f.terms[3:])
	smooth := higher > 20*max(rms(f.terms[5:]), f.rounding)
	return higher > 1e-4*rms(f.terms[derivative:3]) && (smooth || higher > 1e-6*f.level)
}

// deviation returns the noise to expect in values near a fit of the noise.
func (f fit) deviation(values []float64) float64 {
	return max(f.scatter, roundoff/2*floats.Norm(values, math.Inf(1)))
}

// magnitude is the signal's typical size. Where the signal happens to be near
// zero, it is taken to have six good digits all the same.
func (f fit) magnitude() float64 { return max(f.level, 1e6*f.scatter) }
