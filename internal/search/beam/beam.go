// Package beam builds plans by beam search: it appends a
// job at a time and keeps the most promising prefixes at each position.
//
// Iterating such a beam is due to Libralesso, Focke, Secardin and Jost,
// "Iterative beam search algorithms for the permutation flowshop". Here a prefix
// is ranked by Lagrangian multipliers (see Guide), prefixes over the same jobs
// are merged, and batches are part of the search.
package beam

import (
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/search/local"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// MaxBatch is the largest batch that a beam builds.
	MaxBatch = 24
	// MaxWidth keeps a node's number within its bits of the kernel's ids.
	MaxWidth = 1 << (29 - kernel.SlotBits)
	// refillEvery is the number of positions between looks for free slots.
	refillEvery = 4
	// settlings is the number of pricings that settle the queue at the start.
	settlings = 6
)

// Pass describes one run of a beam.
type Pass struct {
	Parameters *Parameters
	// Width caps the nodes kept at each step. The beam narrows as far as it must
	// to end within Effort, in the unit of the budget.
	Width  int
	Effort int64
	// Model is a plan whose first Keep batches stay. The others lend their sizes,
	// give or take a job.
	Model models.Plan
	Keep  int
	// Discount is the part of the delivery cost that the pass leaves out; it may be negative.
	Discount float32
}

// Beam is the workspace of one thread. Times in it are float32 and only rank
// prefixes; the caller costs the plan that comes out.
type Beam struct {
	p *problem.Problem
	// stride is the padded length of a front.
	stride int
	// hashKeys holds two random words for each job, to hash sets of jobs: one for
	// when it is in a closed batch, and one for the batch being filled.
	hashKeys []uint64

	guide      *Guide
	pass       Pass
	pacer      pacer
	batchSizes batchSizes
	prices     prices
	budget     *track.Budget
	level      kernel.Level
	slots      slots
	tree       tree
	candidates candidates
	// pools holds, by position, the prefixes that end with a whole batch there.
	pools []*layer
	spare []*layer
	// gains holds what the job in each slot adds to a node's value.
	gains   []float32
	weights []float32
	// urgency holds what a unit of delay costs the jobs from each position on.
	urgency []float32
	// leastEffort is what a position takes at a width of 1, once that is known.
	leastEffort int64

	// These serve jobs with attributes. expected is when the batch at hand is forecast to arrive.
	queue    queue
	offered  layer
	expected float32
}

// New returns a beam that follows a guide.
func New(guide *Guide) *Beam {
	p := guide.p
	b := &Beam{p: p, guide: guide, stride: kernel.Pad(p.F, kernel.FrontStep), hashKeys: make([]uint64, 2*p.N), pools: make([]*layer, p.N+1)}
	b.level.Factories, b.level.Guide, b.level.Blocking = p.F, make([]float32, 3*p.F), p.Blocking() != nil
	b.weights, b.urgency = make([]float32, p.F), make([]float32, p.N+1)
	for position := range b.urgency {
		b.urgency[position] = float32(p.N - position)
	}
	b.prices = prices{of: make([]float32, p.N), shares: make([]float32, p.F)}
	source := rand.NewPCG(0, 0)
	for i := range b.hashKeys {
		b.hashKeys[i] = source.Uint64()
	}
	return b
}

// NodeBytes is about the memory that each unit of width takes.
func NodeBytes(p *problem.Problem) int64 {
	layers, front := int64(2), int64(4*kernel.Pad(p.F, kernel.FrontStep))
	if size := int64(min(p.MaxBatch, MaxBatch)); size > 1 {
		layers = 6 + 3*size
	}
	return layers*(front+72)*3/2 + 12*treeSpan*2 + 80
}

// nodeSteps is about the effort of one node.
func (b *Beam) nodeSteps() int { return 50 + b.slots.count/kernel.Lanes*(4+b.p.F) }

// weightsAt is valid until its next call.
func (b *Beam) weightsAt(position int) []float32 {
	b.guide.weigh(b.weights, b.pass.Parameters, position, b.urgency[position])
	return b.weights
}

