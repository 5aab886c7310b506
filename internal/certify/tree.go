package certify

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unique"

	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify/certificate"
	"github.com/flowbatch/flowbatch/verify/certificate/inference"
)

// node is a state that the certificate lists.
type node struct {
	inference.State
	number int
	bound  inference.Bound
	// start is where the ascents of its children begin.
	start *multipliers
	// way is nil unless the certificate leads.
	way *way
}

// way is the batches that lead to a node, the last first. Each has a byte for each job.
type way struct {
	before *way
	batch  string
}

func (w *way) plan() models.Plan {
	if w == nil {
		return nil
	}
	var jobs []int
	for _, job := range []byte(w.batch) {
		jobs = append(jobs, int(job))
	}
	return append(w.before.plan(), jobs)
}

// candidate is a batch after a node that no bound cuts at first sight.
type candidate struct {
	placed uint64
	family unique.Handle[string]
	parent *node
	// batch has a byte for each job.
	batch string
}

const candidateBytes = 40

// entry is a candidate that became a node, until its level is written.
type entry struct {
	node   *node
	parent int
	batch  string
	// own is the node's own bound, if it has one.
	own step
}

// tree lists the nodes for one claim, a level at a time: a level has the nodes with the same number of jobs placed.
type tree struct {
	*Prover
	claim  int64
	budget *track.Budget
	// tunes is set if nodes get multipliers of their own.
	tunes bool
	// bytes counts the memory in use.
	bytes atomic.Int64
	// limit is set, or else err, when the tree is given up.
	stop    sync.Once
	stopped atomic.Bool
	limit   string
	err     error
}

func (t *tree) giveUp(limit string, err error) {
	t.stop.Do(func() { t.limit, t.err = limit, err })
	t.stopped.Store(true)
}

// grow is a grower that has that bound at the root, and tunes one of its kind for each node.
func (c *Prover) grow(claim int64, first step, b *track.Budget) (limit string, err error) {
	t := &tree{Prover: c, claim: claim, budget: b, tunes: first.bound != nil}
	root := &node{State: c.Root, bound: first.bound, start: c.start}
	workers := make([]*worker, max(1, c.options.Threads))
	if b.Counted() {
		// Threads would race for the last of the budget, and a counted run must be repeatable.
		workers = workers[:1]
	}
	for i := range workers {
		workers[i] = t.newWorker()
	}
	t.together(workers[:1], func(w *worker) { w.expand(root) })
	out, held := c.newFile(claim, first, b), make([]int64, len(c.Jobs))
	for level := 1; level < len(c.Jobs) && !t.stopped.Load(); level++ {
		entries := t.build(workers, level)
		if held[level] = c.nodeBytes(len(entries)); !t.stopped.Load() && !t.list(entries, out) {
			t.giveUp(out.limit, nil)
		}
		if done := level - c.MaxBatch; done > 0 {
			t.bytes.Add(-held[done])
		}
	}
	if !t.stopped.Load() {
		c.keep(claim, out)
	}
	return t.limit, t.err
}

func (t *tree) together(workers []*worker, work func(*worker)) {
	var running sync.WaitGroup
	for _, w := range workers {
		running.Go(func() {
			var err error
			defer func() {
				if err != nil {
					t.giveUp("", err)
				}
			}()
			defer inference.Catch(&err)
			work(w)
			w.spend(settleSteps)
		})
	}
	running.Wait()
}

// build turns a level's candidates into nodes, a set of jobs at a time, and expands them.
func (t *tree) build(workers []*worker, level int) (entries []entry) {
	// Sorting all candidates at once would keep one thread from the clock for seconds.
	var taken atomic.Int64
	t.together(workers, func(w *worker) {
		for part := taken.Add(1) - 1; part < parts && !t.stopped.Load(); part = taken.Add(1) - 1 {
			var all []candidate
			for _, from := range workers {
				all, from.candidates[level][part] = append(all, from.candidates[level][part]...), nil
			}
			slices.SortFunc(all, compareCandidates)
			t.bytes.Add(-int64(len(all)) * candidateBytes)
			for len(all) > 0 && !t.stopped.Load() {
				same := 1
				for same < len(all) && all[same].placed == all[0].placed && all[same].family == all[0].family {
					same++
				}
				w.sift(all[:same])
				all = all[same:]
			}
		}
	})
	for _, w := range workers {
		entries, w.entries = append(entries, w.entries...), nil
	}
	return entries
}

// parts is the number of lists that a level's candidates are spread over, by their jobs.
const parts = 64

func partOf(placed uint64) uint64 { return placed * 0x9e3779b97f4a7c15 >> 58 }

// nodeBytes and boundBytes count as the checker does. Our own needs are much the same.
func (c *Prover) nodeBytes(nodes int) int64 { return certificate.Memory(nodes, len(c.Root.Clocks), 0) }

func (c *Prover) boundBytes(s step) int64 {
	return certificate.Memory(0, 0, len(s.numbers)+len(c.Jobs))
}

func compareCandidates(a, b candidate) int {
	switch {
	case a.placed != b.placed:
		return cmp.Compare(a.placed, b.placed)
	case a.family != b.family:
		return strings.Compare(a.family.Value(), b.family.Value())
	case a.parent != b.parent:
		return a.parent.number - b.parent.number
	}
	return strings.Compare(a.batch, b.batch)
}

// list numbers and writes a level's nodes, and reports whether the file goes on.
func (t *tree) list(entries []entry, out *file) bool {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(a.parent-b.parent, strings.Compare(a.batch, b.batch)) })
	var jobs []int64
	for _, e := range entries {
		jobs, e.node.number = jobs[:0], out.nodes
		for _, job := range []byte(e.batch) {
			jobs = append(jobs, int64(job)+1)
		}
		if out.node(e.parent, jobs...); out.limit != "" {
			return false
		}
		out.bound(e.own)
		t.bytes.Add(-8 * int64(len(e.own.numbers)))
	}
	return out.endLevel()
}
