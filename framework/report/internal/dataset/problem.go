package dataset

import (
	"slices"
	"strconv"
)

// An origin is the part of a case that decides its problem. The problem is kept
// apart from the rows, so that it takes no room in them and plays no part in
// matching them.
type origin struct{ instance, n, repeat int32 }

func (c Case) origin() origin { return origin{c.Instance, c.N, c.Repeat} }

// eachRepeat stands for all the repeats of a generator, whose problems are named
// INSTANCE#REPEAT. There may be millions, so they are not kept one by one.
func (c Case) eachRepeat() origin { return origin{c.Instance, c.N, -1} }

// Problem returns a number shared by the cases that are not independent of c.
func (e *Experiment) Problem(c Case) int64 {
	if problem, ok := e.problems[c.origin()]; ok {
		return int64(problem)
	}
	if _, ok := e.problems[c.eachRepeat()]; ok {
		return int64(c.Instance+1)<<32 + int64(c.Repeat)
	}
	return int64(c.Instance)
}

// problemNames holds the problems that records name.
type problemNames map[origin]string

// add keeps the least of several names, which no order of arrival changes.
func (p problemNames) add(c Case, instance, name string) {
	o := c.origin()
	if name == instance+"#"+strconv.Itoa(int(c.Repeat)) {
		o = c.eachRepeat()
	}
	if earlier, ok := p[o]; name != "" && (!ok || name < earlier) {
		p[o] = name
	}
}

// numbered gives a problem the number of the instance of its name, or else one
// beyond the instances. position maps an origin's instance to its place among them.
func (p problemNames) numbered(instances []string, position []int32) map[origin]int32 {
	numbers, others := map[origin]int32{}, dictionary[string]{}
	for o, name := range p {
		o.instance = position[o.instance]
		switch i, ok := slices.BinarySearch(instances, name); {
		case !ok:
			numbers[o] = int32(len(instances)) + others.id(name)
		case int32(i) != o.instance:
			numbers[o] = int32(i)
		}
	}
	return numbers
}
