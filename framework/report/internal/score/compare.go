package score

import (
	"math"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
	"github.com/nesalab/nesalab/internal/record"
)

// A Comparison scores strategies on the same cases.
type Comparison struct {
	Title     string
	Published *record.Published

	Omitted Omitted
	Checked bool // whether verdicts were held against the exact Hessian

	Cases, Instances int
	Evaluated        int // cases on which some search called the objective
	WithOptimum      int // cases whose optimum is known or bounded
	Bounded          int // those of them with only a lower bound

	Scores []Score
	Leader int // the first of Scores with the lowest mean of iterations
}

// A Score is how one strategy did.
type Score struct {
	Strategy    string
	Wins, Found int
	Wrong       int // on cases without a winner too

	// Geometric means of what each search is charged. Those of evaluations
	// cover the cases on which any strategy made one.
	Iterations, Evaluations Mean
	GradientEvaluations     float64

	// Geometric means of the ratio of iterations.
	ToLeader  Mean
	ToOptimum float64
}

// Fewest returns the fewest iterations in which any search of a case found
// negative curvature, or dataset.Absent if none did.
func Fewest(rows []*dataset.Row) int32 {
	fewest := int32(dataset.Absent)
	for _, r := range rows {
		if r.Found() && (fewest == dataset.Absent || r.Iterations < fewest) {
			fewest = r.Iterations
		}
	}
	return fewest
}

// A resource is something that a search spends.
type resource struct {
	spent func(*dataset.Row) int32
	whole func(n float64) float64 // the least that a whole Hessian costs
}

var (
	iterations = resource{
		func(r *dataset.Row) int32 { return r.Iterations },
		func(n float64) float64 { return n * (n - 1) / 2 },
	}
	evaluations = resource{
		func(r *dataset.Row) int32 { return r.Evaluations },
		func(n float64) float64 { return (n + 1) * (n + 2) / 2 },
	}
	gradients = resource{
		func(r *dataset.Row) int32 { return r.GradientEvaluations },
		func(n float64) float64 { return n + 1 },
	}
)

// charge sets logs to the logarithm of what each search of a case is charged,
// and reports whether any spent the resource at all. A search that found no
// negative curvature pays for a whole Hessian, or as much as the dearest search
// of the case if that is more, so stopping early never looks cheap.
func (res resource) charge(logs []float64, rows []*dataset.Row) (used bool) {
	var most int32
	for _, r := range rows {
		most = max(most, res.spent(r))
	}
	for i, r := range rows {
		cost := float64(res.spent(r))
		if !r.Found() {
			cost = max(float64(most), res.whole(float64(r.N)))
		}
		logs[i] = logCount(cost)
	}
	return most > 0
}

func compare(s selection) *Comparison {
	k := len(s.methods)
	c := &Comparison{Title: s.title, Published: s.published, Omitted: s.omitted, Scores: make([]Score, k)}
	iters, evals := newSample(k), newSample(k)
	grads, toOptimum := make([]geomean, k), make([]geomean, k)
	logs := make([]float64, k)
	for _, rows := range s.cases {
		c.count(rows)
		iterations.charge(logs, rows)
		iters.add(rows[0].Instance, logs)
		if optimum, exact := optimumOf(rows); optimum != dataset.Absent {
			c.WithOptimum++
			if !exact {
				c.Bounded++
			}
			addEach(toOptimum, logs, logCount(float64(optimum)))
		}
		if evaluations.charge(logs, rows) {
			c.Evaluated++
			evals.add(rows[0].Instance, logs)
		}
		if gradients.charge(logs, rows) {
			addEach(grads, logs, 0)
		}
	}

	c.countWrong(s)
	c.Instances = iters.instances
	iterMeans, evalMeans := iters.bootstrap(), evals.bootstrap()
	for i, name := range s.methods {
		score := &c.Scores[i]
		score.Strategy, score.Iterations, score.Evaluations = name, iterMeans.mean(i), evalMeans.mean(i)
		score.GradientEvaluations, score.ToOptimum = grads[i].value(), toOptimum[i].value()
		if lead := c.Scores[c.Leader].Iterations.Value; score.Iterations.Value < lead && !Tied(score.Iterations.Value, lead) {
			c.Leader = i
		}
	}
	for i := range c.Scores {
		c.Scores[i].ToLeader = iterMeans.ratio(i, c.Leader)
	}
	return c
}

// Tied reports whether two means differ by no more than rounding.
func Tied(a, b float64) bool { return math.Abs(a-b) <= 1e-10*math.Abs(a) }

func (c *Comparison) count(rows []*dataset.Row) {
	c.Cases++
	fewest := Fewest(rows)
	for i, r := range rows {
		if r.Found() {
			c.Scores[i].Found++
			if r.Iterations == fewest {
				c.Scores[i].Wins++
			}
		}
	}
}

func (c *Comparison) countWrong(s selection) {
	for rows := range s.admitted() {
		if len(rows) < len(s.methods) {
			continue
		}
		for i, r := range rows {
			c.Checked = c.Checked || r.Is(dataset.HasTruth)
			if r.Is(dataset.Wrong) {
				c.Scores[i].Wrong++
			}
		}
	}
}

// optimumOf returns the most that any row of a case knows of its optimum.
func optimumOf(rows []*dataset.Row) (optimum int32, exact bool) {
	optimum = dataset.Absent
	for _, r := range rows {
		if r.Is(dataset.ExactOptimum) {
			return r.Optimum, true
		}
		optimum = max(optimum, r.Optimum)
	}
	return optimum, false
}

func addEach(means []geomean, logs []float64, logUnit float64) {
	for i, log := range logs {
		means[i].add(log - logUnit)
	}
}
