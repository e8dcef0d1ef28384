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
	// MinInstances is the fewest instances that get an interval. With fewer, a
	// percentile interval is far narrower than the uncertainty.
	MinInstances = 5
	// maxClusters bounds the cost of resampling. Further instances join a
	// cluster at random, which leaves the clusters independent.
	maxClusters = 1000
)

// A Mean is a geometric mean with its 95% interval.
type Mean struct{ Value, Low, High float64 }

// A sample gathers terms of a mean, such as logarithms, one for each method on
// each case. The cases of an instance are not independent, so they are resampled
// as one cluster.
type sample struct {
	methods   int
	instances int
	// A cluster is each method's sum, followed by the number of cases.
	clusters [][]float64
	current  []float64
	instance int32
	rng      *rand.Rand
}

// newSample fixes the seed, so that the same results give the same report.
func newSample(methods int) *sample {
	return &sample{methods: methods, rng: rand.New(rand.NewPCG(1, 1))}
}

// add takes one case. Those of an instance must come together.
func (s *sample) add(instance int32, logs []float64) {
	if s.current == nil || instance != s.instance {
		s.instance = instance
		s.instances++
		if len(s.clusters) < maxClusters {
			s.current = make([]float64, s.methods+1)
			s.clusters = append(s.clusters, s.current)
		} else {
			s.current = s.clusters[s.rng.IntN(maxClusters)]
		}
	}
	floats.Add(s.current[:s.methods], logs)
	s.current[s.methods]++
}

// replicates holds each method's mean logarithm: first in the sample itself, and
// then in each resample. All methods share the resamples, so ratios are paired.
type replicates [][]float64

func (s *sample) bootstrap() replicates {
	all := replicates{s.meanOf(func(i int) int { return i })}
	if s.instances >= MinInstances {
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

// clearMaximum reports whether the highest mean exceeds each other by a margin
// whose interval is above zero.
func (r replicates) clearMaximum() bool {
	means := r[0][:len(r[0])-1] // without the number of cases
	highest := floats.MaxIdx(means)
	for i := range means {
		if i != highest && !(r.ratio(highest, i).Low > 1) {
			return false
		}
	}
	return true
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
