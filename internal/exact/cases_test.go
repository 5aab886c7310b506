package exact

import (
	"context"
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/bounds"
	"github.com/flowbatch/flowbatch/internal/bounds/tariff"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

var effort = flag.Uint64("effort", 1, "multiplies the number of random instances")

func seeds(usual uint64) uint64 {
	if testing.Short() {
		return usual / 25
	}
	return usual * *effort
}

// awkward returns a tiny instance. Some get jobs that are twins but for one
// field, and some get times as large as an instance may have.
func awkward(seed uint64, maxJobs int) *models.Instance {
	in, rng := testkit.Tiny(seed, maxJobs, testkit.Mix(seed)...), rand.New(rand.NewPCG(seed, 2))
	switch rng.IntN(8) {
	case 0, 1:
		for j := 1; j < len(in.Jobs); j++ {
			own, twin := in.Jobs[j], in.Jobs[rng.IntN(j)]
			twin.Name = own.Name
			switch rng.IntN(8) {
			case 0:
				twin.Processing = own.Processing
			case 1:
				twin.Size = own.Size
			case 2:
				twin.Ready = own.Ready
			case 3:
				twin.HoldingCost = own.HoldingCost
			case 4:
				twin.Due = own.Due
			case 5:
				twin.LateCost = own.LateCost
			}
			in.Jobs[j] = twin
		}
	case 2:
		for range 60 {
			larger := doubled(in, rng)
			if larger.Validate() != nil {
				break
			}
			in = larger
		}
	}
	return in
}

// doubled adds noise too, or the common factor would be divided out again.
func doubled(in *models.Instance, rng *rand.Rand) *models.Instance {
	grow := func(d *models.Decimal) { *d = d.Add(*d).Add(models.Int(rng.Int64N(20) / 19)) }
	out := *in
	out.Factories, out.Jobs = slices.Clone(in.Factories), slices.Clone(in.Jobs)
	grow(&out.DeliveryCost)
	for f, factory := range in.Factories {
		out.Factories[f].Setup = factory.Setup.Add(factory.Setup)
	}
	for j := range out.Jobs {
		job := &out.Jobs[j]
		job.Processing, job.Ready = slices.Clone(job.Processing), job.Ready.Add(job.Ready)
		for f := range job.Processing {
			grow(&job.Processing[f])
		}
		if job.Due != nil {
			job.Due = new(job.Due.Add(*job.Due))
		}
	}
	return &out
}

// known is a problem with its optimum, in solver units.
type known struct {
	p    *problem.Problem
	root *bounds.Root
	// tariff is nil where a run would have none.
	tariff  *tariff.Tariff
	optimum int64
}

func prepare(in *models.Instance) known {
	k := known{p: testkit.Must(problem.New(in))}
	lagrangian := bounds.NewLagrangian(k.p)
	k.root = lagrangian.Start(steps(nil, 0))
	lagrangian.Improve(k.root, steps(nil, 0))
	if tariff.Suits(k.p) && k.p.N <= MaxJobs {
		k.tariff = tariff.Find(k.p, k.poorStart().Plan(), -1, steps(nil, 0), 1)
	}
	return k
}

func enumerated(in *models.Instance) known {
	k := prepare(in)
	k.optimum = k.p.Cost(testkit.Must(verify.Enumerate(in)).Plan)
	return k
}

func steps(t *track.Tracker, limit int64) *track.Budget {
	return track.NewBudget(context.Background(), t, time.Time{}, limit)
}

// poorStart holds the reverse of a good order.
func (k known) poorStart() *track.Tracker {
	order, t := slices.Clone(k.root.Order), track.New(k.p, 0, nil)
	slices.Reverse(order)
	t.Offer(k.p.Fill(order))
	return t
}

// closeStart believes in a plan that costs one unit above the optimum, so a rule
// that is one unit too eager loses every better plan. The tracker costs that
// plan by a price list that is then taken back.
func (k known) closeStart() *track.Tracker {
	priced, free := *k.p, make([]int64, k.p.N)
	t := track.New(&priced, 0, nil)
	priced.Delivery, priced.Holding, priced.Late = k.optimum+1, free, free
	t.Offer(models.Plan{k.p.Jobs()})
	priced = *k.p
	return t
}

func (k known) starts() []*track.Tracker { return []*track.Tracker{k.poorStart(), k.closeStart()} }

// proven reports whether a tracker holds a feasible optimal plan, and its proof.
func (k known) proven(t *track.Tracker) bool {
	schedule, err := verify.Schedule(k.p.Instance, t.Plan())
	return err == nil && schedule.Cost == k.p.UserCost(k.optimum) && t.Cost() == k.optimum && t.Bound() == k.optimum
}
