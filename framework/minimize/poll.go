package minimize

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	roundoff = 0x1p-52
	// finest is the least step, relative to its variable, that rounding leaves
	// nearly whole.
	finest = 1e-14
	// tiniest is the least step at all, whose square is still a number.
	tiniest = 1e-100
	// longest bounds a line search, so that the run can see if it is diverging.
	longest = 1 << 20
)

// A stencil is what a failed poll has paid for: f at x, and at x ± steps[i]·eᵢ.
// A value is +Inf where f failed.
type stencil struct {
	f           float64
	steps       []float64
	plus, minus []float64
}

// void reports that f had no value but at x, as when a program has died for good.
func (s *stencil) void() bool { return !finite(min(slices.Min(s.plus), slices.Min(s.minus))) }

// poll tries a step each way in each variable, and goes on at once from any that
// lowers f. If none does, it returns their values.
func (r *run) poll(ctx context.Context) (*stencil, error) {
	n, from := len(r.x), r.x
	s := &stencil{f: r.f, plus: make([]float64, n), minus: make([]float64, n)}
	for i := range n {
		r.steps[i] = max(r.steps[i], finest*math.Abs(r.x[i]), tiniest)
		if err := r.pollVariable(ctx, i, s); err != nil {
			return nil, err
		}
	}
	if r.f == s.f {
		s.steps = slices.Clone(r.steps)
		return s, nil
	}
	// The sum of the moves points along a valley, as in Hooke and Jeeves.
	_, err := r.advance(ctx, floats.SubTo(make([]float64, n), r.x, from), 0)
	return nil, err
}

func (r *run) pollVariable(ctx context.Context, i int, s *stencil) error {
	d := make([]float64, len(r.x))
	for _, sign := range [2]float64{r.signs[i], -r.signs[i]} {
		d[i] = sign * r.steps[i]
		f, err := r.ledger.Try(ctx, r.along(d, 1))
		if err != nil {
			return err
		}
		if r.lower(f) {
			t, err := r.advance(ctx, d, 0)
			r.signs[i] = sign
			r.steps[i] *= max(t, 1)
			return err
		}
		if sign > 0 {
			s.plus[i] = f
		} else {
			s.minus[i] = f
		}
	}
	return nil
}

// lower reports whether f is below the present value by more than rounding.
func (r *run) lower(f float64) bool { return f < r.f-4*roundoff*math.Abs(r.f) }

// along returns x + t·d.
func (r *run) along(d []float64, t float64) []float64 {
	y := slices.Clone(r.x)
	for i, v := range d {
		y[i] += float64(t * v) // the conversion forbids fusing, which would vary by machine
	}
	return y
}

// advance is the line search. If x + d is lower, it doubles the step while that
// pays, and otherwise it cuts it so many times. It moves to x + t·d, and returns
// t, which is 0 if nothing was lower.
func (r *run) advance(ctx context.Context, d []float64, cuts int) (t float64, err error) {
	t = 1
	f, err := r.ledger.Try(ctx, r.along(d, t))
	for ; err == nil && !r.lower(f); cuts-- {
		if cuts == 0 {
			return 0, nil
		}
		t /= 3
		f, err = r.ledger.Try(ctx, r.along(d, t))
	}
	for err == nil && t >= 1 && t < longest {
		var further float64
		if further, err = r.ledger.Try(ctx, r.along(d, 2*t)); err != nil || further >= f {
			break
		}
		t, f = 2*t, further
	}
	if err == nil {
		r.x, r.f = r.along(d, t), f
	}
	return t, err
}

// shrink shortens the steps after a failed poll. The reach is that of the move
// which followed, in steps: a long one shows that they are not too long, and a
// short Newton step shows how near the minimum is. Those along which f rose
// most shrink most, so that the steps learn the scales of the variables.
func (r *run) shrink(s *stencil, reach float64) {
	factor := 1.0
	if reach <= 1 {
		factor = min(max(reach, 1.0/16), 1.0/4)
	}
	rises := make([]float64, len(s.steps))
	for i := range rises {
		rises[i] = math.Abs((s.plus[i] - s.f) + (s.minus[i] - s.f))
	}
	median := slices.Sorted(slices.Values(rises))[(len(rises)-1)/2]
	for i, rise := range rises {
		balance := 1.0
		if rise != median {
			balance = min(max(math.Sqrt(median/rise), 1.0/8), 2)
		}
		r.steps[i] *= min(factor*balance, 1)
	}
}

// reachOf returns the length of a move, in steps.
func reachOf(d, steps []float64) (reach float64) {
	for i, v := range d {
		reach = max(reach, math.Abs(v)/steps[i])
	}
	return reach
}
