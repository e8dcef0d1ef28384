package oracles

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A measurement is the second derivative along a line.
type measurement struct {
	fit
	curvature, uncertainty float64

	// kinked means that f has no second derivative to measure.
	kinked bool

	// jump is what was taken for noise, though a closer fit had none.
	jump jump
}

const (
	// coverage turns a standard error into an uncertainty. It is large because
	// a fit has only three terms to show its scatter, and because it must also
	// cover the bias of a quartic term, which is nine standard errors.
	coverage = 20

	maxFits = 6
	zoom    = 16 // the ratio of the reaches of successive fits
)

// A survey fits a line at several reaches, to find one where both noise and
// truncation are small.
type survey struct {
	line
	// goal returns the uncertainty that is good enough for a curvature.
	goal func(curvature float64) float64
	fits []fit // by increasing reach
}

// measure starts at the given reach. If what it finds there is one tread of a
// staircase, it starts again further out, with the steps for noise.
func (s *survey) measure(ctx context.Context, reach float64) (measurement, error) {
	m, err := s.measureFrom(ctx, reach)
	if err != nil || math.IsInf(m.uncertainty, 0) {
		return m, err
	}
	if s.jump, err = s.findJump(ctx, m, s.goal(m.curvature)/10); err != nil || s.jump.size == 0 {
		return m, err
	}
	m, err = s.measureFrom(ctx, min(zoom*s.jump.distance, s.longest))
	m.jump = s.jump
	return m, err
}

// measureFrom looks closer before it looks wider,
// since only a closer look tells noise from a feature that was stepped over.
func (s *survey) measureFrom(ctx context.Context, reach float64) (measurement, error) {
	first, err := s.fitInside(ctx, reach)
	if err != nil {
		return measurement{}, err
	}
	s.fits = []fit{first}
	if err := s.lookCloser(ctx); err != nil {
		return measurement{}, err
	}
	if s.kinked() {
		return measurement{kinked: true, uncertainty: math.Inf(1)}, nil
	}
	if err := s.lookWider(ctx); err != nil {
		return measurement{}, err
	}
	best, _ := s.best()
	return s.reconciled(best), nil
}

// lookCloser goes on until the scatter is negligible or has stopped falling.
func (s *survey) lookCloser(ctx context.Context) error {
	for len(s.fits) < maxFits {
		f := s.fits[0]
		if f.flat || f.clean() || f.reach <= s.shortest || s.shortfall(0) < 1.0/500 {
			break
		}
		closer, err := s.fit(ctx, max(f.reach/zoom, s.shortest))
		if err != nil {
			return err
		}
		if s.fits = slices.Insert(s.fits, 0, closer); closer.scatter > f.scatter/8 && closer.scatter < closer.level/100 {
			break
		}
		if closer.scatter > f.scatter/8 && len(s.fits) > 2 {
			break
		}
	}
	return nil
}

// lookWider goes on until the goal is met or truncation has taken over.
func (s *survey) lookWider(ctx context.Context) error {
	for range maxFits {
		widest := len(s.fits) - 1
		f := s.fits[widest]
		if _, shortfall := s.best(); shortfall <= 1 || f.reach >= s.longest || s.truncated(widest) {
			break
		}
		factor := float64(zoom)
		if f.flat {
			factor *= 4
		}
		wider, err := s.fit(ctx, min(f.reach*factor, s.longest))
		if outside(err) {
			break
		}
		if err != nil {
			return err
		}
		s.fits = append(s.fits, wider)
	}
	return s.lookBetween(ctx)
}

// lookBetween makes a last attempt, between the best fit and its neighbour, in
// case noise spoils one and truncation the other.
func (s *survey) lookBetween(ctx context.Context) error {
	best, shortfall := s.best()
	if shortfall <= 1/sought || len(s.fits) == 1 {
		return nil
	}
	k := min(best+1, len(s.fits)-1)
	between, err := s.fit(ctx, s.fits[k].reach*math.Sqrt(s.fits[k-1].reach/s.fits[k].reach))
	if err == nil {
		s.fits = slices.Insert(s.fits, k, between)
	}
	return err
}

