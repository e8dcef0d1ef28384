package oracles

import (
	"context"
	"math"

	"github.com/nesalab/nesalab/framework"
)

// Where a smooth term is added to a rounded one, f is a staircase with curved
// treads. A fit on one tread is flawless, and shows only the smooth term. What
// gives it away is that f departs from the fit further out, and does so by jumps.

// A jump is a sudden change in a line's signal. The zero value is none.
type jump struct{ distance, size float64 }

// A departure is how far f(t) + f(−t) − 2f(0) is from what a measurement predicts.
type departure struct {
	t, size float64
	excess  float64 // the size, as a multiple of what tolerance and noise allow
}

const (
	slight, gross = 0.5, 2 // excesses; a gross one is beyond the uncertainty

	farShare      = 0.2 // of the longest reach
	maxBisections = 16
	maxRetreats   = 4
)

// findJump confirms a measurement from afar, which takes two calls if they agree
// to within the tolerance. If not, it returns the jump that is to blame, if any.
func (l line) findJump(ctx context.Context, m measurement, tolerance float64) (jump, error) {
	depart := func(t float64) (departure, error) {
		f, err := l.signal(ctx, framework.Move{}, l.at(t), l.at(-t))
		if err != nil {
			return departure{}, err
		}
		size := (f[1] - f[0]) + (f[2] - f[0]) - m.curvature*t*t
		allowed := (tolerance+m.uncertainty/gross)*t*t + amplitude*m.deviation(f)
		return departure{t, size, math.Abs(size) / allowed}, nil
	}
	for k, t := 0, farShare*l.longest; k < maxRetreats && t > 2*m.reach; k, t = k+1, t/8 {
		far, err := depart(t)
		if outside(err) {
			continue
		}
		if err != nil || !(far.excess > gross) {
			return jump{}, err
		}
		return bisect(depart, m.reach, far)
	}
	return jump{}, nil
}

// bisect closes in on where the departure begins, and returns the jump there if
// it is one of several. A smooth signal passes from slight to gross by degrees.
func bisect(depart func(t float64) (departure, error), inner float64, far departure) (jump, error) {
	// A quartic term, the usual cause, would be between the two here.
	t := max(far.t*math.Sqrt(math.Sqrt(slight*gross)/far.excess), 1.5*inner)
	outer, shrunk := far, 0
	for range maxBisections {
		d, err := depart(t)
		if err != nil || d.excess > slight && d.excess <= gross {
			return jump{}, err
		}
		if d.excess <= slight {
			inner = t
		} else {
			// Halfway to a kink, at most half of the departure is left. A staircase
			// can do that only once, where its two sides step at nearly the same t.
			narrow, held := outer.t < 1.1*inner, math.Abs(d.size) > 0.75*math.Abs(outer.size)
			if outer = d; narrow && held {
				break
			}
			if narrow {
				shrunk++
			}
			if shrunk == 3 {
				return jump{}, nil
			}
		}
		t = math.Sqrt(inner) * math.Sqrt(outer.t)
	}
	if math.Abs(far.size-outer.size) < math.Abs(outer.size)/4 {
		return jump{}, nil // a lone jump, such as a penalty's wall, hides no curvature
	}
	return jump{outer.t, math.Abs(outer.size)}, nil
}
