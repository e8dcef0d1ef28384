package oracles

import (
	"context"
	"math"
	"slices"
)

// A measurement is the second derivative along a line.
type measurement struct {
	fit
	curvature, uncertainty float64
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

// measure starts at the given reach. It looks closer before it looks wider,
// since only a closer look tells noise from a feature that was stepped over.
func (s *survey) measure(ctx context.Context, reach float64) (measurement, error) {
	first, err := s.fitInside(ctx, reach)
	if err != nil {
		return measurement{}, err
	}
	s.fits = []fit{first}
	if err := s.lookCloser(ctx); err != nil {
		return measurement{}, err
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

// lookBetween makes a last attempt, between the two widest fits, if noise spoils
// one and truncation the other.
func (s *survey) lookBetween(ctx context.Context) error {
	widest := len(s.fits) - 1
	if _, shortfall := s.best(); shortfall <= 1/sought || widest == 0 {
		return nil
	}
	between, err := s.fit(ctx, s.fits[widest].reach*math.Sqrt(s.fits[widest-1].reach/s.fits[widest].reach))
	if err == nil {
		s.fits = slices.Insert(s.fits, widest, between)
	}
	return err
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
	if m.flat || math.IsNaN(curvature) || math.IsInf(curvature, 0) {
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

func (s *survey) best() (k int, shortfall float64) {
	for j := range s.fits {
		if s.shortfall(j) <= s.shortfall(k) {
			k = j
		}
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
