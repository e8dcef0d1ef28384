package oracles

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nesalab/nesalab/framework"
)

const (
	// risk is the chance that a given number of random directions all miss an
	// error that is just large enough to hide a negative eigenvalue.
	risk          = 1e-4
	maxDirections = 16
)

// none tests the claim that H + εI is positive definite, given that its
// estimate is UᵀU. The claim fails only if M = U⁻ᵀ(H + εI)U⁻¹ − I has an
// eigenvalue below −1, whatever the units of the variables. The curvature along
// U⁻¹z gives zᵀMz, and for Gaussian z such an eigenvalue makes that about as
// large as a χ² variable. So a sum of |zᵀMz| far below χ² rules it out.
func (c checker) none(ctx context.Context) (Verdict, error) {
	u, ok := factorize(c.result.View)
	if !ok {
		return unmeasured(framework.StatusInconclusive,
			"the estimate is singular, so any error could hide a negative eigenvalue; "+
				"set epsilon above the curvature that is too small to matter, or "+c.remedy()), nil
	}
	// The seed is fixed so that a verdict can be repeated, from a journal too.
	rng := rand.New(rand.NewPCG(1, 1))
	n := len(c.x)

	// A direction with a good part of every other shows the noise, and the reach
	// at which to measure the rest. Equal parts would miss a term in x1 − x2.
	z := sample(n, func() float64 { return float64(2*rng.IntN(2)-1) * (0.5 + rng.Float64()) })
	direction := moveOf(u.direction(z))
	pilot, err := c.measure(ctx, direction, func(float64) float64 { return sought / 5 })
	if err != nil {
		return Verdict{}, err
	}
	if math.IsInf(pilot.uncertainty, 0) {
		return unmeasurable(pilot, direction), nil
	}

	lowest := u.lowest(sample(n, rng.NormFloat64))
	curvature, misfit, err := c.compare(ctx, u, lowest, pilot, 1)
	if err != nil {
		return Verdict{}, err
	}
	length := floats.Norm(u.direction(lowest), 2)
	v := Verdict{
		Status: framework.StatusInconclusive, Curvature: curvature / length / length, Uncertainty: misfit / length / length,
		Advice: "the estimate's error could hide a negative eigenvalue; " + c.remedy() + orEpsilon,
	}
	if pilot.jump.size > 0 {
		v.Advice = jumpAdvice(pilot, direction)
	}
	if !(misfit < 0.5 && pilot.uncertainty < 1) {
		return v, nil
	}
	sound, err := c.predicts(ctx, u, pilot, rng)
	if sound {
		v.Status, v.Advice = framework.StatusNone, ""
	}
	return v, err
}

// predicts compares the estimate with f in random directions, until the misfits
// rule out a hidden eigenvalue or no longer can.
func (c checker) predicts(ctx context.Context, u factor, pilot measurement, rng *rand.Rand) (bool, error) {
	var sum float64
	var worst struct {
		z                 []float64
		curvature, misfit float64
	}
	for k := 0.0; k < 2 || chiSquared(k, sum) > risk; k++ {
		if k == maxDirections || chiSquared(maxDirections, sum) > risk {
			return false, nil
		}
		z := sample(len(c.x), rng.NormFloat64)
		curvature, misfit, err := c.compare(ctx, u, z, pilot, math.Sqrt(float64(len(z)))/floats.Norm(z, 2))
		if err != nil {
			return false, err
		}
		if sum += misfit; misfit > worst.misfit {
			worst.z, worst.curvature, worst.misfit = z, curvature, misfit
		}
	}
	if worst.misfit < 0.1 {
		return true, nil
	}
	// So large a misfit may be the trace of a detail that the pilot ran alongside.
	m, err := c.measure(ctx, moveOf(u.direction(worst.z)), func(float64) float64 { return 0.5 })
	return err == nil && !math.IsInf(m.uncertainty, 0) && math.Abs(m.curvature-worst.curvature) < 0.5, err
}

// compare measures the curvature along U⁻¹z, at a multiple of the pilot's
// reach. The misfit is |zᵀMz| plus the noise of the measurement.
func (c checker) compare(ctx context.Context, u factor, z []float64, pilot measurement, multiple float64) (curvature, misfit float64, err error) {
	direction := u.direction(z)
	l, t := line{direction: moveOf(direction)}, multiple*pilot.reach
	f, err := c.probe.Values(ctx, framework.Move{}, l.at(t), l.at(-t))
	if err != nil {
		return 0, 0, err
	}
	curvature = ((f[1] - f[0]) + (f[2] - f[0])) / t / t
	shift := math.Sqrt(c.result.View.Epsilon()) * floats.Norm(direction, 2)
	noise := math.Sqrt(6) * pilot.deviation(f) / t / t
	return curvature, math.Abs(curvature+shift*shift-floats.Dot(z, z)) + noise, nil
}

// chiSquared is the distribution function, and 1 for what is not finite.
func chiSquared(k, x float64) float64 {
	if !(x <= math.MaxFloat64) {
		return 1
	}
	return distuv.ChiSquared{K: k}.CDF(x)
}

// A factor is the upper triangular U with UᵀU = estimate + εI.
type factor struct{ blas64.Triangular }

// factorize fails if the matrix is singular, to within rounding.
func factorize(v framework.View) (u factor, ok bool) {
	n := v.Dim()
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			entry, _ := v.Entry(i, j)
			a.SetSym(i, j, entry)
		}
		a.SetSym(i, i, a.At(i, i)+v.Epsilon())
	}
	var chol mat.Cholesky
	if !chol.Factorize(a) {
		return u, false
	}
	var upper mat.TriDense
	chol.UTo(&upper)
	for i := range n {
		if upper.At(i, i) < math.Sqrt(float64(8*n)*roundoff)*math.Sqrt(a.At(i, i)) {
			return u, false
		}
	}
	return factor{upper.RawTriangular()}, true
}

// direction returns U⁻¹z, along which the estimate + εI has curvature |z|².
func (u factor) direction(z []float64) []float64 { return u.solve(blas.NoTrans, z) }

func (u factor) solve(t blas.Transpose, b []float64) []float64 {
	x := append([]float64(nil), b...)
	blas64.Trsv(t, u.Triangular, blas64.Vector{N: len(x), Inc: 1, Data: x})
	return x
}

// lowest returns the unit z whose direction is the lowest eigenvector. Inverse
// iteration finds it however badly the variables are scaled.
func (u factor) lowest(z []float64) []float64 {
	for range 50 {
		for _, t := range []blas.Transpose{blas.NoTrans, blas.Trans} {
			z = u.solve(t, z)
			floats.Scale(1/floats.Norm(z, 2), z)
		}
	}
	return z
}

func sample(n int, draw func() float64) []float64 {
	z := make([]float64, n)
	for i := range z {
		z[i] = draw()
	}
	return z
}

func moveOf(direction []float64) framework.Move {
	move := make(framework.Move, len(direction))
	for i, v := range direction {
		move[i] = v
	}
	return move
}
