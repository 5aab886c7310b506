package timeindexed

import (
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/track"
)

// A round improves seedsPerJob batches for each job, by so many tries each, with jobs that
// the solution delivers at most nearby positions away, and at most leeway points from their timing.
const seedsPerJob, tries, nearby, leeway = 2, 30, 15, 6

// solution holds the batches that a program's solution uses most and each job alone,
// the jobs by group and mean time of delivery, and each job's rank in that order.
type solution struct {
	seeds        [][]int
	byTime, rank []int
}

// scout is heuristic pricing: a local search for columns of negative reduced cost, on one goroutine.
type scout struct {
	g           *generator
	rough, fine *timer
	rng         *rand.Rand
	found       []column
}

func newScout(g *generator) *scout {
	return &scout{g: g, rough: newTimer(g.rough, nil), fine: newTimer(g.fine, nil), rng: track.NewRandom(1, len(g.scouts))}
}

// run searches from one thread's part of the seeds.
func (s *scout) run(near *solution, prices []float64, thread, threads int, m *meter) {
	s.found, s.rough.meter, s.fine.meter = s.found[:0], m, m
	for at := thread; at < len(near.seeds) && !m.stopped; at += threads {
		seed := near.seeds[at]
		references := s.keep(seed, prices)
		if s.g.p.MaxBatch > 1 {
			w := s.rough.around(references[0], references[len(references)-1], leeway)
			if better := s.descend(seed, prices, near, w); fingerprint(better) != fingerprint(seed) {
				s.keep(better, prices)
			}
		}
	}
}

// keep returns a batch's best timing, and notes its column if that is of use.
func (s *scout) keep(jobs []int, prices []float64) []float64 {
	_, point := s.rough.best(jobs, prices, window{0, s.rough.last})
	references := s.rough.references(point)
	reduced, point := s.fine.best(jobs, prices, s.fine.around(references[0], references[len(references)-1], 2*fineness))
	if reduced < 0 {
		c := s.fine.column(jobs, s.fine.references(point))
		s.g.fill(&c, s.g.knots, s.fine.stay)
		if s.fine.meter.spend(150 * len(references)); c.cost < c.dot(s.g.duals) {
			s.found = append(s.found, c)
		}
	}
	return references
}

func fingerprint(jobs []int) (sum uint64) {
	for _, j := range jobs {
		sum += rand.NewPCG(uint64(j), 1).Uint64()
	}
	return sum
}

// descend tries adding, replacing and removing a job, and keeps each change that makes a batch cheaper.
func (s *scout) descend(seed []int, prices []float64, near *solution, w window) []int {
	p, batch, trial := s.g.p, slices.Clone(seed), []int(nil)
	fits := func(jobs []int) bool { return len(jobs) > 0 && len(jobs) <= p.MaxBatch && p.Fits(jobs) }
	reduced, _ := s.rough.best(batch, prices, w)
	for range tries {
		i := s.rng.IntN(len(batch))
		low, high := max(0, near.rank[batch[i]]-nearby), min(p.N, near.rank[batch[i]]+nearby+1)
		j := near.byTime[low+s.rng.IntN(high-low)]
		trial = append(trial[:0], batch...)
		switch at := slices.Index(batch, j); {
		case at >= 0:
			trial = slices.Delete(trial, at, at+1)
		case s.rng.IntN(2) == 0 && fits(append(trial, j)):
			trial = append(trial, j)
		default:
			trial[i] = j
		}
		if !fits(trial) {
			continue
		}
		if value, _ := s.rough.best(trial, prices, w); value < reduced {
			batch, trial, reduced = trial, batch, value
		}
	}
	return batch
}
