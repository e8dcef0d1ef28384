package revealed

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/internal/curvature"
	"github.com/nesalab/nesalab/internal/vec"
)

// Lowest returns the smallest eigenvalue of the matrix, which must be fully
// revealed, with no submatrix found negative. It is never below −ε, since
// anything lower is then rounding.
func (m *Matrix) Lowest() (float64, error) {
	floor := 0 - m.epsilon
	if m.Dim() == 1 {
		return m.diagonal[0], nil
	}
	if slices.Contains(m.diagonal, floor) {
		return floor, nil
	}
	lambda, ok := m.lowestFromFactor()
	if !ok {
		var err error
		if lambda, err = curvature.LowestValue(m.dense()); err != nil {
			return 0, err
		}
	}
	// No eigenvalue estimate should exceed a diagonal entry.
	return max(floor, min(lambda, slices.Min(m.diagonal))), nil
}

// lowestFromFactor works with the inverse, whose largest eigenvalue is the one
// sought. That takes a few triangular solves and, unlike an eigen-solve, is
// accurate for a badly scaled matrix.
func (m *Matrix) lowestFromFactor() (lambda float64, ok bool) {
	var factor solver
	switch {
	case m.roundoff > curvature.Double:
		return 0, false // the factor's shift is too large to ignore
	case m.pattern != nil:
		factor = m.pattern
	case len(m.stack.order) == m.Dim():
		factor = m.stack
	default:
		return 0, false
	}
	weight := slices.Clone(m.scale)
	floats.Scale(1/slices.Max(weight), weight)
	invert := func(x []float64) {
		floats.Mul(x, weight)
		factor.solve(x)
		floats.Mul(x, weight)
	}
	x := dominantVector(m.Dim(), invert)
	if x == nil {
		return 0, false
	}
	invert(x) // restores the tiny components, which large entries multiply
	floats.Scale(1/floats.Norm(x, 2), x)

	// The Rayleigh quotient on the entries themselves removes the shift.
	ax := floats.MulTo(weight, x, m.diagonal)
	for k := range m.Len() {
		e := m.At(k)
		ax[e.I] += e.Value * x[e.J]
		ax[e.J] += e.Value * x[e.I]
	}
	lambda = vec.Dot(x, ax) / vec.Dot(x, x)
	return lambda, !math.IsNaN(lambda) && !math.IsInf(lambda, 0)
}

func (m *Matrix) dense() *mat.SymDense {
	a := mat.NewSymDense(m.Dim(), nil)
	for i, d := range m.diagonal {
		a.SetSym(i, i, d)
	}
	for k := range m.Len() {
		e := m.At(k)
		a.SetSym(int(e.I), int(e.J), e.Value)
	}
	return a
}

const (
	lanczosSteps     = 200 // beyond this, an eigen-solve is cheaper
	lanczosTolerance = 1e-9
)

// dominantVector returns the eigenvector of the largest eigenvalue of a
// positive definite operator, by the Lanczos method with full
// reorthogonalization, or nil if that does not converge.
func dominantVector(n int, apply func(x []float64)) []float64 {
	rng := rand.New(rand.NewPCG(1, 1))
	q := make([]float64, n)
	for i := range q {
		q[i] = rng.NormFloat64()
	}
	floats.Scale(1/floats.Norm(q, 2), q)
	var basis [][]float64
	var alpha, beta []float64
	for check := 8; len(basis) < lanczosSteps; {
		basis = append(basis, slices.Clone(q))
		k := len(basis)
		apply(q)
		alpha = append(alpha, vec.Dot(q, basis[k-1]))
		for range 2 { // once leaves too much where q nearly cancels
			for _, b := range basis {
				vec.Axpy(-vec.Dot(q, b), b, q)
			}
		}
		norm := floats.Norm(q, 2)
		if math.IsNaN(norm) || math.IsInf(norm, 0) {
			return nil
		}
		exhausted := k == n || norm <= curvature.Double*slices.Max(alpha)
		if exhausted || k == check || k == lanczosSteps {
			check += check / 2
			ritz, err := curvature.Lowest(negatedTridiagonal(alpha, beta))
			if err != nil {
				return nil
			}
			if exhausted || norm*math.Abs(ritz.Direction[k-1]) <= -lanczosTolerance*ritz.Lambda {
				x := make([]float64, n)
				for p, b := range basis {
					vec.Axpy(ritz.Direction[p], b, x)
				}
				return x
			}
		}
		beta = append(beta, norm)
		floats.Scale(1/norm, q)
	}
	return nil
}

func negatedTridiagonal(diagonal, beside []float64) *mat.SymDense {
	t := mat.NewSymDense(len(diagonal), nil)
	for p, d := range diagonal {
		t.SetSym(p, p, -d)
		if p > 0 {
			t.SetSym(p-1, p, -beside[p-1])
		}
	}
	return t
}
