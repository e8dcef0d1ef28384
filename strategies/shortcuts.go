package strategies

import (
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// A shortcut is a hidden entry (i, j) where the scaled entries (i, k) and (k, j)
// are known. Were i and j tied only through k, it would be their product.
type shortcut struct {
	framework.Pair
	size float64 // of that product
}

// shortcuts are the largest ones, in descending order.
type shortcuts []shortcut

// maxShortcuts bounds the work of an iteration. A full row alone makes n²/2.
const maxShortcuts = 64

// update takes in the sketch's latest entry, which has the given scaled value.
func (s *shortcuts) update(v framework.View, known *sketch, p framework.Pair, value float64) {
	*s = slices.DeleteFunc(*s, func(c shortcut) bool { return c.Pair == p || c.Pair == framework.Pair{I: p.J, J: p.I} })
	if value == 0 {
		return
	}
	for _, ends := range [][2]int{{p.I, p.J}, {p.J, p.I}} {
		i, k := ends[0], ends[1]
		for _, e := range known.links[k] {
			if e.column != i {
				s.offer(v, shortcut{framework.Pair{I: i, J: e.column}, math.Abs(value * e.value)})
			}
		}
	}
}

func (s *shortcuts) offer(v framework.View, c shortcut) {
	place := len(*s)
	for place > 0 && (*s)[place-1].size < c.size {
		place--
	}
	if place < maxShortcuts && hidden(v, c.Pair) {
		*s = slices.Insert(*s, place, c)[:min(len(*s)+1, maxShortcuts)]
	}
}
