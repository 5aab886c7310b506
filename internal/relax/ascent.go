package relax

import (
	"math"
	"math/bits"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
)

const lanes = kernel.Lanes

// Steps of the ascent, fitted to the paper's instances. Times are in mean
// processing times, so they suit any scale. Prices grow with the positions.
const (
	newestWeight                   = 0.25
	priceStride, stridePerPosition = 1, 0.04
	flowStride, lateStride         = 0.2, 0.02
)

// ascent is the state of a subgradient ascent on one rest. It works in float32,
// and only proposes multipliers: Evaluate turns them into a bound.
type ascent struct {
	rest      problem.Rest
	positions int
	// stride is the padded length of a factory's row in up and side.
	stride    int
	indexMask int32
	// keyScale spreads the costs of jobs over the range of the kernel's keys.
	keyScale float32
	// jobs holds each job's columns and then its negated, scaled price.
	jobs, front []float32
	// up and side hold the flow that leaves each cell for the previous position
	// and the previous factory, a row for each factory.
	up, side []float32
	weights  []float32
	// keys holds the cheapest jobs of each arc, as the kernel leaves them.
	keys []int32
	// toGo and choice hold the shortest path from each position, and its first batch size.
	toGo   []float32
	choice []int
	// use, started and covered are running averages over the paths: of how often
	// a job is taken, and of the time of the batches that start at and cover a cell.
	use, started, covered []float32
	load, length          []float32
	// lateFlow holds the flow that enters each position for its late cost, and due the running average of
	// its due date.
	lateFlow, due []float32
	expected      waiting
	rounds        int
}

// Begin prepares an ascent on a rest, which must not change until the next Begin.
func (g *Positional) Begin(rest problem.Rest) {
	r, factories := len(rest.Jobs), g.p.F
	sizes := min(r, g.p.MaxBatch)
	g.rest, g.positions, g.rounds = rest, r, 0
	g.stride = kernel.Pad(r, lanes) + sizes
	g.indexMask = 1<<bits.Len(uint(r)) - 1
	g.keyScale = 1 << 29 / g.priceLimit(r)
	g.jobs = kernel.Resize(g.jobs, r*(g.columns+1))
	for i, j := range rest.Jobs {
		if copy(g.jobs[i*(g.columns+1):], g.times[j*factories:][:factories]); g.late > 0 {
			g.jobs[i*(g.columns+1)+factories] = max(0, g.dues[j]-float32(float64(rest.Front[0])/g.mean)) - g.expected.delay
		}
	}
	if g.late > 0 {
		g.lateFlow, g.due = make([]float32, g.stride), make([]float32, r)
	}
	g.front = kernel.Resize(g.front, factories)
	for f, free := range rest.Front {
		g.front[f] = float32(float64(free-rest.Front[0]) / g.mean)
	}
	g.up, g.side = kernel.Resize(g.up, factories*g.stride), kernel.Resize(g.side, factories*g.stride)
	g.weights, g.keys = kernel.Resize(g.weights, g.columns*lanes), kernel.Resize(g.keys, kernel.Pad(r, lanes)*sizes*(sizes+1)/2)
	g.toGo, g.choice = kernel.Resize(g.toGo, r+1), kernel.Resize(g.choice, r)
	g.use, g.started, g.covered = kernel.Resize(g.use, r), kernel.Resize(g.started, r*factories), kernel.Resize(g.covered, r*factories)
	g.load, g.length = kernel.Resize(g.load, factories), kernel.Resize(g.length, factories)
	for _, values := range [...][]float32{g.up, g.side, g.use, g.started, g.covered} {
		clear(values)
	}
}

// Estimate solves the relaxation for m, which holds exactly the rest's positions,
// and returns about the bound on the rest's cost that Evaluate would give.
func (g *Positional) Estimate(m *Multipliers) float64 {
	g.route(m)
	var value float64
	for i, j := range g.rest.Jobs {
		g.jobs[i*(g.columns+1)+g.columns] = -m.Prices[j] * g.keyScale
		value += float64(m.Prices[j])
	}
	g.rankJobs()
	value += float64(g.shortestPath())
	for f := 1; g.expected.split > 0 && f < g.p.F; f++ {
		for q, side := range g.side[f*g.stride:][:g.positions] {
			value += float64(g.expected.split * side * (1 - m.Sideways[q*g.p.F+f]))
		}
	}
	for f, free := range g.front {
		value += float64(g.up[f*g.stride] * free)
	}
	return float64(value*g.mean*float64(g.weight)) + float64(float64(int64(g.positions)*g.rest.Front[0])*float64(g.weight-g.late))
}

// route sends the flow from the last position to the first.
func (g *Positional) route(m *Multipliers) {
	factories, stride, up, side := g.p.F, g.stride, g.up, g.side
	for q := g.positions - 1; q >= 0; q-- {
		shares, carried := m.Sideways[q*factories:][:factories], float32(1)
		if g.late > 0 {
			g.lateFlow[q] = g.lateShare() * m.Late[q]
			carried += g.lateFlow[q] - g.lateShare()
		}
		for f := factories - 1; f > 0; f-- {
			at := f*stride + q
			flow := up[at+1] + carried
			carried = float32(flow * shares[f])
			up[at], side[at] = flow-carried, carried
		}
		up[q] = up[q+1] + carried
	}
}

// firstKey locates the cheapest job of the arc that puts size jobs at a position.
// The others follow at intervals of lanes.
func (g *Positional) firstKey(position, size int) int {
	return kernel.Pad(g.positions, lanes)*size*(size-1)/2 + position/lanes*lanes*size + position%lanes
}