// kinked reports a kink or a jump at the point, in the way of a verdict. It
// leaves the same residual at every reach, which noise does not, and that shrinks
// more slowly than a smooth function's.
func (s *survey) kinked() bool {
	if _, shortfall := s.best(); shortfall <= 1/sought || len(s.fits) < 2 {
		return false
	}
	closest, next := s.fits[0], s.fits[1]
	a, b := closest.terms[3:], next.terms[3:]
	alike := floats.Dot(a, b) > 0.9999*floats.Norm(a, 2)*floats.Norm(b, 2)
	order := math.Log(next.scatter/closest.scatter) / math.Log(next.reach/closest.reach)
	return alike && order < 3 && !closest.flat && closest.scatter > 1e-4*rms(closest.terms[1:])
}

// steppedOver reports that fit k, or a closer one, spans a detail of f such as
// a ripple or a dent. However well it fits, it then shows the curvature of a
// smoothed f, which may have the other sign. There are two signs of that: terms
// clear of the noise that do not fall with their degree, and truncation that
// does not grow with the reach.
func (s *survey) steppedOver(k int) bool {
	fits := slices.DeleteFunc(slices.Clone(s.fits[:k+1]), func(f fit) bool { return f.flat })
	if len(fits) < 2 {
		return false
	}
	closest := fits[0]
	// Noise that has not levelled off may grow with the values, as rounding does.
	relative := fits[1].scatter > 8*closest.scatter
	samples := slices.Clone(closest.terms[4:]) // of the noise
	var truncation float64                     // of the curvature, in closer fits
	for _, f := range fits[1:] {
		noise := max(rms(samples), f.rounding)
		if relative {
			noise = max(noise, closest.scatter*(f.level/closest.level))
		}
		_, standardError := f.derivative(2)
		if f.rough(noise) || standardError < truncation {
			return true
		}
		if math.Abs(f.terms[4]) > 8*noise {
			truncation = standardError
		}
		if rms(f.terms[5:]) < 8*noise {
			samples = append(samples, f.terms[5:]...)
		}
	}
	return false
}

// rough reports a term of high degree that is too large for noise, and too large
// beside the one two below it for a smooth signal.
func (f fit) rough(noise float64) bool {
	large := func(degree int) bool {
		return math.Abs(f.terms[degree]) > max(8*noise, math.Abs(f.terms[degree-2])/20)
	}
	return large(5) || large(6)
}

// truncated reports whether fit k is less certain than the one before it.
func (s *survey) truncated(k int) bool {
	return k > 0 && s.measurement(k).uncertainty > s.measurement(k-1).uncertainty
}

// measurement reads fit k. Noise does not fall as the reach grows, so a closer
// fit's scatter corrects one that is small by chance.
func (s *survey) measurement(k int) measurement {
	m := measurement{fit: s.fits[k]}
	for _, closer := range s.fits[:k] {
		m.scatter = max(m.scatter, closer.scatter)
	}
	curvature, standardError := m.derivative(2)
	m.curvature, m.uncertainty = curvature, coverage*standardError
	if m.flat || s.steppedOver(k) || math.IsNaN(curvature) || math.IsInf(curvature, 0) {
		m.uncertainty = math.Inf(1)
	}
	return m
}

// shortfall is fit k's uncertainty as a multiple of the goal.
func (s *survey) shortfall(k int) float64 {
	m := s.measurement(k)
	if ratio := m.uncertainty / s.goal(m.curvature); !math.IsNaN(ratio) {
		return ratio
	}
	return math.Inf(1)
}

// best returns the fit that is nearest to its goal or, if none could decide
// anything, the least uncertain.
func (s *survey) best() (k int, shortfall float64) {
	var surest int
	for j := range s.fits {
		if s.shortfall(j) <= s.shortfall(k) {
			k = j
		}
		if s.measurement(j).uncertainty <= s.measurement(surest).uncertainty {
			surest = j
		}
	}
	if s.shortfall(k) > 1/sought {
		k = surest
	}
	return k, s.shortfall(k)
}

// reconciled widens the uncertainty of fit k by its disagreement with others,
// which is what shows a function that is not smooth. Much wider fits may have
// stepped over everything, so they count only if they meet the goal.
func (s *survey) reconciled(k int) measurement {
	m := s.measurement(k)
	var gap float64
	for j := range s.fits {
		if other := s.measurement(j); j <= k+1 || s.shortfall(j) <= 1/sought {
			if d := math.Abs(other.curvature-m.curvature) - other.uncertainty; d > gap {
				gap = d
			}
		}
	}
	m.uncertainty += 2 * gap
	return m
}
