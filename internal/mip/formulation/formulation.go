// Package formulation writes the scheduling problem as a MIP, in two ways, and
// translates between plans and the values of the binary columns.
// docs/formulations.md has the mathematics.
package formulation

import (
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
	var obstacles []string
	if p.HasWeights {
		obstacles = append(obstacles, "jobs' own holding costs")
	}
	if p.HasDue {
		obstacles = append(obstacles, "due dates")
	}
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
	m := &MIP{Kind: kind, p: p, units: units}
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
	withJob := append([]int{0}, indexes...)
	for j := range m.p.N {
		withJob[0] = j
		m.AddColumn(mip.Column{Name: mip.NewName("x", withJob...), Kind: mip.Binary})
	}
	m.slots = append(m.slots, s)
	return s
}

// grid is a block of continuous columns: for each of n places or batches, one
// for each of width factories, starting at factory from.
type grid struct{ first, from, width int }

func (g grid) at(item, factory int) int { return g.first + item*g.width + factory - g.from }

// addGrid adds a grid for the factories from up to, and without, end.
func (m *MIP) addGrid(stem string, from, end int) grid {
	g := grid{first: len(m.Columns), from: from, width: end - from}
	for item := range m.p.N {
		for f := from; f < end; f++ {
			m.AddColumn(mip.Column{Name: mip.NewName(stem, item, f)})
		}
	}
	return g
}

// Ceiling returns a value that no continuous column passes when it holds a plan's true times.
func (m *MIP) Ceiling() int64 {
	return m.p.Horizon() - slices.Min(m.p.Free) - min(0, slices.Min(m.p.Due))
}