func (g *Positional) rankJobs() {
	for first := 0; first < g.positions; first += lanes {
		for size := 1; size <= min(g.p.MaxBatch, g.positions-first); size++ {
			g.weigh(first, size)
			kernel.Cheapest(g.weights, g.jobs, g.indexMask, g.keys[g.firstKey(first, size):][:size*lanes])
		}
	}
}

// weigh grows the weights of a vector of arcs from size-1 jobs to size.
func (g *Positional) weigh(first, size int) {
	scale, count := g.keyScale, min(lanes, g.positions-first)
	// Past the last position the flow is 0.
	weights := g.weights[:g.p.F*lanes]
	if size == 1 {
		clear(weights)
		kernel.AddRows(weights, g.up[first:], g.stride, scale)
	}
	kernel.AddRows(weights, g.side[first+size-1:], g.stride, scale)
	if g.late > 0 {
		// A batch's jobs are delivered together, so each is credited its due date at the mean flow of the positions.
		weights := g.weights[g.p.F*lanes:][:lanes]
		clear(weights)
		for lane := range count {
			for _, flow := range g.lateFlow[first+lane:][:size] {
				weights[lane] -= float32(flow*scale) / float32(size)
			}
		}
	}
}

func (g *Positional) shortestPath() float32 {
	g.toGo[g.positions] = 0
	padded, unit := kernel.Pad(g.positions, lanes), 1/g.keyScale
	for position := g.positions - 1; position >= 0; position-- {
		best, block, lane := float32(math.MaxFloat32), position&^(lanes-1), position&(lanes-1)
		// This follows firstKey from one size to the next.
		for size, before := 1, 0; size <= min(g.p.MaxBatch, g.positions-position); size, before = size+1, before+padded*size {
			var sum int64
			keys := g.keys[before+block*size:][:size*lanes]
			for at := lane; at < len(keys); at += lanes {
				sum += int64(keys[at] &^ g.indexMask)
			}
			if cost := float32(float32(sum)*unit) + g.toGo[position+size]; cost < best {
				best, g.choice[position] = cost, size
			}
		}
		g.toGo[position] = best + g.batchCost(position)
	}
	return g.toGo[0]
}

// batchCost is what any batch at a position costs, whatever its jobs.
func (g *Positional) batchCost(position int) float32 {
	cost := g.delivery
	if g.p.HasSetups {
		for f, setup := range g.setups {
			cost += float32(setup * g.up[f*g.stride+position])
		}
	}
	return cost
}

// Step moves m along the running average of the subgradients, after an
// Estimate for it. A step of 1 suits the start of an ascent.
func (g *Positional) Step(m *Multipliers, priceStep, flowStep float32) {
	newest := float32(newestWeight)
	if g.rounds++; g.rounds == 1 {
		newest = 1
	}
	g.average(newest)
	limit := g.priceLimit(g.positions)
	priceStep *= priceStride + float32(stridePerPosition*float32(g.positions))
	for i, j := range g.rest.Jobs {
		m.Prices[j] = clamp(m.Prices[j]+float32(priceStep*(1-g.use[i])), -limit, limit)
	}
	// A share moves towards the longer of its two ways, and length follows the
	// expected length of the way from each cell to the front.
	factories, length, step := g.p.F, g.length, flowStep*flowStride
	copy(length, g.front)
	for q := range g.positions {
		shares := m.Sideways[q*factories:][:factories]
		started, covered := g.started[q*factories:][:factories], g.covered[q*factories:][:factories]
		length[0] += started[0]
		previous := length[0]
		for f := 1; f < factories; f++ {
			upward := length[f] + started[f]
			lead := previous + covered[f] - upward
			previous = upward + float32(shares[f]*(lead+float32(g.expected.split*(1-shares[f]))))
			lead += float32(g.expected.split * (1 - 2*shares[f]))
			length[f] = previous
			at := f*g.stride + q
			shares[f] = clamp(shares[f]+float32(step/(g.up[at]+g.side[at]+1)*lead), 0, 1)
		}
		if g.late > 0 {
			m.Late[q] = clamp(m.Late[q]+float32(flowStep*lateStride*(previous-g.due[q])), 0, 1)
		}
	}
}

// average mixes the shortest path into the running averages.
func (g *Positional) average(newest float32) {
	factories, kept, load := g.p.F, 1-newest, g.load
	for i := range g.use {
		g.use[i] = fade(g.use[i], kept)
	}
	for position := 0; position < g.positions; position += g.choice[position] {
		size := g.choice[position]
		clear(load)
		var due float32
		for at, rank := g.firstKey(position, size), 0; rank < size; at, rank = at+lanes, rank+1 {
			i := int(g.keys[at] & g.indexMask)
			g.use[i] += newest
			for f, time := range g.jobs[i*(g.columns+1):][:len(load)] {
				load[f] += float32(newest * time)
			}
			due += g.jobs[i*(g.columns+1)+factories]
		}
		for q := position; g.late > 0 && q < position+size; q++ {
			g.due[q] = fade(g.due[q], kept) + newest*due/float32(size)
		}
		started, covered := g.started[position*factories:][:size*factories], g.covered[position*factories:][:size*factories]
		for f, time := range load {
			started[f] = fade(started[f], kept) + time + float32(newest*g.setups[f])
			covered[f] = fade(covered[f], kept) + time
			for at := f + factories; at < len(started); at += factories {
				started[at], covered[at] = fade(started[at], kept), fade(covered[at], kept)+time
			}
		}
	}
}

// fade shrinks an average. The tiny addend keeps it from the slow subnormal numbers.
func fade(average, kept float32) float32 { return float32(average*kept) + 1e-20 }

// clamp is quicker than the built-in min and max, which care for NaN.
func clamp(x, low, high float32) float32 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}
