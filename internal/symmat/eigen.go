package symmat

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ErrNoConvergence is the error of [Matrix.LambdaMin] when it runs out of work.
var ErrNoConvergence = errors.New("the smallest eigenvalue did not converge")

// directWork bounds Σk³ over the blocks, of k rows each, that get a dense
// eigen-solve. Blocks of up to smallBlock rows always do.
const (
	directWork = 1500 * 1500 * 1500
	smallBlock = 64
)

// LambdaMin returns the smallest eigenvalue. Its error is a small multiple of
// 2⁻⁵²·‖B‖, where B is the block of connected variables that it belongs to, so
// the sign of a value that small is no verdict.
//
// A large block is left to an iteration, whose error is at most 10⁻⁹·|λ| more.
// That needs a few vectors of memory, and gives up with [ErrNoConvergence] after
// some seconds' work.
func (m *Matrix) LambdaMin(ctx context.Context) (float64, error) {
	if m.n == 0 {
		return 0, errors.New("a matrix of dimension 0 has no eigenvalues")
	}
	for e := range m.NonZeros() {
		if math.IsNaN(e.Value) || math.IsInf(e.Value, 0) {
			return 0, fmt.Errorf("entry (%d,%d) is %v", e.I+1, e.J+1, e.Value)
		}
	}
	least, direct, iterative := math.Inf(1), float64(directWork), float64(lanczosWork)
	place := make([]int, m.n)
	for block := range m.blocks() {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		var lambda float64
		var err error
		switch k := float64(len(block)); {
		case k == 1:
			lambda = m.at(block[0], block[0])
		case k <= smallBlock || k*k*k <= direct:
			direct -= k * k * k
			lambda, err = m.solveDirectly(block, place)
		default:
			lambda, err = m.principal(block, place).lanczos(ctx, &iterative)
		}
		if err != nil {
			return 0, err
		}
		least = min(least, lambda)
	}
	return least, nil
}

// blocks yields the sets of variables that non-zero entries connect, each in
// increasing order. A slice is valid until the next.
func (m *Matrix) blocks() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		seen := make([]bool, m.n)
		var block []int
		for root := range m.n {
			if seen[root] {
				continue
			}
			seen[root], block = true, append(block[:0], root)
			for next := 0; next < len(block); next++ {
				for j := range m.row(block[next]) {
					if !seen[j] {
						seen[j], block = true, append(block, j)
					}
				}
			}
			if slices.Sort(block); !yield(block) {
				return
			}
		}
	}
}

// entriesOf calls set with each non-zero in the lower triangle of a block, by
// its place in the block. The slice place is scratch space for Dim() values.
func (m *Matrix) entriesOf(block, place []int, set func(i, j int, v float64)) {
	for i, row := range block {
		place[row] = i
		for col, v := range m.row(row) {
			if col <= row {
				set(i, place[col], v)
			}
		}
	}
}

func (m *Matrix) solveDirectly(block, place []int) (float64, error) {
	a := mat.NewSymDense(len(block), nil)
	m.entriesOf(block, place, a.SetSym)
	var eigen mat.EigenSym
	if !eigen.Factorize(a, false) {
		return 0, ErrNoConvergence
	}
	return eigen.RawValues()[0], nil
}

func (m *Matrix) principal(block, place []int) *Matrix {
	if len(block) == m.n {
		return m
	}
	b := NewBuilder(len(block))
	m.entriesOf(block, place, b.Add)
	return b.Matrix()
}
