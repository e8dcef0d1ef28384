package symmat

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// bisections is enough to narrow the spectrum's width to below its roundoff.
const bisections = 64

// An envelope is the part of each row from its first non-zero to the diagonal,
// within which a Cholesky factor stays. Chains and arrowheads have small ones,
// and theirs are the clustered spectra on which Lanczos is slowest.
type envelope struct {
	m     *Matrix
	first []int // column, for each row
	size  int
	work  float64 // multiplications in all the bisections
}

func newEnvelope(m *Matrix) envelope {
	e := envelope{m: m, first: make([]int, m.n)}
	for i := range m.n {
		e.first[i] = i
		for j := range m.row(i) {
			e.first[i] = min(i, j)
			break
		}
		e.size += i - e.first[i] + 1
	}
	// Entry (i, j) costs a product over the shorter of the two rows.
	for i, first := range e.first {
		if e.work > maxWork {
			break
		}
		for j := first; j <= i; j++ {
			e.work += bisections * float64(8+j-max(first, e.first[j]))
		}
	}
	return e
}

// bisect returns the smallest eigenvalue: the largest σ for which A − σI has a
// Cholesky factor.
func (e envelope) bisect(ctx context.Context) (float64, error) {
	scale := e.m.unitScale()
	low, high := math.Inf(1), math.Inf(1)
	for i := range e.m.n {
		diagonal, sum := scale*e.m.at(i, i), 0.0
		for _, v := range e.m.row(i) {
			sum += math.Abs(scale * v)
		}
		low, high = min(low, diagonal-(sum-math.Abs(diagonal))), min(high, diagonal) // by Gershgorin
	}
	rows, store := make([][]float64, e.m.n), make([]float64, e.size)
	for i := range rows {
		length := i - e.first[i] + 1
		rows[i], store = store[:length], store[length:]
	}
	for range bisections {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if mid := (low + high) / 2; e.factor(rows, scale, mid) {
			low = mid
		} else {
			high = mid
		}
	}
	return high / scale, nil
}

// factor reports whether scale·A − σI is positive definite, with rows to hold its factor.
func (e envelope) factor(rows [][]float64, scale, sigma float64) bool {
	for i, row := range rows {
		first := e.first[i]
		clear(row)
		for j, v := range e.m.row(i) {
			if j <= i {
				row[j-first] = scale * v
			}
		}
		for j := first; j < i; j++ {
			from, above := max(first, e.first[j]), rows[j]
			last := len(above) - 1
			row[j-first] = (row[j-first] - floats.Dot(row[from-first:j-first], above[from-e.first[j]:last])) / above[last]
		}
		left := row[:i-first]
		pivot := row[i-first] - sigma - floats.Dot(left, left)
		if pivot <= 0 || math.IsNaN(pivot) {
			return false
		}
		row[i-first] = math.Sqrt(pivot)
	}
	return true
}

// unitScale returns the factor that brings the largest entry near 1, which
// keeps squares in range. It is a power of two, so scaling is exact.
func (m *Matrix) unitScale() float64 {
	_, exponent := math.Frexp(max(slices.Max(m.values), -slices.Min(m.values)))
	return math.Ldexp(1, -min(max(exponent, -1000), 1000))
}
