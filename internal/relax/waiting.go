package relax

import (
	"math"

	"github.com/flowbatch/flowbatch/internal/problem"
)

// These are in units of scatter, and fitted to generated instances.
const splitGain, delayPerFactory = 0.65, 0.21

// waiting is what an ascent expects the neighbours bound to add, in mean processing times. It only steers
// the multipliers. Without it they keep the flow to a few paths, on which a good order makes no job wait.
type waiting struct {
	// A unit of flow gains split x s x (1 - s) in a cell where a share s of it goes one way, and the rest the other.
	split float32
	// Each job is delivered later by delay besides.
	delay float32
}

func expectedWaiting(p *problem.Problem, jobs int) waiting {
	unit := p.Scatter() / p.MeanTime()
	filled := min(1, math.Sqrt(float64(jobs-1)/float64(p.F)))
	return waiting{split: float32(splitGain * unit), delay: float32(delayPerFactory * float64(p.F-1) * unit * filled)}
}
