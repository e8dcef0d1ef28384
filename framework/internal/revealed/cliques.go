package revealed

import "math/bits"

// cliqueSearch is the Bron–Kerbosch algorithm with pivoting. Unlike gonum's, it
// can be bounded, its order is fixed, and it reuses its memory.
type cliqueSearch struct {
	vertices  []int
	words     int    // in a set
	adjacency bitset // a set for each vertex
	sets      bitset // a stack of scratch sets
	clique    []int

	cliquesLeft, nodesLeft int
	cutShort               bool
	yield                  func([]int) bool
}

// reset starts on a graph with the given vertices and no edges.
func (s *cliqueSearch) reset(vertices []int) {
	s.vertices, s.words = vertices, (len(vertices)+63)/64
	s.adjacency = append(s.adjacency[:0], make(bitset, len(vertices)*s.words)...)
}

func (s *cliqueSearch) neighbours(p int) bitset { return s.adjacency[p*s.words:][:s.words] }

// newSet pushes an empty set. If the stack moves, earlier sets stay valid.
func (s *cliqueSearch) newSet() bitset {
	s.sets = append(s.sets, make(bitset, s.words)...)
	return s.sets[len(s.sets)-s.words:]
}

// run yields at most limit maximal cliques, and reports whether the limit was
// enough. It also bounds the work on dead ends to that of as many cliques.
func (s *cliqueSearch) run(limit int, yield func([]int) bool) (complete bool) {
	n := len(s.vertices)
	s.cliquesLeft, s.nodesLeft = limit, min(limit, 1<<30)*(n+1)
	s.cutShort, s.yield, s.sets = false, yield, s.sets[:0]
	if cap(s.clique) < n+2 {
		s.clique = make([]int, 0, 2*(n+2)) // the caller appends two
	}
	candidates := s.newSet()
	for p := range n {
		candidates.add(p)
	}
	s.extend(s.clique[:0], candidates, s.newSet())
	return !s.cutShort
}

// extend yields the maximal cliques that add some candidates, and none of the
// excluded, to the clique. It returns false to end the search.
func (s *cliqueSearch) extend(clique []int, candidates, excluded bitset) bool {
	if s.nodesLeft--; s.nodesLeft < 0 {
		s.cutShort = true
		return false
	}
	// A candidate that is joined to all the others is in every such clique.
	// Taking those at once makes the usual case, a single clique, one pass.
	pivot, best, size := -1, -1, candidates.common(candidates)
	for p := candidates.next(0); p >= 0; p = candidates.next(p + 1) {
		degree := candidates.common(s.neighbours(p))
		if degree == size-1 {
			clique = append(clique, s.vertices[p])
			candidates.remove(p)
			excluded.intersect(excluded, s.neighbours(p))
			size, best = size-1, best-1
		} else if pivot < 0 || degree > best {
			pivot, best = p, degree
		}
	}
	for p := excluded.next(0); p >= 0; p = excluded.next(p + 1) {
		if degree := candidates.common(s.neighbours(p)); degree == size {
			return true // p would extend every clique from here
		} else if degree > best {
			pivot, best = p, degree
		}
	}
	if size == 0 {
		s.cliquesLeft--
		s.cutShort = s.cliquesLeft < 0
		return !s.cutShort && s.yield(clique)
	}
	top := len(s.sets)
	nextCandidates, nextExcluded := s.newSet(), s.newSet()
	for p := candidates.next(0); p >= 0; p = candidates.next(p + 1) {
		if s.neighbours(pivot).has(p) {
			continue
		}
		nextCandidates.intersect(candidates, s.neighbours(p))
		nextExcluded.intersect(excluded, s.neighbours(p))
		if !s.extend(append(clique, s.vertices[p]), nextCandidates, nextExcluded) {
			return false
		}
		candidates.remove(p)
		excluded.add(p)
	}
	s.sets = s.sets[:top]
	return true
}

type bitset []uint64

func (b bitset) add(p int)      { b[p>>6] |= 1 << (p & 63) }
func (b bitset) remove(p int)   { b[p>>6] &^= 1 << (p & 63) }
func (b bitset) has(p int) bool { return b[p>>6]&(1<<(p&63)) != 0 }

func (b bitset) intersect(x, y bitset) {
	for w := range b {
		b[w] = x[w] & y[w]
	}
}

// common returns the size of the intersection.
func (b bitset) common(x bitset) (n int) {
	for w := range b {
		n += bits.OnesCount64(b[w] & x[w])
	}
	return n
}

// next returns the least member that is at least p, or −1.
func (b bitset) next(p int) int {
	for ; p>>6 < len(b); p = (p | 63) + 1 {
		if rest := b[p>>6] >> (p & 63); rest != 0 {
			return p + bits.TrailingZeros64(rest)
		}
	}
	return -1
}
