package framework_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
)

// checkWitness computes dᵀAd without rounding.
func checkWitness(t *testing.T, a mat.Symmetric, r framework.Result, epsilon float64) {
	t.Helper()
	exact := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	sum := new(big.Rat)
	for p, i := range r.Indices {
		for q, j := range r.Indices {
			term := exact(a.At(i, j))
			sum.Add(sum, term.Mul(term, exact(r.Direction[p])).Mul(term, exact(r.Direction[q])))
		}
	}
	curvature, _ := sum.Float64()
	if sum.Sign() >= 0 || !(r.Lambda < -epsilon) || math.Abs(curvature-r.Lambda) > 1e-5*-r.Lambda {
		t.Fatalf("dᵀAd = %g and λ = %g, with ε = %g, for\n%v", curvature, r.Lambda, epsilon, mat.Formatted(a))
	}
	if norm := floats.Norm(r.Direction, 2); math.Abs(norm-1) > 1e-14 {
		t.Fatalf("|d| = %v", norm)
	}
}

func TestAgreesWithTheLiteralAlgorithm(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	outcomes := map[bool]int{}
	for trial := range 3000 {
		n := 1 + rng.IntN(8)
		a, order, epsilon := randomMatrix(rng, n), randomOrder(rng, n), []float64{0, 0, 0.1}[rng.IntN(3)]
		if trial%3 == 0 {
			order = rowsAmidScatter(rng, n, 0.3)
		}
		want := literal(a, order, epsilon)
		got := search(t, a, scripted(order), framework.Options{Epsilon: epsilon, Trace: trial%2 == 0})
		if (got.Status == framework.StatusNegative) != want.negative || got.Iterations != want.iterations || math.Abs(got.Lambda-want.lambda) > 1e-11 {
			t.Fatalf("trial %d: got %s, λ = %g after %d; want %+v for %v on\n%v", trial, got.Status, got.Lambda, got.Iterations, want, order, mat.Formatted(a))
		}
		if trial%2 == 0 && !floats.EqualApprox(got.Trace, want.trace, 1e-11) {
			t.Fatalf("trial %d: trace %v, want %v", trial, got.Trace, want.trace)
		}
		for k, margin := range want.margins {
			if step := got.View.Step(k); step.Pair != order[k] || want.trace[k] > 1e-6 && math.Abs(step.Margin-margin) > 1e-7 {
				t.Fatalf("trial %d: step %d is %+v, want %v with margin %v", trial, k, step, order[k], margin)
			}
		}
		if outcomes[want.negative]++; want.negative {
			checkWitness(t, a, got, epsilon)
		}
	}
	if outcomes[true] < 500 || outcomes[false] < 500 {
		t.Errorf("the trials are lopsided: %v", outcomes)
	}
}

func TestUnitsOfTheVariablesDoNotMatter(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 10000 {
		n := 2 + rng.IntN(7)
		a, order := randomMatrix(rng, n), scripted(randomOrder(rng, n))
		units, scaled := make([]float64, n), mat.NewSymDense(n, nil)
		for i := range n {
			units[i] = math.Pow(10, 16*rng.Float64()-8)
			for j := range i + 1 {
				scaled.SetSym(i, j, units[i]*a.At(i, j)*units[j])
			}
		}
		want, got := search(t, a, order, framework.Options{}), search(t, scaled, order, framework.Options{})
		if got.Status != want.Status || got.Iterations != want.Iterations {
			t.Fatalf("trial %d: %s after %d in other units, but %s after %d", trial, got.Status, got.Iterations, want.Status, want.Iterations)
		}
		if got.Status == framework.StatusNegative {
			checkWitness(t, scaled, got, 0)
		} else if want.Lambda > 1e-6 {
			// The largest eigenvalue of the inverse is well conditioned.
			var inverse mat.Dense
			if err := inverse.Inverse(a); err != nil {
				t.Fatal(err)
			}
			negated := mat.NewSymDense(n, nil)
			for i := range n {
				for j := range i + 1 {
					negated.SetSym(i, j, -inverse.At(i, j)/units[i]/units[j])
				}
			}
			if lambda := -1 / lowest(negated); math.Abs(got.Lambda-lambda) > 1e-7*lambda {
				t.Fatalf("trial %d: λ = %g, want %g", trial, got.Lambda, lambda)
			}
		}
	}
}

