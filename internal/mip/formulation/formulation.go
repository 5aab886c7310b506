// Package formulation writes the scheduling problem as a MIP, in two ways, and
// translates between plans and the values of the binary columns.
// docs/formulations.md has the mathematics.
package formulation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/models"
)

// Kind is one of the two formulations.
type Kind string

// The formulations.
const (
	Position Kind = "position"
	Batch    Kind = "batch"
)

// Units are those of the objective.
type Units int

// A file for the user has the plan's cost as its objective. A solver that we
// run gets whole numbers, which suit its tolerances better.
const (
	UserUnits Units = iota
	SolverUnits
)

// MaxNonzeros limits a model to a file of some 300 MB, far past what any solver proves.
const MaxNonzeros = 20_000_000

// ErrTooLarge marks a model that is refused for its size.
var ErrTooLarge = errors.New("too large to be useful")

// Choose resolves the empty kind, with a note if it falls back to Batch, and
// refuses a kind that would not be exact.
func Choose(p *problem.Problem, kind Kind) (chosen Kind, notes []string, err error) {
	obstacles := positionObstacles(p)
	reason := "formulation position prices places in the order, not jobs, so it cannot hold " + strings.Join(obstacles, " or ")
	switch {
	case kind == Batch:
		return Batch, nil, nil
	case kind != Position && kind != "":
		return "", nil, fmt.Errorf("unknown formulation %q: use position or batch", kind)
	case len(obstacles) == 0:
		return Position, nil, nil
	case kind == Position:
		return "", nil, errors.New(reason + ": use formulation batch")
	}
	return Batch, []string{reason + ": using formulation batch"}, nil
}

// MIP is the model of one problem.
type MIP struct {
	mip.Model
	Kind Kind

	p     *problem.Problem
	units Units
	// slots lists every batch that a plan could use, in the order of the plan.
	slots []slot
	// rank is each job's place in a plausible order: the shortest first.
	rank []int
}

// slot is a possible batch, with its binary columns.
type slot struct {
	// first is the slot's number in Batch, and its first place in Position.
	first int
	// count is how many jobs it holds in Position.
	count int
	// used is the column that is 1 when the plan has this batch. The column
	// that puts job j in it is member(j).
	used int
}

func (s slot) member(job int) int { return s.used + 1 + job }

// family adds a set of constraints. It returns early when the context ends.
type family func(ctx context.Context)

// Build returns the model of a kind that [Choose] gave.
func Build(ctx context.Context, p *problem.Problem, kind Kind, units Units) (*MIP, error) {
	columns, nonzeros := size(p, kind)
	if nonzeros > MaxNonzeros {
		return nil, fmt.Errorf("formulation %s would have about %d columns and %d nonzeros for %d jobs in %d factories, which is %w (the limit is %d nonzeros)",
			kind, columns, nonzeros, p.N, p.F, ErrTooLarge, MaxNonzeros)
	}
	m := &MIP{Kind: kind, p: p, units: units, rank: rankByWork(p)}
	m.Reserve(int(nonzeros))
	m.AddColumn(mip.Column{Name: mip.NewName(MarkName), Kind: mip.Fixed, Lower: Mark(p, kind)})
	if offset := p.UserCost(0); units == UserUnits && offset.Sign() != 0 {
		m.AddColumn(mip.Column{Name: mip.NewName("one"), Kind: mip.Fixed, Lower: 1, Cost: offset})
	}
	families := m.positionFamilies
	if kind == Batch {
		families = m.batchFamilies
	}
	for _, add := range families() {
		add(ctx)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	m.Comment = m.describe()
	return m, nil
}

func rankByWork(p *problem.Problem) []int {
	work := make([]int64, p.N)
	for j := range work {
		work[j] = sumOfLargest(p.Times(j), p.F)
	}
	order, rank := p.Jobs(), make([]int, p.N)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(work[a], work[b]) })
	for place, j := range order {
		rank[j] = place
	}
	return rank
}

// size returns upper estimates, without building anything.
func size(p *problem.Problem, kind Kind) (columns, nonzeros int64) {
	if kind == Batch {
		return batchSize(p)
	}
	return positionSize(p)
}

// MarkName names the first column of every model, which is fixed at [Mark].
const MarkName = "mark"

// Mark returns a checksum of the problem's numbers and the formulation. It
// comes back in every solution file, with or without names, and tells which
// model was solved. It has six digits, the most that every solver prints.
func Mark(p *problem.Problem, kind Kind) int64 {
	sum := fnv.New64a()
	fmt.Fprintln(sum, kind, p.N, p.Processing, p.Setup, p.Free, p.Size, p.Ready, p.Holding, p.Due, p.Late,
		p.Capacity, p.Delivery, p.UserCost(0), p.UserCost(1))
	return 100_000 + int64(sum.Sum64()%900_000)
}

// price converts a cost in solver units to the objective's.
func (m *MIP) price(cost int64) models.Decimal {
	if m.units == SolverUnits {
		return models.Int(cost)
	}
	return m.p.UserCost(cost).Sub(m.p.UserCost(0))
}

// addSlot adds a slot's binary columns, named by the indexes.
func (m *MIP) addSlot(s slot, stem string, indexes ...int) slot {
	s.used = m.AddColumn(mip.Column{Name: mip.NewName(stem, indexes...), Kind: mip.Binary, Cost: m.price(m.p.Delivery)})
	const near = 2
	withJob := append([]int{0}, indexes...)
	for j := range m.p.N {
		withJob[0] = j
		m.AddColumn(mip.Column{Name: mip.NewName("x", withJob...), Kind: mip.Binary, Lazy: max(m.rank[j]-s.first, s.first-m.rank[j]) > near})
	}
	m.slots = append(m.slots, s)
	return s
}

// grid is a block of continuous columns, one for each place or batch from
// fromItem on, and each of width factories from fromFactory on.
type grid struct{ first, fromItem, fromFactory, width int }

func (g grid) at(item, factory int) int {
	return g.first + (item-g.fromItem)*g.width + factory - g.fromFactory
}

// addGrid adds a grid that reaches to the last item and factory.
func (m *MIP) addGrid(stem string, fromItem, fromFactory int) grid {
	g := grid{first: len(m.Columns), fromItem: fromItem, fromFactory: fromFactory, width: m.p.F - fromFactory}
	for item := fromItem; item < m.p.N; item++ {
		for f := fromFactory; f < m.p.F; f++ {
			m.AddColumn(mip.Column{Name: mip.NewName(stem, item, f)})
		}
	}
	return g
}

// addCell adds a grid's column to the row. A cell before the grid's start is 0.
func (m *MIP) addCell(factor int64, g grid, item, factory int) {
	if item >= g.fromItem && factory >= g.fromFactory {
		m.Add(factor, g.at(item, factory))
	}
}

// Ceiling returns a value that no continuous column passes when it holds a plan's true times.
func (m *MIP) Ceiling() int64 {
	return m.p.Horizon() - slices.Min(m.p.Free) - min(0, slices.Min(m.p.Due))
}
