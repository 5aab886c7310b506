package makespan

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
)

const (
	// The factories' weights add up to about weightScale.
	weightScale = 1 << 10
	// The ascent on the weights has at most weightRounds, and successorEffort steps in all.
	weightRounds, successorEffort = 40, 2 * effortLimit
)

// successors bounds the makespan of jobs that travel alone, by the time from each job to the next. All factories
// share one order, so a weighted mean of their clocks must pay for each pair of neighbours in all of them at once.
// The best order for that mean is a travelling salesman's tour, which is relaxed to a successor for each job.
type successors struct {
	p           *problem.Problem
	changeovers *problem.Changeovers
	// blocked tells if a job stays at a factory until the next one is free.
	blocked []bool
	// firsts holds when each job would leave each factory as the first, and lasts how long it takes from then on.
	firsts, lasts [][]int64
}

// bySuccessors returns a time before which the problem cannot end, or 0 if it has nothing to add.
func (b *Bound) bySuccessors() int64 {
	p := b.p
	s := &successors{p: p, changeovers: problem.Find[*problem.Changeovers](p), blocked: make([]bool, p.F)}
	for f, buffers := 0, problem.Find[*problem.Buffers](p); buffers != nil && f < p.F-1; f++ {
		s.blocked[f] = buffers.After[f] == 0
	}
	if p.MaxBatch > 1 || p.N < 2 || 2*s.effort() > successorEffort || (s.changeovers == nil && !slices.Contains(s.blocked, true)) {
		return 0
	}
	for j := range p.N {
		first, last := slices.Clone(p.Start), make([]int64, p.F)
		p.Step(p.Start, first, []int{j})
		for f := range last {
			last[f] = sum(p.Times(j)[f+1:]) + b.rule.Tail[j]
		}
		s.firsts, s.lasts = append(s.firsts, first[:p.F]), append(s.lasts, last)
	}
	return s.ascend()
}

// effort returns the steps that it takes to weigh all pairs.
func (s *successors) effort() int { return s.p.N * s.p.N * (4 + 2*s.p.F) }

// between returns the least time from one job's leaving each factory to the next job's. Job N stands for either end.
func (s *successors) between(job, next int, buffer []int64) []int64 {
	switch p := s.p; {
	case job == p.N:
		return s.firsts[next]
	case next == p.N:
		return s.lasts[job]
	}
	own := s.p.Times(job)
	for f, time := range s.p.Times(next) {
		if time += s.p.Setup[f]; s.changeovers != nil {
			time += s.changeovers.Between(f, s.changeovers.Family[job], s.changeovers.Family[next])
		}
		if buffer[f] = time; s.blocked[f] {
			buffer[f] = max(time, own[f+1])
		}
	}
	return buffer
}

// weigh fills in the weighted time of each pair. It reports false if sums of those could overflow.
func (s *successors) weigh(a *assignment, weights []int64) bool {
	buffer, size := make([]int64, s.p.F), int64(a.size)
	// Prices can add up the differences of all rows, in each round.
	limit := math.MaxInt64 / (8 * weightRounds * weightScale * size * size)
	for job := range a.size {
		row := a.row(job)
		for next := range row {
			if row[next] = 0; next == job {
				continue
			}
			for f, time := range s.between(job, next, buffer) {
				if time > limit || time < -limit {
					return false
				}
				row[next] += weights[f] * time
			}
		}
	}
	// No job follows itself, so any cost will do there. This one keeps the assignment from choosing it.
	never := 2*slices.Max(a.costs) + 1
	for job := range a.size {
		a.row(job)[job] = never
	}
	return true
}

// ascend moves the weights toward the factories on which the best successors take longest.
func (s *successors) ascend() (end int64) {
	a, shares := newAssignment(s.p.N+1), slices.Repeat([]float64{1 / float64(s.p.F)}, s.p.F)
	weights, buffer := make([]int64, s.p.F), make([]int64, s.p.F)
	for round, left := 0, successorEffort; round < weightRounds && left >= 2*s.effort(); round++ {
		for f, share := range shares {
			weights[f] = int64(share*weightScale) + 1
		}
		if !s.weigh(a, weights) {
			break
		}
		left -= s.effort() + 2*a.solve((left-s.effort())/2)
		end = max(end, (a.bound()+sum(weights)-1)/sum(weights))
		loads := make([]int64, s.p.F)
		for next, job := range a.rowOf {
			if job == unassigned || job == next {
				continue
			}
			for f, time := range s.between(job, next, buffer) {
				loads[f] += time
			}
		}
		reweigh(shares, loads, 1.5/math.Sqrt(float64(round+2)))
	}
	return end
}

// reweigh raises the shares of the higher loads, the highest by a step against the lowest, and keeps their sum at 1.
func reweigh(shares []float64, loads []int64, step float64) {
	least, most, total := slices.Min(loads), slices.Max(loads), 0.0
	for f, load := range loads {
		shares[f] = float64(shares[f] * (1 + step*float64(load-least)/float64(most-least+1)))
		total += shares[f]
	}
	for f := range shares {
		shares[f] /= total
	}
}
