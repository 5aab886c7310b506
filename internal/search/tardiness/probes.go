package tardiness

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// mostProbes caps the groups.
const mostProbes = 10

// probes estimates what a change in the window costs the jobs after it. These form a few groups, and
// one job of each is a probe: its delivery follows exactly from the window's last finishes and its
// longest paths from there, as in Taillard's speed-up. The rest of its group is taken to shift as it does.
type probes struct {
	groups []group
	// later holds the jobs that are in a group.
	later []laterJob
	state problem.State
	tails []int64
}

type laterJob struct {
	*jobCost
	// over is the delivery less the due date, and weight the claim to be near a probe.
	over   int64
	weight float64
}

type group struct {
	jobs []laterJob
	// time is the probe's time at the start. No job crosses its due date in a shift from low to high.
	time      uint16
	low, high int64
}

// choose picks probes among the jobs after the window, which follows a state.
// A unit of delay costs the jobs after those so much more.
func (s *probes) choose(w *window, state problem.State, later []int, beyond float64) {
	p, total := w.p, 0.0
	s.groups, s.later, w.Lags, w.Rates = s.groups[:0], s.later[:0], w.Lags[:0], w.Rates[:0]
	if len(later) == 0 {
		return
	}
	s.state = append(s.state[:0], state...)
	for i := range w.jobs {
		p.Step(s.state, s.state, w.jobs[i:i+1])
	}
	for i, j := range later {
		p.Step(s.state, s.state, later[i:i+1])
		// Deliveries soon after the window differ most in their shifts.
		weight := w.exposure(j, s.state[p.F-1]) / math.Sqrt(float64(i+p.F))
		s.later, total = append(s.later, laterJob{&w.of[j], s.state[p.F-1] - w.of[j].due, weight}), total+weight
	}
	w.steps += int64((len(w.jobs) + len(later)) * (p.F + 15))
	count := min(mostProbes, p.F)
	for first := 0; first < len(later); count-- {
		end, probe, sum := first, first, 0.0
		for ; end < len(later) && (end == first || count == 1 || sum < total/float64(count)); end++ {
			if sum < total/float64(2*count) {
				probe = end
			}
			sum += s.later[end].weight
		}
		s.add(w, s.later[first:end], later[:probe+1])
		first, total = end, total-sum
	}
	w.Rates[len(w.Rates)-1] += float32(beyond * float64(int64(1)<<w.shift))
}

// add makes a group whose probe is the last job of a path.
func (s *probes) add(w *window, jobs []laterJob, path []int) {
	p, g, rate := w.p, group{jobs: jobs, low: math.MinInt64, high: math.MaxInt64}, 0.0
	for _, job := range jobs {
		switch rate += job.rate(job.over); {
		case job.late == 0 && job.fee == 0:
		case job.over > 0:
			g.low = max(g.low, 1-job.over)
		default:
			g.high = min(g.high, -job.over)
		}
	}
	s.groups, w.Rates = append(s.groups, g), append(w.Rates, float32(rate*float64(int64(1)<<w.shift)))

	s.tails = kernel.Resize(s.tails, p.F)
	clear(s.tails)
	var floor int64
	for _, j := range slices.Backward(path) {
		var tail int64
		times := p.Times(j)
		tails, setups := s.tails[:len(times)], p.Setup[:len(times)]
		for f := len(times) - 1; f >= 0; f-- {
			tail = max(tail, tails[f]) + times[f] + setups[f]
			if tails[f] = tail; w.Blocking && f > 0 {
				tails[f] = max(tail, tails[f-1])
			}
		}
		floor = max(floor, p.Ready[j]+tail)
	}
	w.Lags = append(w.Lags, w.units(floor-s.tails[0]-w.origin))
	for _, tail := range s.tails {
		w.Lags = append(w.Lags, w.units(s.tails[0]-tail))
	}
	w.steps += int64(len(path) * (p.F + 2))
}

// begin notes the probes' times from the first lane.
func (s *probes) begin(w *window) {
	for i := range s.groups {
		s.groups[i].time = w.Probes[i*kernel.Lanes]
	}
}

// total returns a lane's cost with what the kernel leaves out: the later jobs that cross their due dates.
func (s *probes) total(w *window, lane int) float64 {
	total := float64(w.Totals[lane])
	for i := range s.groups {
		g := &s.groups[i]
		shift := (int64(w.Probes[i*kernel.Lanes+lane]) - int64(g.time)) << w.shift
		if w.steps += 2; g.low <= shift && shift <= g.high {
			continue
		}
		for _, job := range g.jobs {
			if over := job.over + shift; job.over > 0 && over <= 0 {
				total -= float64(job.late*float64(over)) + job.fee
			} else if job.over <= 0 {
				total += job.lateness(over)
			}
		}
		w.steps += int64(len(g.jobs))
	}
	return total
}
