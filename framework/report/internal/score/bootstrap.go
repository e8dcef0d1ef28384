package score

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// Resamples is the number of bootstrap replicates.
	Resamples = 2000
	// MinProblems is the fewest problems that get an interval. With fewer, a
	// percentile interval is far narrower than the uncertainty.
	MinProblems = 5
	// maxClusters bounds the cost of resampling. Further problems join a
	// cluster at random, which leaves the clusters independent.
	maxClusters = 1000
)

// A Mean is a geometric mean with its 95% interval.
type Mean struct{ Value, Low, High float64 }

// A sample gathers terms of a mean, such as logarithms, one for each method on
// each case. The cases of a problem are not independent, so they are resampled
// as one cluster.
type sample struct {
	methods int
	// A cluster is each method's sum, followed by the number of cases.
	clusters  [][]float64
	clusterOf map[int64]int32 // by problem
	rng       *rand.Rand
}

// newSample fixes the seed, so that the same results give the same report.
func newSample(methods int) *sample {
	return &sample{methods: methods, clusterOf: map[int64]int32{}, rng: rand.New(rand.NewPCG(1, 1))}
}

func (s *sample) problems() int { return len(s.clusterOf) }

// add takes one case.
func (s *sample) add(problem int64, logs []float64) {
	i, seen := s.clusterOf[problem]
	if !seen {
		if i = int32(len(s.clusters)); i < maxClusters {
			s.clusters = append(s.clusters, make([]float64, s.methods+1))
		} else {
			i = int32(s.rng.IntN(maxClusters))
		}
		s.clusterOf[problem] = i
	}
	floats.Add(s.clusters[i][:s.methods], logs)
	s.clusters[i][s.methods]++
}

// replicates holds each method's mean logarithm: first in the sample itself, and
// then in each resample. All methods share the resamples, so ratios are paired.
type replicates [][]float64

func (s *sample) bootstrap() replicates {
	all := replicates{s.meanOf(func(i int) int { return i })}
	if s.problems() >= MinProblems {
		for range Resamples {
			all = append(all, s.meanOf(func(int) int { return s.rng.IntN(len(s.clusters)) }))
		}
	}
	return all
}

func (s *sample) meanOf(pick func(i int) int) []float64 {
	sum := make([]float64, s.methods+1)
	for i := range s.clusters {
		floats.Add(sum, s.clusters[pick(i)])
	}
	floats.Scale(1/sum[s.methods], sum)
	return sum
}

func (r replicates) mean(i int) Mean {
	return r.interval(func(logs []float64) float64 { return logs[i] })
}

func (r replicates) ratio(i, j int) Mean {
	return r.interval(func(logs []float64) float64 { return logs[i] - logs[j] })
}

// rivals returns the methods over which the highest mean has no margin whose
// interval is above zero.
func (r replicates) rivals() (methods []int) {
	means := r[0][:len(r[0])-1] // without the number of cases
	highest := floats.MaxIdx(means)
	for i := range means {
		if i != highest && !(r.ratio(highest, i).Low > 1) {
			methods = append(methods, i)
		}
	}
	return methods
}

// interval applies the percentile method to a statistic on the log scale.
func (r replicates) interval(statistic func(logs []float64) float64) Mean {
	values := make([]float64, len(r))
	for i, logs := range r {
		values[i] = math.Exp(statistic(logs))
	}
	value, resampled := values[0], values[1:]
	if len(resampled) == 0 {
		return Mean{value, math.NaN(), math.NaN()}
	}
	slices.Sort(resampled)
	return Mean{value, stat.Quantile(0.025, stat.Empirical, resampled, nil), stat.Quantile(0.975, stat.Empirical, resampled, nil)}
}