func TestSingularSemidefiniteIsNeverNegative(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, size := range []struct{ n, trials int }{{3, 300}, {6, 300}, {20, 30}, {150, 4}} {
		for range size.trials {
			a := gram(rng, size.n, 1+rng.IntN(size.n-1)/(1+rng.IntN(8)))
			orders := []framework.Strategy{build1(), build2(), scripted(rowsAmidScatter(rng, size.n, 0.02))}
			if size.n <= 20 {
				orders = append(orders, scripted(randomOrder(rng, size.n)))
			}
			for k, order := range orders {
				if r := search(t, a, order, framework.Options{}); r.Status != framework.StatusNone || r.Lambda < 0 || r.Lambda > 1e-11 {
					t.Fatalf("n = %d, order %d: %s with λ = %g after %d", size.n, k, r.Status, r.Lambda, r.Iterations)
				}
			}
		}
	}
}

func TestLargerMatricesAgreeWithAnEigenSolve(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	const n = 230 // more than the Lanczos steps, and than a chunk of the log
	clustered := mat.NewSymDense(n, nil)
	for i := range n {
		clustered.SetSym(i, i, 40)
		clustered.SetSym(i, (i+1)%n, -1)
	}
	scattered := func() framework.Strategy { return scripted(rowsAmidScatter(rng, n, 0.01)) }
	for _, a := range []*mat.SymDense{gram(rng, n, 2*n), clustered} {
		lambda := lowest(a)
		for _, build := range []func() framework.Strategy{build1, build2, scattered} {
			if r := search(t, a, build(), framework.Options{}); r.Status != framework.StatusNone || math.Abs(r.Lambda-lambda) > 1e-11*lambda {
				t.Errorf("%s with λ = %v, want none with %v", r.Status, r.Lambda, lambda)
			}
			barely := submatrix(a, rng.Perm(n), -lambda-1e-8)
			if r := search(t, barely, build(), framework.Options{}); r.Status != framework.StatusNegative || math.Abs(r.Lambda+1e-8) > 1e-11 {
				t.Errorf("%s with λ = %v, want negative with -1e-8", r.Status, r.Lambda)
			}
		}
	}
}

func TestCliqueLimitDelaysButKeepsTheVerdict(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	delayed := 0
	for trial := range 500 {
		a, order := randomMatrix(rng, 9), scripted(randomOrder(rng, 9))
		free, bound := search(t, a, order, framework.Options{}), search(t, a, order, framework.Options{MaxCliques: 1})
		if free.CliqueLimitHit || bound.Status != free.Status || bound.Iterations < free.Iterations {
			t.Fatalf("trial %d: %+v with the limit, %+v without", trial, bound, free)
		}
		if bound.Iterations > free.Iterations {
			if delayed++; !bound.CliqueLimitHit {
				t.Fatalf("trial %d: the verdict came late, and the result does not say so", trial)
			}
		}
	}
	if delayed == 0 {
		t.Error("the limit never mattered")
	}
}

// Past some size, the trace no longer comes from an eigen-solve.
func TestTraceOfLargeSubmatrices(t *testing.T) {
	const n = 72
	a := definite(n)
	for _, build := range builds {
		r := search(t, a, build.make(), framework.Options{Trace: true})
		for k := r.Iterations - 100; k < r.Iterations; k++ {
			step := r.View.Step(k)
			var clique []int
			for v := range n { // the window of Build 2, or the pivots of Build 1 and the newcomer
				if step.J <= v && v <= step.I || step.I < step.J && (v <= step.I || v == step.J) {
					clique = append(clique, v)
				}
			}
			if want := lowest(submatrix(a, clique, 0)); math.Abs(r.Trace[k]/want-1) > 1e-10 {
				t.Fatalf("%s: λ at iteration %d is %v, want %v", build.name, k+1, r.Trace[k], want)
			}
		}
	}
}
