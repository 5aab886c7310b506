package certify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/flowbatch/flowbatch/verify/certificate/inference"
)

// settleSteps is the effort between looks at the budget.
const settleSteps = 100_000

// worker is one thread's workspace.
type worker struct {
	*tree
	rules inference.Rules
	tuner *tuner
	// candidates holds those that it has found, by level and part, and entries the nodes of the level at hand.
	candidates [][parts][]candidate
	entries    []entry
	steps      int64

	child, late inference.State
	batch       []int
	letters     []byte
	open        []opening
	// points holds those of the open candidates, and kept those of the nodes.
	points, kept []int64
}

// opening is a candidate that needs a node, or a node that dominates it.
type opening struct {
	index, point int
	key          float64
}

func (t *tree) newWorker() *worker {
	w := &worker{tree: t, rules: inference.Rules{Shop: t.Shop, Claim: t.claim}, candidates: make([][parts][]candidate, len(t.Jobs))}
	if t.tunes {
		w.tuner = t.newTuner()
	}
	return w
}

// spend reports whether the tree goes on.
func (w *worker) spend(steps int64) bool {
	if w.steps += steps; w.steps >= settleSteps {
		switch {
		case !w.budget.Spend(w.steps):
			w.giveUp(limitTime, nil)
		case w.options.Memory > 0 && w.bytes.Load() > w.options.Memory:
			w.giveUp(limitMemory, nil)
		}
		w.steps = 0
	}
	return !w.stopped.Load()
}

// cutSteps is about the effort of timing a batch and trying the bounds on it.
func (w *worker) cutSteps(left int) int64 {
	if w.tunes && !w.p.Base() {
		return int64(100 + 6*len(w.Setup)*(left+2))
	}
	return int64(60 + 10*len(w.Setup) + len(w.Jobs))
}

// closedSteps is the same for earliest starts.
func (w *worker) closedSteps(left int) int64 {
	if w.MaxBatch <= 2 {
		return int64(left*w.MaxBatch) * w.cutSteps(left)
	}
	return 2*w.cutSteps(left) + int64(4*left*len(w.Setup))
}

// follow sets child to the state of a candidate.
func (w *worker) follow(c *candidate) {
	w.batch = w.batch[:0]
	for i := range len(c.batch) {
		w.batch = append(w.batch, int(c.batch[i]))
	}
	w.Step(&c.parent.State, w.batch, &w.child)
	w.rules.Bound = c.parent.bound
}

// sift makes nodes of the candidates, all with the same jobs and family, that are neither closed nor dominated.
func (w *worker) sift(group []candidate) {
	w.open, w.points, w.kept = w.open[:0], w.points[:0], w.kept[:0]
	for i := range group {
		w.follow(&group[i])
		o := opening{index: i, point: len(w.points)}
		w.points = w.Point(w.points, &w.child, &w.child)
		for _, value := range w.points[o.point:] {
			o.key += float64(value)
		}
		w.open = append(w.open, o)
	}
	// A state seldom dominates one with a lower sum.
	slices.SortFunc(w.open, func(a, b opening) int { return cmp.Or(cmp.Compare(a.key, b.key), a.index-b.index) })
	size := len(w.Root.Clocks) + 1
	for _, o := range w.open {
		if !w.spend(int64(20 + 3*len(w.kept)/size)) {
			return
		}
		point := w.points[o.point:][:size]
		if inference.Dominated(point, w.kept) {
			continue
		}
		w.follow(&group[o.index])
		w.spend(w.closedSteps(len(w.Jobs) - w.child.Count))
		if !w.rules.Closed(&w.child, &w.late, true) && !inference.Dominated(w.Point(point[:0], &w.child, &w.late), w.kept) {
			w.adopt(&group[o.index])
		}
	}
}

// adopt makes a node of a candidate.
func (w *worker) adopt(c *candidate) {
	w.kept = w.Point(w.kept, &w.child, &w.child)
	n := &node{bound: c.parent.bound, start: c.parent.start}
	if n.CopyFrom(&w.child); w.options.Leads {
		n.way = &way{c.parent.way, c.batch}
	}
	e := entry{node: n, parent: c.parent.number, batch: c.batch}
	var own int64
	if w.tuner != nil {
		w.rules.Closed(&n.State, &w.late, false)
		s, start, steps := w.tuner.tune(&w.late, n.start, w.claim)
		if w.spend(steps); s.bound != nil {
			n.bound, n.start, e.own = s.bound, start, step{kind: s.kind, numbers: s.numbers}
			own = w.boundBytes(s)
		}
	}
	w.entries = append(w.entries, e)
	if !w.expand(n) {
		n.bound, n.start, own = nil, nil, 0
	}
	w.bytes.Add(w.nodeBytes(1) + 8*int64(len(e.own.numbers)) + own)
}

// expand adds the candidates that follow a node, and reports whether there are any.
func (w *worker) expand(n *node) (found bool) {
	left := len(w.Jobs) - n.Count
	w.rules.Bound = n.bound
	if w.rules.Closed(&n.State, &w.late, false) || !w.spend(w.closedSteps(left)) {
		return false
	}
	var count int64
	w.rules.Batches(&w.late, func(batch []int) bool {
		w.Step(&n.State, batch, &w.child)
		switch {
		case w.Total(&w.child) >= w.claim || (w.drops != nil && w.drops(&w.child)):
		case w.child.Count == len(w.Jobs) && w.Total(&w.child) >= w.asked:
			w.tracker.Offer(append(n.way.plan(), slices.Clone(batch)))
			w.giveUp("", errBetterPlan)
		case w.child.Count == len(w.Jobs):
			w.giveUp("", fmt.Errorf("%w: a plan costs %s", ErrRefuted, w.Cost(w.Total(&w.child))))
		default:
			w.letters = w.letters[:0]
			for _, j := range batch {
				w.letters = append(w.letters, byte(j))
			}
			list := &w.candidates[w.child.Count][partOf(w.child.Placed)]
			*list = append(*list, candidate{w.child.Placed, w.child.Family, n, string(w.letters)})
			if count++; count%1024 == 0 {
				w.bytes.Add(1024 * candidateBytes)
			}
		}
		return w.spend(w.cutSteps(left))
	})
	w.bytes.Add(count % 1024 * candidateBytes)
	return count > 0
}
