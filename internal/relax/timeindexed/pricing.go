package timeindexed

import (
	"cmp"
	"math"
	"slices"
)

// A window of more than widest points is checked in parts, each with slopes of its own.
const widest = 40

// pricer is exact pricing. It lowers the jobs' prices until no batch, at any timing, has a negative reduced cost.
//
// It grows batches a job at a time, those that are long for their size first. In a larger batch, the batch so far
// can be taken to run last in each stay, and each further job pays at least for running
// ahead of that. With its cost, less its price, that is the job's addition. Only a
// smallest batch that is too cheap must be found, and in that every addition is negative:
// otherwise it would be too cheap without the job. Lower prices only raise additions, so
// what has been ruled out stays so.
type pricer struct {
	*model
	*vehicle
	prices []float64
	meter  *meter
	// rough rules out batches, and fine has the last word.
	rough, fine *timer
	batch       []int
	// levels holds the state for the batch's first job, for its first two, and so on.
	levels []*level
	ahead  []stay
	// tails holds each job's time after each stage, in points, and bulks the root of its time there x (tail + half that time).
	tails, bulks [][]float64
	// The next four are scratch. paid holds what the batch pays at each stage and point.
	paid  [][]float64
	path  []float64
	tilt  tilt
	items []item

	pairs stride
	pace  pace
	// discount is nil if the prices must stay as high as they can. pairSteps counts the effort on batches of two jobs or more.
	discount  *discount
	pairSteps int64
	// uses counts the additions that each job took part in.
	uses []float64
}

// level is a batch while the larger ones that begin with it are checked. Its
// slices of values hold one for each point, and are good within the window.
type level struct {
	// The window is that of delivery, and no stage's reference point is before earliest.
	window
	earliest int
	// room and more are the size and the number of jobs that can still join.
	room int64
	more int
	// slopes holds the batch's slope at each stage, and steepness that of a further job for each point of its time.
	slopes, steepness []float64
	// base is the batch's reduced cost, less its credit for running early.
	base []float64
	// additions holds each candidate's, pushes its charge for pushing the batch, and crowding
	// that for pushing other candidates. Any set of them has credit taken off again.
	candidates       []int
	additions        [][]float64
	pushes, crowding []float64
	credit           float64
	// gains holds the least that the candidates after the one at hand can add.
	gains []knapsack
	// hope is the least reduced cost with any further jobs.
	hope []float64
}

func newPricer(prices []float64, rough, fine *table, m *meter) *pricer {
	stages := len(rough.stages)
	a := &pricer{
		model: rough.model, vehicle: newVehicle(rough.model), prices: prices, meter: m,
		rough: newTimer(rough, m), fine: newTimer(fine, m), ahead: make([]stay, stages),
		tails: rows(rough.p.N, stages), paid: rows(stages, rough.last+1), path: make([]float64, rough.last+1),
		bulks: rows(rough.p.N, stages), tilt: tilt{slopes: make([]float64, stages)},
		uses: make([]float64, rough.p.N),
	}
	for j, tails := range a.tails {
		for s := stages - 2; s >= 0; s-- {
			tails[s] = tails[s+1] + float64(a.jobs[j].times[s+1]*rough.scale)
		}
		for s, time := range a.jobs[j].times {
			time *= rough.scale
			a.bulks[j][s] = math.Sqrt(time * (tails[s] + time/2))
		}
	}
	return a
}

// stride picks every so-many-th number.
type stride struct{ first, step int }

func (s stride) picks(number int) bool { return number%s.step == s.first }

