package classic

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

const (
	annealedJobs = 100
	// Without vector kernels, annealing is plainSlowdown times slower.
	plainSlowdown = 20
	// The temperature halves so many times over all stages. After each stage, the best replica replaces the worst.
	stages, halvings = 140, 1.4
	// The noise is drawn anew for every noiseMoves, and each move takes its own part of noiseRows.
	noiseRows, noiseMoves = 512, 1000
	// The budget is asked once in clockMoves.
	clockMoves = 16
	// A move shifts a block of up to mostBlock jobs.
	mostBlock = 4
	// The scatter of the times counts the variance of the set-ups setupWeight times.
	setupWeight = 7
)

// annealing suits a kind of shop.
type annealing struct {
	// A position's chance halves with each temperature by which it ends later. The first is hot times the scatter of the times.
	hot float32
	// swaps and blocks are the shares of those moves. The others shift one job.
	swaps, blocks float64
}

// These values were fitted on instances of 50 jobs.
var blockingAnnealing, setupAnnealing = annealing{hot: 0.1, swaps: 0.3, blocks: 0.35}, annealing{hot: 0.085, blocks: 0.5}

// anneals reports whether a round is worth annealing.
// The beams do as well on the plain flow shop, and better on many jobs or in a short round.
func (t *thread) anneals(round *meter) bool {
	n, m, steps := int64(t.p.N), int64(t.p.F), round.left()
	if kernel.Active() == kernel.Plain && !round.budget.Counted() {
		steps /= plainSlowdown
	}
	return (t.blocking || t.setups) && n > mostBlock && n <= annealedJobs && steps >= float64(4*n*n*n*m*m) && t.replicaBytes() <= t.memory/2
}

// anneal spends a share of the budget on simulated annealing, with a replica of the thread's sequence in each lane.
func (t *thread) anneal(m *meter, share float64) {
	a := blockingAnnealing
	if t.setups {
		a = setupAnnealing
	}
	r, noise, began := newReplicas(t.sequence), make([]kernel.Shorts, noiseRows), m.budget.Left()
	scatter := r.scale * t.p.Scatter()
	hot, best := a.hot*float32(math.Sqrt(float64(scatter*scatter)+float64(setupWeight*r.setups.variance))), uint16(math.MaxUint16)
	for stage := range stages {
		var totals [lanes]int64
		until := began - int64(share*float64(began)*float64(stage+1)/stages)
		for move := 0; move%clockMoves > 0 || m.budget.Left() > until; move++ {
			if move%noiseMoves == 0 {
				t.draw(noise, hot*exp2(-halvings*float32(stage)/stages))
				r.steps += 3 * noiseRows * lanes
			}
			own, count := noise[t.rng.IntN(noiseRows-r.n):], 1
			if chance := t.rng.Float64(); chance < a.swaps {
				r.swap(t.rng.IntN(r.n), own)
				continue
			} else if chance < a.swaps+a.blocks {
				count = 2 + t.rng.IntN(mostBlock-1)
			}
			for lane, end := range r.shift(t.rng.IntN(r.n-count+1), count, own) {
				if totals[lane] += int64(end); end < best {
					best = end
					t.try(0, r.orders[lane])
				}
			}
			if !m.spend(r.steps) {
				return
			}
			r.steps = 0
		}
		worst := slices.Index(totals[:], slices.Max(totals[:]))
		copy(r.orders[worst], r.orders[slices.Index(totals[:], slices.Min(totals[:]))])
		r.refresh(worst, 0, r.n)
	}
}

// draw fills a table with Gumbel noise. The position with the least makespan plus noise is then chosen with the chance that annealing gives it.
func (t *thread) draw(noise []kernel.Shorts, temperature float32) {
	const floor, mostNoise = 16, 8000
	for i := range noise {
		for lane := range lanes {
			uniform := float32(t.rng.Uint32()>>9+1) / (1<<23 + 1)
			noise[i][lane] = uint16(min(mostNoise, max(0, temperature*(floor+roughLog2(-roughLog2(uniform))))))
		}
	}
}

// roughLog2 is exact at the powers of 2 and straight between them. Unlike a library's logarithm, it is the same on any processor.
func roughLog2(x float32) float32 { return float32(int32(math.Float32bits(x))-127<<23) / (1 << 23) }
