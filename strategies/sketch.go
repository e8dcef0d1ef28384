package strategies

import (
	"cmp"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/internal/curvature"
	"github.com/nesalab/nesalab/internal/vec"
)

// A sketch is the matrix as far as it is known: scaled to a unit diagonal, with
// zeros for the hidden entries. Where a block of it is indefinite, the true block
// is worth revealing. Only a non-zero entry changes the sketch, so the
// search for such a block starts from the latest one.
type sketch struct {
	scale  []float64 // 1/√diagonal
	links  map[int][]link
	wanted []framework.Pair // the entries of the block, most telling first
}

// A link is a non-zero entry in a row of the sketch.
type link struct {
	column int
	value  float64
}

// maxBlock bounds the work of an iteration.
const maxBlock = 16

func newSketch(diagonal []float64) *sketch {
	s := &sketch{scale: make([]float64, len(diagonal)), links: map[int][]link{}}
	for i, d := range diagonal {
		s.scale[i] = 1 / math.Sqrt(d)
	}
	return s
}

// add takes in an entry, and returns its scaled value.
func (s *sketch) add(e framework.Step) float64 {
	// Beyond ±1 the search would have ended, but for rounding.
	value := max(-1, min(1, curvature.Scaled(e.Value, s.scale[e.I], s.scale[e.J])))
	if value != 0 {
		s.links[e.I] = append(s.links[e.I], link{e.J, value})
		s.links[e.J] = append(s.links[e.J], link{e.I, value})
		s.wanted = byWeight(s.suspect(e.Pair))
	}
	return value
}

// next returns a hidden entry of the suspect block, if there is one.
func (s *sketch) next(v framework.View) (framework.Pair, bool) {
	for ; len(s.wanted) > 0; s.wanted = s.wanted[1:] {
		if hidden(v, s.wanted[0]) {
			return s.wanted[0], true
		}
	}
	return framework.Pair{}, false
}

// A factorRow is a variable's row of a Cholesky factor that is being built.
type factorRow struct {
	variable int
	l        []float64 // a column for each variable taken before this one
	pivot    float64   // 1 − |l|²
}

// suspect grows a block from an entry, by a Cholesky factorization that always
// takes the smallest pivot. It returns the block's rows once a pivot is not
// positive, or nil if all are.
func (s *sketch) suspect(seed framework.Pair) []*factorRow {
	var block, frontier []*factorRow
	rows := map[int]*factorRow{}
	row := func(variable int) *factorRow {
		if rows[variable] == nil {
			rows[variable] = &factorRow{variable, make([]float64, maxBlock), 1}
			frontier = append(frontier, rows[variable])
		}
		return rows[variable]
	}
	next, second := row(seed.I), row(seed.J)
	for k := range maxBlock {
		block = append(block, next)
		frontier = slices.DeleteFunc(frontier, func(r *factorRow) bool { return r == next })
		if next.pivot <= 0 {
			return block
		}
		for _, e := range s.links[next.variable] {
			if r := row(e.column); !slices.Contains(block, r) {
				r.l[k] = e.value
			}
		}
		if len(frontier) == 0 {
			break
		}
		root := math.Sqrt(next.pivot)
		for _, r := range frontier {
			r.l[k] = (r.l[k] - vec.Dot(next.l[:k], r.l)) / root
			r.pivot -= float64(r.l[k] * r.l[k])
		}
		next = slices.MinFunc(frontier, func(a, b *factorRow) int { return cmp.Compare(a.pivot, b.pivot) })
		if k == 0 {
			next = second
		}
	}
	return nil
}

// byWeight lists a block's entries by their weight |xᵢxⱼ| in xᵀAx, where x is
// the direction whose curvature is the last pivot.
func byWeight(block []*factorRow) []framework.Pair {
	type entry struct {
		framework.Pair
		weight float64
	}
	var entries []entry
	x := make([]float64, len(block))
	for p, r := range slices.Backward(block) {
		if p == len(block)-1 {
			x[p] = 1
		} else {
			x[p] /= math.Sqrt(r.pivot)
		}
		vec.Axpy(-x[p], r.l[:p], x)
		for q := p + 1; q < len(block); q++ {
			entries = append(entries, entry{framework.Pair{I: block[q].variable, J: r.variable}, math.Abs(x[p] * x[q])})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(b.weight, a.weight) })
	pairs := make([]framework.Pair, len(entries))
	for k, e := range entries {
		pairs[k] = e.Pair
	}
	return pairs
}
