package revealed

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/mat"
)

// graph has an edge for each revealed entry, so its cliques are the fully
// revealed principal submatrices.
type graph struct {
	edges  [][]edge
	size   int     // log entries taken in
	mark   []int32 // scratch by variable, zero between uses
	search cliqueSearch
}

type edge struct {
	to    int32
	value float64
}

func newGraph(n int) *graph { return &graph{edges: make([][]edge, n), mark: make([]int32, n)} }

func (g *graph) join(i, j int32, value float64) {
	g.edges[i] = append(g.edges[i], edge{j, value})
	g.edges[j] = append(g.edges[j], edge{i, value})
}

func (m *Matrix) currentGraph() *graph {
	if m.graph == nil {
		m.graph = newGraph(m.Dim())
	}
	g := m.graph
	for ; g.size < m.Len(); g.size++ {
		e := m.At(g.size)
		g.join(e.I, e.J, e.Value)
	}
	return g
}

// Cliques yields the maximal cliques through the revealed entry (i, j), in a
// fixed order, up to the limit. The slice is reused.
func (m *Matrix) Cliques(i, j int) iter.Seq[[]int] { return m.cliques(m.currentGraph(), i, j) }

func (m *Matrix) cliques(g *graph, i, j int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		common := g.commonNeighbours(i, j)
		// The search needs a bit for each pair of these. Keep that in
		// proportion to the log; a whole matrix always fits.
		if most := int(math.Sqrt(float64(128*m.Len() + 1<<23))); len(common) > most {
			common, m.LimitHit = common[:most], true
		}
		g.search.reset(common)
		g.eachEdge(common, func(p int, edges []edge) {
			row := g.search.neighbours(p)
			for _, e := range edges {
				if q := g.mark[e.to]; q > 0 {
					row.add(int(q - 1))
				}
			}
		})
		if !g.search.run(m.maxCliques, func(c []int) bool { return yield(append(c, i, j)) }) {
			m.LimitHit = true
		}
	}
}

func (g *graph) commonNeighbours(i, j int) []int {
	common := g.search.vertices[:0]
	for _, e := range g.edges[i] {
		g.mark[e.to] = 1
	}
	for _, e := range g.edges[j] {
		if g.mark[e.to] > 0 {
			common = append(common, int(e.to))
		}
	}
	for _, e := range g.edges[i] {
		g.mark[e.to] = 0
	}
	return common
}

// eachEdge visits the edges of each of vars, while mark holds the positions in
// vars, from 1.
func (g *graph) eachEdge(vars []int, visit func(p int, edges []edge)) {
	for p, v := range vars {
		g.mark[v] = int32(p + 1)
	}
	for p, v := range vars {
		visit(p, g.edges[v])
	}
	for _, v := range vars {
		g.mark[v] = 0
	}
}

// Submatrix returns the entries on a clique.
func (m *Matrix) Submatrix(clique []int) *mat.SymDense {
	g := m.currentGraph()
	c := mat.NewSymDense(len(clique), nil)
	g.eachEdge(clique, func(p int, edges []edge) {
		c.SetSym(p, p, m.diagonal[clique[p]])
		for _, e := range edges {
			if q := int(g.mark[e.to]) - 1; q > p {
				c.SetSym(p, q, e.value)
			}
		}
	})
	return c
}