// run checks the batches of some first jobs and, of those with more jobs, some first pairs. It
// takes the first jobs in mixed order, so that its pace so far shows the pace to come.
func (a *pricer) run(firsts, pairs stride) {
	order, lengths := a.p.Jobs(), make([]float64, a.p.N)
	for j, job := range a.jobs {
		// Small jobs come early, so that few branches can fill up with them. A late ready time narrows the window.
		lengths[j] = (job.soonest-job.ready)*math.Sqrt(a.smallness(j)) + float64(0.02*job.ready)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Or(a.p.Group(i)-a.p.Group(j), cmp.Compare(lengths[j], lengths[i])) })
	own := slices.DeleteFunc(a.p.Jobs(), func(at int) bool { return !firsts.picks(at) })
	scatter := func(at int) uint64 { return uint64(at/firsts.step+1) * 0x9e3779b97f4a7c15 }
	slices.SortFunc(own, func(i, j int) int { return cmp.Compare(scatter(i), scatter(j)) })
	later := func(at int) []int {
		rest := order[at+1:]
		if other := slices.IndexFunc(rest, func(j int) bool { return a.p.Group(j) != a.p.Group(order[at]) }); other >= 0 {
			return rest[:other]
		}
		return rest
	}
	// A first job's work grows with the number that can follow it, and with the room that it leaves.
	work := func(at int) int {
		return 1 + int(float64(len(later(at))*len(later(at)))*a.smallness(order[at]))
	}
	total := 0
	for _, at := range own {
		total += work(at)
	}
	a.pairs = pairs
	a.pace.begin(a.meter.budget, total)
	for _, at := range own {
		if a.visit(order[at], later(at), window{0, a.rough.last}, 0); a.meter.stopped {
			return
		}
		a.pace.left -= work(at)
	}
}

// visit adds a job to the batch, and checks that and all that later jobs make of it, within a window.
func (a *pricer) visit(job int, later []int, w window, earliest int) {
	depth := len(a.batch)
	if len(a.levels) == depth {
		points := a.rough.last + 1
		a.levels = append(a.levels, &level{
			slopes: make([]float64, len(a.stages)), steepness: make([]float64, len(a.stages)),
			base: make([]float64, points), gains: make([]knapsack, points), hope: make([]float64, points),
		})
	}
	if depth == 1 {
		if !a.pairs.picks(a.batch[0] + job) {
			return
		}
		defer func(before int64) { a.pairSteps += a.meter.total - before }(a.meter.total)
	}
	if depth <= 2 && a.discount != nil && a.pace.behind() && !a.discount.hurry(a.prices, a.uses) {
		a.meter.stopped = true
	}
	a.batch = append(a.batch, job)
	defer func() { a.batch = a.batch[:depth] }()
	if a.rough.time(a.batch, a.prices, window{earliest, w.last}, false) == nil || a.meter.stopped {
		return
	}
	l := a.levels[depth]
	l.window, l.earliest = window{max(w.first, a.rough.first), w.last}, a.rough.first
	if cheap := l.negative(a.rough.reduced); !cheap.empty() {
		a.correct(a.fine.around(float64(l.earliest)/a.rough.scale, float64(cheap.last)/a.rough.scale, 1))
	}
	if l.more = a.p.MaxBatch - depth - 1; l.more == 0 || len(later) == 0 {
		return
	}
	var parent *level
	if l.room = a.capacity - a.sizes[job]; depth > 0 {
		parent = a.levels[depth-1]
		l.room = parent.room - a.sizes[job]
	}
	if a.narrow(l, parent) {
		a.shortlist(l, parent, later)
		a.crowd(l)
		a.branch(l)
	}
}

// correct shares out what the batch is too cheap by within a window of the fine table, if it is.
func (a *pricer) correct(w window) {
	if reduced, _ := a.fine.best(a.batch, a.prices, w); reduced < 0 {
		for _, j := range a.batch {
			a.prices[j] += reduced / float64(len(a.batch))
		}
	}
}

