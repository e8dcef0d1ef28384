package minimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
)

// gradient returns central differences, which a failed poll gives for free. It
// has 0 for a variable in which f failed.
func (s *stencil) gradient() []float64 {
	g := make([]float64, len(s.steps))
	for i, h := range s.steps {
		if slope := (s.plus[i] - s.minus[i]) / (2 * h); finite(slope) {
			g[i] = slope
		}
	}
	return g
}

// newtonStep returns −H⁻¹g for a matrix H that is wholly revealed, or nil unless
// H is positive definite. It solves in units of the steps, where H is well scaled.
func (s *stencil) newtonStep(h framework.View) []float64 {
	n := h.Dim()
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			entry, _ := h.Entry(i, j)
			scaled.SetSym(i, j, entry*s.steps[i]*s.steps[j])
		}
	}
	var chol mat.Cholesky
	if !chol.Factorize(scaled) {
		return nil
	}
	d := s.gradient()
	floats.Mul(d, s.steps)
	v := mat.NewVecDense(n, d)
	_ = chol.SolveVecTo(v, v) // it warns of bad conditioning, which the line search judges better
	floats.Mul(d, s.steps)
	floats.Scale(-1, d)
	if !finite(reachOf(d, s.steps)) {
		return nil
	}
	return d
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
