package oracles

import (
	"context"
	"math"

	"github.com/nesalab/nesalab/framework"
)

// A method is what the choice of a step needs to know about an estimator. With
// noise σ, its diagonal entry c errs by about σ/h^derivative + c·(h/L)^order,
// where L is the distance over which c changes.
type method struct {
	derivative, order int

	// signal returns what is differenced for variable i, and a key that is
	// equal for variables that share it.
	signal func(i int) (s signal, key int)

	// offsets are the points of a trial, in steps. The estimator needs them
	// too, so the last trial is free.
	offsets []float64
}

// A tuner chooses steps. A variable's step does not depend on which others have
// been chosen, so that a lazy diagonal has the same entries as a full one.
type tuner struct {
	*stepper
	method
	chosen []float64   // 0 until needed
	noises map[int]fit // by the signal's key
}

const (
	maxTrials = 8
	tolerated = 4   // a step within this factor of the ideal is not worth another trial
	leap      = 300 // how much a step grows when noise hides all curvature
	amplitude = 10  // the noise in a difference, at worst, in deviations
)

func (t *tuner) step(ctx context.Context, i int) (float64, error) {
	if t.chosen[i] == 0 {
		noise, err := t.noise(ctx, i)
		if err != nil {
			return 0, err
		}
		if t.chosen[i], err = t.choose(ctx, i, noise); err != nil {
			return 0, err
		}
	}
	return t.chosen[i], nil
}

// choose tries steps until one is near the ideal for the curvature that it shows.
func (t *tuner) choose(ctx context.Context, i int, noise fit) (float64, error) {
	first := t.firstGuess(i, noise)
	var (
		small, large = 0.0, math.Inf(1) // steps known to be too small and too large
		good         float64            // the latest step that showed curvature
		failure      error
	)
	for h, k := first, 0; k < maxTrials; k++ {
		c, err := t.trial(ctx, i, h, noise)
		var next float64
		switch {
		case outside(err):
			next, failure = t.retreat(i, h, noise), err
		case err != nil:
			return 0, err
		case c == 0:
			next = min(h*leap, t.most(i, noise))
		default:
			next, good = t.ideal(i, c, noise), h
			if next <= h*tolerated && next >= h/tolerated {
				return h, nil
			}
		}
		if err != nil || next < h {
			large = h
		} else {
			small = h
		}
		if next == h || large < small*tolerated*tolerated {
			break
		}
		if h = next; h <= small || h >= large {
			h = math.Sqrt(small) * math.Sqrt(large)
		}
	}
	switch {
	case good > 0:
		return good, nil
	case small > 0:
		// The axis is straight, so the step matters only off the diagonal,
		// where nothing is known of the curvature.
		return min(small, math.Sqrt(first)*math.Sqrt(small)), nil
	}
	return 0, everyStepFailed(failure)
}

// trial returns the magnitude of entry (i, i) with step h, or 0 if noise hides it.
func (t *tuner) trial(ctx context.Context, i int, h float64, noise fit) (float64, error) {
	signal, _ := t.signal(i)
	v, err := signal(ctx, t.trialMoves(i, h)...)
	if err != nil {
		return 0, err
	}
	a := taken(t.x[i], t.offsets[0]*h)
	c, hidden := (v[1]-v[0])/a, amplitude*noise.deviation(v)/h
	if t.derivative == 2 {
		c, hidden = secondDerivative(a, v[1]-v[0], taken(t.x[i], t.offsets[1]*h), v[2]-v[0]), hidden/h
	}
	return math.Abs(significant(c, hidden)), nil
}

func (t *tuner) trialMoves(i int, h float64) []framework.Move {
	moves := []framework.Move{{}}
	for _, offset := range t.offsets {
		moves = append(moves, framework.Move{i: offset * h})
	}
	return moves
}

// tryAll makes the first trial of every variable at once, so that the calls
// can run in parallel. Those that leave the domain are left to choose.
func (t *tuner) tryAll(ctx context.Context) error {
	var moves []framework.Move
	for i := range t.x {
		noise, err := t.noise(ctx, i)
		if err != nil {
			return err
		}
		moves = append(moves, t.trialMoves(i, t.firstGuess(i, noise))...)
	}
	signal, _ := t.signal(0)
	if _, err := signal(ctx, moves...); !outside(err) {
		return err
	}
	return nil
}

// firstGuess takes variable i to have its share of the curvature that was seen
// with the noise, or else to change the signal by all of it over its size.
func (t *tuner) firstGuess(i int, noise fit) float64 {
	c, standardError := noise.derivative(t.derivative)
	if math.Abs(c) > amplitude*standardError && !noise.flat {
		return t.ideal(i, math.Abs(c)/float64(len(t.x))/t.power(t.span(i)), noise)
	}
	return t.ideal(i, noise.magnitude()/t.power(t.size(i)), noise)
}

// ideal returns the step that balances noise and truncation for curvature c.
// L is the variable's size, or less if c would change the signal by its whole
// magnitude sooner.
func (t *tuner) ideal(i int, c float64, noise fit) float64 {
	length := min(t.size(i), math.Pow(noise.magnitude()/c, 1/float64(t.derivative)))
	relativeNoise := amplitude * noise.scatter / c / t.power(length)
	h := length * math.Pow(relativeNoise, 1/float64(t.order+t.derivative))
	if !(h > t.least(i, noise)) { // NaN too, where the signal is all zero
		return t.least(i, noise)
	}
	return min(h, t.most(i, noise))
}

func (t *tuner) power(h float64) float64 { return math.Pow(h, float64(t.derivative)) }

func (t *tuner) span(i int) float64 { return span(t.x[i], t.scale(i)) }

// least is the step at which the noise was measured. The signal is smooth
// there, while below it a term such as 1 − cos x may be rounded away unseen.
func (t *tuner) least(i int, noise fit) float64 {
	reach := noise.reach
	if noise.flat {
		reach = t.firstReach()
	}
	return max(reach*t.span(i)/2, resolution(t.x[i]))
}

// retreat returns the step to try after h has left the domain.
func (t *tuner) retreat(i int, h float64, noise fit) float64 {
	if least := t.least(i, noise); h > least {
		return max(h/backOff, least)
	}
	return max(h/backOff, resolution(t.x[i]))
}

func (t *tuner) most(i int, noise fit) float64 { return max(t.size(i)/2, t.least(i, noise)) }

// significant returns 0 for an entry within its noise. A search stops at the
// first negative sign, and should not stop for a sign that noise has made.
func significant(entry, noise float64) float64 {
	if math.Abs(entry) <= noise {
		return 0
	}
	return entry
}