// shortlist keeps the jobs that fit the batch just timed and can lower its reduced cost.
// They are the last of the parent's candidates, if there is a parent.
func (a *pricer) shortlist(l, parent *level, jobs []int) {
	l.candidates, l.pushes, a.tilt.floor = l.candidates[:0], l.pushes[:0], a.floor(l, &a.lengths)
	for at, j := range jobs {
		if a.sizes[j] > l.room {
			continue
		}
		push := dot(l.slopes, a.tails[j])
		if parent != nil {
			known := len(parent.candidates) - len(jobs) + at
			if a.promising(l, j, parent.additions[known], push+parent.crowding[known]-parent.credit, parent.gains).empty() {
				continue
			}
		}
		if len(l.additions) == len(l.candidates) {
			l.additions = append(l.additions, make([]float64, a.rough.last+1))
		}
		a.uses[j]++
		for _, member := range a.batch {
			a.uses[member]++
		}
		if additions := l.additions[len(l.candidates)]; a.addition(l, j, additions) && !l.negative(additions).empty() {
			l.candidates, l.pushes = append(l.candidates, j), append(l.pushes, push)
		}
	}
}

// promising returns the window in which a job, with others, may make the batch too cheap.
func (a *pricer) promising(l *level, job int, additions []float64, push float64, gains []knapsack) window {
	w, free := l.negative(additions), a.slots(l.room-a.sizes[job])
	for i := w.first; i <= w.last; i++ {
		l.hope[i] = l.base[i] + additions[i] + push + gains[i][free]
	}
	a.meter.spend(30 + 3*(l.last-l.first))
	return w.negative(l.hope)
}

// addition writes a job's addition to the batch just timed. It reports false if the two cannot be delivered in the window.
func (a *pricer) addition(l *level, j int, additions []float64) bool {
	t, job, stages := a.rough, &a.jobs[j], len(a.stages)
	var later float64
	for s := stages - 1; s >= 0; s-- {
		a.ahead[s].to = t.stay[s].from + later
		later += job.times[s]
		a.ahead[s].from = t.stay[s].from + later
	}
	delivered := max(t.soonest-job.times[0], job.ready+t.stay[0].to) + later
	delivered = max(delivered, float64(l.earliest)/t.scale+later-job.times[0])
	// Further mates push the job's part of the first stay ahead, even of its own ready time.
	first, _ := t.locate(max(a.firstStart-a.stages[0].setup+a.ahead[0].from, delivered-a.most(&a.loads, l.more-1, l.room-a.sizes[j])))
	soonest, _ := t.locate(delivered)
	if soonest = max(soonest, first); soonest > l.last {
		return false
	}
	var total float64
	for s, time := range job.times {
		a.tilt.slopes[s] = float64(l.steepness[s] * time * t.scale)
		total += a.tilt.slopes[s]
	}
	t.chain(a.ahead, first, 0, l.last, t.least, &a.tilt)
	a.meter.spend(60*stages + (l.last-first)*(2*stages+3))
	paid, least, costs, price := t.least[stages-1], math.Inf(1), t.costs[j], a.prices[j]
	for i := first; i <= l.last; i++ {
		if paid[i] < least {
			least = paid[i]
		}
		additions[i] = least + costs[i] - price - float64(total*float64(i))
	}
	for i := l.first; i < soonest; i++ {
		additions[i] = math.Inf(1)
	}
	return true
}

// branch visits each candidate that, with those after it, may make the batch too cheap.
func (a *pricer) branch(l *level) {
	clear(l.gains[l.first : l.last+1])
	free := a.slots(l.room)
	for at := len(l.candidates) - 1; at >= 0 && !a.meter.stopped; at-- {
		j, additions, push := l.candidates[at], l.additions[at], l.pushes[at]+l.crowding[at]
		w := a.promising(l, j, additions, push-l.credit, l.gains)
		earliest := min(a.rough.last, l.earliest+int(min(a.tails[j][0], mostPoints)))
		for l.more > 1 && w.last-w.first > widest {
			a.visit(j, l.candidates[at+1:], window{w.first, w.first + widest*2/3}, earliest)
			w.first += widest * 2 / 3
		}
		if !w.empty() {
			a.visit(j, l.candidates[at+1:], w, earliest)
		}
		slots := a.slots(a.sizes[j])
		for i := l.first; i <= l.last; i++ {
			if gain := additions[i] + push; gain < 0 {
				l.gains[i].add(gain, slots, free)
			}
		}
		a.meter.spend((l.last - l.first) * (1 + free/2))
	}
}
