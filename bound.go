package flowbatch

import (
	"context"
	"slices"
	"time"

	"github.com/flowbatch/flowbatch/bounds"
	"github.com/flowbatch/flowbatch/models"
)

// BoundOptions steer [Bound].
type BoundOptions struct {
	// TimeLimit of 0 means DefaultTimeLimit. Most instances need far less.
	TimeLimit time.Duration
	// LP adds the LP relaxation of the position formulation, which needs the Clp library.
	LP bool
}

// Bounds are costs that no plan can beat.
type Bounds struct {
	// LB1 and LB2 are the paper's bounds, corrected.
	LB1 models.Decimal `json:"lb1"`
	LB2 models.Decimal `json:"lb2"`
	// Makespan bounds the time of the last delivery. It is nil without a makespan cost.
	Makespan *models.Decimal `json:"makespan,omitempty"`
	// OneFactory merges the factories into one, and takes every attribute.
	OneFactory models.Decimal `json:"one_factory"`
	// Lagrangian approaches the LP relaxation of the position formulation, and
	// is never below OneFactory.
	Lagrangian models.Decimal `json:"lagrangian"`
	// Neighbours adds the waiting between neighbouring jobs, and most often passes the
	// LP. It is nil unless every job ships alone, with 3 to 128 jobs in two or more factories.
	Neighbours *models.Decimal `json:"neighbours,omitempty"`
	// Tariff is the time-indexed bound, and is never below Lagrangian. It is nil unless there
	// are dates, own holding costs or plant rules, and at most 1000 jobs and 100 factories.
	Tariff *models.Decimal `json:"tariff,omitempty"`
	// LP is nil unless it was asked for and was solved in time.
	LP *models.Decimal `json:"lp,omitempty"`
	// Best is the largest of them.
	Best  models.Decimal `json:"-"`
	Notes []string       `json:"-"`
}

// NamedBound is one of the [Bounds], under its JSON key.
type NamedBound struct {
	Name  string
	Value models.Decimal
}

// List returns every bound that was computed. Later releases may add to it.
func (b *Bounds) List() []NamedBound {
	list := []NamedBound{{"lb1", b.LB1}, {"lb2", b.LB2}, {"one_factory", b.OneFactory}, {"lagrangian", b.Lagrangian}}
	add := func(name string, value *models.Decimal) {
		if value != nil {
			list = append(list, NamedBound{name, *value})
		}
	}
	add("makespan", b.Makespan)
	add("neighbours", b.Neighbours)
	add("tariff", b.Tariff)
	add("lp", b.LP)
	return list
}

// Bound returns every lower bound on an instance's cost. When the time or the
// context ends, the bounds are weaker and still true.
func Bound(ctx context.Context, in *models.Instance, options BoundOptions) (*Bounds, error) {
	r, err := newRun(ctx, in, Options{TimeLimit: options.TimeLimit})
	if err != nil {
		return nil, err
	}
	own := r.Budget
	if options.LP {
		own = own.Share(0.25)
	}
	b, list := &Bounds{}, bounds.For(in)
	for i, bound := range list {
		// The quick bounds come first, and leave nearly all of their part to the others.
		part := own
		if i < len(list)-1 {
			part = own.Share(0.3)
		}
		value, err := bound.Compute(r.Sharing(part), in)
		if err != nil {
			return nil, err
		}
		b.set(bound, value)
	}
	if options.LP {
		limited, cancel := context.WithDeadline(ctx, r.Began.Add(r.options.TimeLimit))
		defer cancel()
		if b.LP, b.Notes, err = lpBound(limited, r.Problem); err != nil {
			return nil, err
		}
	}
	for _, bound := range b.List() {
		if bound.Value.Cmp(b.Best) > 0 {
			b.Best = bound.Value
		}
	}
	return b, nil
}

func (b *Bounds) set(bound bounds.Bound, value models.Decimal) {
	switch bound.(type) {
	case bounds.LB1:
		b.LB1 = value
	case bounds.LB2:
		b.LB2 = value
	case bounds.Makespan:
		b.Makespan = &value
	case bounds.OneFactory:
		b.OneFactory = value
	case bounds.Lagrangian:
		b.Lagrangian = slices.MaxFunc([]models.Decimal{value, b.OneFactory}, models.Decimal.Cmp)
	case bounds.Neighbours:
		b.Neighbours = &value
	case bounds.TimeIndexed:
		b.Tariff = &value
	}
}
