package framework_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/oracles"
	"github.com/nesalab/nesalab/strategies"
)

// This file keeps Algorithm 1 as the paper states it, with an eigen-solve for
// every maximal clique and no code shared with the engine, and the matrices and
// orders on which the two are compared.

type literalResult struct {
	negative   bool
	iterations int
	lambda     float64
	trace      []float64
	margins    []float64
}

func literal(a *mat.SymDense, order []framework.Pair, epsilon float64) literalResult {
	n := a.SymmetricDim()
	r := literalResult{lambda: math.Inf(1)}
	joined := make([]uint, n)
	for i := range n {
		r.lambda, joined[i] = min(r.lambda, a.At(i, i)), 1<<i
	}
	r.negative = r.lambda < -epsilon
	for ; !r.negative && r.iterations < len(order); r.iterations++ {
		p := order[r.iterations]
		joined[p.I] |= 1 << p.J
		joined[p.J] |= 1 << p.I
		r.lambda = math.Inf(1)
		margin := 1.0
		for _, clique := range maximalCliques(joined, p) {
			c := submatrix(a, clique, 0)
			r.lambda = min(r.lambda, lowest(c))
			r.negative = r.negative || negativeByTheRule(submatrix(a, clique, epsilon))
			var inverse mat.Dense
			_ = inverse.Inverse(submatrix(a, clique, epsilon)) // margins are compared only where it exists
			i, j := slices.Index(clique, p.I), slices.Index(clique, p.J)
			margin = min(margin, 1-inverse.At(i, j)*inverse.At(i, j)/(inverse.At(i, i)*inverse.At(j, j)))
		}
		r.trace, r.margins = append(r.trace, r.lambda), append(r.margins, margin)
	}
	return r
}

// maximalCliques tries every subset. One is a maximal clique exactly when it is
// the set of variables that are joined to all of it.
func maximalCliques(joined []uint, through framework.Pair) (cliques [][]int) {
	for set := range uint(1) << len(joined) {
		if set&(1<<through.I) == 0 || set&(1<<through.J) == 0 {
			continue
		}
		common := ^uint(0)
		var members []int
		for v := range joined {
			if set&(1<<v) != 0 {
				common, members = common&joined[v], append(members, v)
			}
		}
		if common == set {
			cliques = append(cliques, members)
		}
	}
	return cliques
}

func submatrix(a mat.Symmetric, indices []int, shift float64) *mat.SymDense {
	var c mat.SymDense
	c.SubsetSym(a, indices)
	for i := range indices {
		c.SetSym(i, i, c.At(i, i)+shift)
	}
	return &c
}

func negativeByTheRule(c *mat.SymDense) bool {
	k := c.SymmetricDim()
	scaled := mat.NewSymDense(k, nil)
	for i := range k {
		for j := range i + 1 {
			switch product := c.At(i, i) * c.At(j, j); {
			case product > 0:
				scaled.SetSym(i, j, c.At(i, j)/math.Sqrt(product))
			case c.At(i, j) != 0:
				return true
			}
		}
	}
	return lowest(scaled) < -8*float64(k)*0x1p-52
}

func lowest(a mat.Symmetric) float64 {
	var eig mat.EigenSym
	if !eig.Factorize(a, false) {
		panic("the eigen-solve failed")
	}
	return eig.Values(nil)[0]
}

// gram returns BᵀB for a Gaussian B with the given number of rows.
func gram(rng *rand.Rand, n, rank int) *mat.SymDense {
	b := mat.NewDense(n, rank, nil)
	b.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, b)
	var a mat.SymDense
	a.SymOuterK(1, b)
	return &a
}

// randomMatrix is near the border of definiteness, so that searches end at all
// stages. Some are singular, some sparse, and some have zeros on the diagonal.
func randomMatrix(rng *rand.Rand, n int) *mat.SymDense {
	a := gram(rng, n, 1+rng.IntN(2*n))
	i, j := rng.IntN(n), rng.IntN(n)
	switch rng.IntN(5) {
	case 0:
		a.SetSym(i, j, a.At(i, j)+rng.NormFloat64())
	case 1:
		shift := lowest(a) + rng.Float64() - 0.3
		for i := range n {
			a.SetSym(i, i, max(0, a.At(i, i)-shift))
		}
	case 2:
		for k := range n {
			a.SetSym(i, k, 0)
		}
		a.SetSym(i, j, float64(rng.IntN(2)))
	case 3:
		for i := range n {
			for j := range i {
				a.SetSym(i, j, a.At(i, j)*float64(rng.IntN(2)))
			}
		}
	}
	return a
}

func pairsOf(order framework.Order, perm []int) (pairs []framework.Pair) {
	for p, err := range order.Pairs(context.Background(), perm) {
		if err != nil {
			panic(err)
		}
		pairs = append(pairs, p)
	}
	return pairs
}

// randomOrder follows a build for a while, each entry either way round, and
// then maybe goes on at random.
func randomOrder(rng *rand.Rand, n int) []framework.Pair {
	builds := []framework.Order{strategies.Build1{}, strategies.Build2{}}
	pairs := pairsOf(builds[rng.IntN(2)], rng.Perm(n))
	for k, p := range pairs {
		if rng.IntN(2) == 0 {
			pairs[k] = framework.Pair{I: p.J, J: p.I}
		}
	}
	rest := pairs[[]int{0, rng.IntN(len(pairs) + 1), len(pairs)}[rng.IntN(3)]:]
	rng.Shuffle(len(rest), func(a, b int) { rest[a], rest[b] = rest[b], rest[a] })
	return pairs
}

// rowsAmidScatter is Build 1 with a share of its entries moved to random earlier
// places, so that rows are completed while others have entries here and there.
func rowsAmidScatter(rng *rand.Rand, n int, share float64) []framework.Pair {
	pairs := pairsOf(strategies.Build1{}, rng.Perm(n))
	for k, p := range pairs {
		if rng.Float64() < share {
			place := rng.IntN(k + 1)
			copy(pairs[place+1:], pairs[place:k])
			pairs[place] = p
		}
	}
	return pairs
}

// scripted is the dynamic strategy that follows a list.
type scripted []framework.Pair

func (s scripted) Next(_ context.Context, v framework.View) (framework.Pair, error) {
	return s[v.Iterations()], nil
}

func search(tb testing.TB, a mat.Symmetric, strategy framework.Strategy, opts framework.Options) framework.Result {
	tb.Helper()
	r, err := framework.Search(tb.Context(), oracles.Matrix(a), strategy, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func build1() framework.Strategy { return framework.Compose(strategies.Build1{}, strategies.Ordered{}) }
func build2() framework.Strategy { return framework.Compose(strategies.Build2{}, strategies.Ordered{}) }
