package strategies

import (
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// A sized is an entry with its scaled value, or a guess at that.
type sized struct {
	framework.Pair
	value float64
}

// A shortlist keeps the entries that are largest in magnitude, in descending
// order. That bounds the work of an iteration however dense the matrix is.
type shortlist []sized

const shortlistSize = 32

// offer lists an entry if it is large enough, after any that are as large.
func (s *shortlist) offer(e sized) {
	place := len(*s)
	for place > 0 && math.Abs((*s)[place-1].value) < math.Abs(e.value) {
		place--
	}
	if place < shortlistSize {
		*s = slices.Insert((*s)[:min(len(*s), shortlistSize-1)], place, e)
	}
}

// strike removes an entry, whichever way round it is listed.
func (s *shortlist) strike(p framework.Pair) {
	*s = slices.DeleteFunc(*s, func(e sized) bool { return e.Pair == p || e.Pair == mirror(p) })
}

func mirror(p framework.Pair) framework.Pair { return framework.Pair{I: p.J, J: p.I} }
