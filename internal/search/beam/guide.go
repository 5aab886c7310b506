package beam

import (
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/relax"
)

// Guide estimates what the jobs after a prefix will cost, in the form of the
// Lagrangian bound: a weight for each factory's finish, and a price for each job
// left. Times are in mean processing times, and a mean job's delay costs 1. Threads
// share a Guide.
type Guide struct {
	p            *problem.Problem
	scale        float64
	times, means []float32
	delivery     float32
	// shares holds a row for each position, or one for all; see relax.Multipliers.Shares.
	shares []float32
	shapes []shape
	// jobs is nil in the base problem, and smallest the least size in it.
	jobs     []attributes
	smallest int64
	origin   int64
	setups   []float32
}

// shape describes how a job's times differ from a multiple of the mean job's.
type shape struct{ rough, jagged, slope float32 }

// NewGuide returns the guide for a problem that Fits.
func NewGuide(p *problem.Problem, root *relax.Root) *Guide {
	g := &Guide{p: p, scale: 1 / p.MeanTime(), times: make([]float32, p.N*p.F), means: make([]float32, p.F)}
	var rate float64
	for j := range p.N {
		rate += (float64(p.Holding[j]) + float64(p.Late[j])/2) / float64(p.N)
	}
	g.delivery = float32(float64(p.Delivery) / rate * g.scale)
	if !p.KeepsApartFrom(problem.Every, p.Blocking()) {
		g.describe(rate)
	}
	for j := range p.N {
		for f, time := range p.Times(j) {
			g.times[j*p.F+f] = float32(float64(time) * g.scale)
			g.means[f] += g.times[j*p.F+f] / float32(p.N)
		}
	}
	if g.shares = root.Duals.Positional.Shares(p.F); len(g.shares) == 0 {
		g.shares = slices.Clone(root.Duals.Whole.Factories)
	}
	for j := range p.N {
		g.shapes = append(g.shapes, g.shapeOf(j))
	}
	return g
}

// Fits reports whether a beam can search the problem: it is plain but for blocking, and time costs something.
func Fits(p *problem.Problem) bool {
	return p.KeepsApartFrom(problem.Plain, p.Blocking()) && (slices.Max(p.Holding) > 0 || p.HasDue)
}

// describe takes in the attributes. Times count from the first job that is ready.
func (g *Guide) describe(rate float64) {
	p := g.p
	g.origin, g.smallest = slices.Min(p.Ready), slices.Min(p.Size)
	for j := range p.N {
		g.jobs = append(g.jobs, attributes{
			ready: g.time(p.Ready[j] - g.origin), due: g.time(max(0, p.Due[j]-g.origin)),
			holding: float32(float64(p.Holding[j]) / rate), late: float32(float64(p.Late[j]) / rate), size: p.Size[j],
		})
	}
	for _, setup := range p.Setup {
		g.setups = append(g.setups, g.time(setup))
	}
}

func (g *Guide) time(units int64) float32 { return float32(float64(units) * g.scale) }

func (g *Guide) timesOf(job int) []float32 { return g.times[job*g.p.F:][:g.p.F] }

func (g *Guide) sharesAt(position int) []float32 {
	return g.shares[min(position*g.p.F, len(g.shares)-g.p.F):][:g.p.F]
}

func (g *Guide) shapeOf(job int) (s shape) {
	factories := float32(g.p.F)
	var excess, drift float32
	for f, time := range g.timesOf(job) {
		excess += (time - g.means[f]) / factories
	}
	for f, time := range g.timesOf(job) {
		off := time - g.means[f] - excess
		drift += off
		s.rough += off * off / factories
		s.jagged += drift * drift / (factories * factories)
		s.slope += drift / (2 * factories)
	}
	return s
}

// weigh writes what a unit of each factory's finish costs the jobs from a position on.
func (g *Guide) weigh(weights []float32, params *Parameters, position int, urgency float32) {
	factories, left := g.p.F, g.p.N-position
	param := params.at(factories, left)
	var sum float32
	for f := range weights {
		weight := 1 + float32(param[tilt]*(float32(2*f+1)/float32(factories)-1))
		switch f {
		case 0:
			weight *= param[first]
		case factories - 1:
			weight *= param[last]
		}
		weights[f] = max(weight, 0.01)
		sum += weights[f]
	}
	for f, share := range g.sharesAt(position) {
		weights[f] = urgency * (share + float32(param[even]*(weights[f]/sum-share)))
	}
}