// Run returns the best plan of a pass. If the budget ends first, the jobs left keep their order in the model.
func (b *Beam) Run(pass Pass, budget *track.Budget) models.Plan {
	b.pass, b.budget = pass, budget
	b.batchSizes.follow(b.p, pass)
	prefix, began := pass.Model[:pass.Keep], budget.Spent()
	defer b.dropPools()
	for position := b.begin(prefix); position < b.p.N; position++ {
		pool := b.pools[position]
		if pool == nil {
			continue
		}
		b.pace(position)
		b.prepare(position)
		if !b.branch(pool, position) {
			return local.Complete(b.p, slices.Concat(prefix, b.tree.plan(pool.links[b.leader(position)])), pass.Model)
		}
		b.recycle(pool)
		b.pools[position] = nil
	}
	if pass.Width == 1 {
		b.leastEffort = (budget.Spent() - began) / int64(b.p.N)
	}
	last := b.pools[b.p.N]
	best := slices.Index(last.values, slices.Min(last.values))
	return append(slices.Clone(prefix), b.tree.plan(last.links[best])...)
}

// begin makes the prefix the only node, and returns its length in jobs.
func (b *Beam) begin(prefix models.Plan) int {
	front, placed, position := slices.Clone(b.p.Start), make([]bool, b.p.N), 0
	for _, jobs := range prefix {
		b.p.Step(front, front, jobs)
		for _, j := range jobs {
			placed[j] = true
			position++
		}
	}
	b.slots.reset(b, slices.DeleteFunc(b.p.Jobs(), func(j int) bool { return placed[j] }))
	b.tree.reset()
	b.prices.ranked = b.prices.ranked[:0]
	b.beginPacing(position)
	root := b.newLayer(1, false)
	clear(root.fronts)
	clear(root.open)
	for f, time := range front[:b.p.F] {
		root.fronts[f] = b.guide.time(time + b.p.Setup[f] - front[0] - b.p.Setup[0])
	}
	if b.guide.jobs != nil {
		root.clocks[0], root.loads[0] = float64(b.guide.time(front[0]+b.p.Setup[0]-b.guide.origin)), 0
		b.queue.enqueue(slices.Concat(b.pass.Model[len(prefix):]...), b.p.N)
		b.queue.observe(b.guide, b.pass.Model)
		b.aimQueue(root, 0, position)
		for range settlings {
			b.setPrices(position)
			b.prices.ranked = b.prices.ranked[:0]
		}
	}
	b.setPrices(position)
	root.values[0], root.hashes[0], root.links[0] = 0, 0, noLink
	b.pools[position] = root
	b.slots.refill(b, []*layer{root})
	return position
}

// prepare prepares the pool at a position for branching.
func (b *Beam) prepare(position int) {
	pool := b.pools[position]
	if pool.merged {
		b.thin(pool, position, b.pacer.width)
	}
	if b.slots.sinceRefill++; b.slots.sinceRefill >= refillEvery || b.p.MaxBatch > 1 {
		b.slots.refill(b, b.live(position))
	}
	// Slots stay taken while any node lacks their job. If the nodes differ so much
	// that too few are left, go on from the best alone.
	if b.slots.short(b.p.N-position, min(b.p.MaxBatch, MaxBatch)) {
		b.thin(pool, position, 1)
		b.pools[position] = nil
		b.dropPools()
		b.pools[position] = pool
		b.slots.refill(b, b.live(position))
	}
	if position >= b.prices.due {
		b.reprice(position)
	}
	if b.tree.full(b.pacer.width) {
		b.tree.compact(b.live(position))
	}
}

func (b *Beam) live(position int) []*layer {
	var layers []*layer
	for _, pool := range b.pools[position:min(len(b.pools), position+min(b.p.MaxBatch, MaxBatch))] {
		if pool != nil {
			layers = append(layers, pool)
		}
	}
	return layers
}

func (b *Beam) dropPools() {
	for position, pool := range b.pools {
		if pool != nil {
			b.recycle(pool)
			b.pools[position] = nil
		}
	}
}
