package study

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/flowbatch/flowbatch/internal/stats"
)

// gaps holds each method's gap on one instance.
type gaps [methodCount]float64

type observation struct {
	jobs, factories int
	gaps            gaps
}

// sample is the gaps of one table, ours or the paper's.
type sample []observation

func sampleOf(rows []row) sample {
	s := make(sample, len(rows))
	for i, r := range rows {
		s[i].jobs, s[i].factories = r.jobs, r.factories
		for m := range methodCount {
			s[i].gaps[m] = r.gap(m)
		}
	}
	return s
}

// factor is a measure of an instance's size.
type factor struct {
	name string
	of   func(observation) int
}

var (
	byJobs      = factor{"Jobs", func(o observation) int { return o.jobs }}
	byFactories = factor{"Factories", func(o observation) int { return o.factories }}
)

func (s sample) levels(f factor) (levels []int) {
	for _, o := range s {
		levels = append(levels, f.of(o))
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

func (s sample) at(f factor, level int) sample {
	return slices.DeleteFunc(slices.Clone(s), func(o observation) bool { return f.of(o) != level })
}

func (s sample) values(m method) (values []float64) {
	for _, o := range s {
		values = append(values, o.gaps[m])
	}
	return values
}

func (s sample) mean(m method) float64 { return stat.Mean(s.values(m), nil) }

// tighter counts the instances on which one method's gap is below another's.
func (s sample) tighter(m, than method) (count int) {
	for _, o := range s {
		if o.gaps[m] < o.gaps[than] {
			count++
		}
	}
	return count
}

// oneWay is the paper's Table 3: do its three methods differ?
func (s sample) oneWay() (*stats.Table, error) {
	var groups [][]float64
	for _, m := range paperMethods {
		groups = append(groups, s.values(m))
	}
	return stats.OneWay(groups)
}

// twoWay is the paper's Table 4 or 5: its three methods against a factor.
func (s sample) twoWay(f factor) (*stats.Table, error) {
	cells := make([][][]float64, len(paperMethods))
	for _, level := range s.levels(f) {
		part := s.at(f, level)
		for i, m := range paperMethods {
			cells[i] = append(cells[i], part.values(m))
		}
	}
	return stats.TwoWay(cells)
}
