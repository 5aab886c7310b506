// Package certify writes certificates, in a pass of its own once a run has its bound.
//
// It chooses multipliers, and lists the nodes that they leave open. Whether a node is open it
// asks of the checker's own rules, in package inference. Only on the base problem near 20 jobs,
// where a tree has millions of nodes, does it take them from the solver's subset program.
package certify

import (
	"errors"
	"fmt"
	"math"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify/certificate"
	"github.com/flowbatch/flowbatch/verify/certificate/inference"
)

// ErrRefuted means that some plan costs less than the bound to certify.
var ErrRefuted = errors.New("that bound is false")

// errBetterPlan ends a tree that has found a plan below its claim, but not below the bound that was asked for.
var errBetterPlan = errors.New("a better plan was found")

// Options steer Prove.
type Options struct {
	// Bound is the cost to certify that no plan is below.
	Bound models.Decimal
	// Leads lets the proof go on from there to the cost of the tracker's plan, which it may improve; see [Prover.Leads].
	Leads   bool
	Start   Start
	Threads int
	// Memory caps the bytes of the tables and the nodes.
	Memory int64
}

// Proof is a certificate's file, and the bound that it proves.
type Proof struct {
	File  []byte
	Bound models.Decimal
	// Limit names what kept the bound below the one asked for, if anything did.
	Limit string
}

// The limits that a proof can meet.
const (
	limitTime   = "the time or work limit"
	limitMemory = "the memory limit"
	limitSize   = "the size that the checker takes"
	limitRules  = "the bounds that a certificate can state"
)

// Prover writes certificates for one instance.
type Prover struct {
	*inference.Shop
	p *problem.Problem
	// tracker holds the best plan.
	tracker     *track.Tracker
	options     Options
	fingerprint string
	// root is the first state with its earliest starts.
	root inference.State
	// mean is the mean processing time.
	mean float64
	// room is the largest scale at which a bound is safe from overflow.
	room float64
	// start holds the root's multipliers, and usesFlows whether a flow or a surrogate bounds the nodes.
	start     *multipliers
	usesFlows bool
	best      Proof
	// proven is best's bound, asked the one asked for, and goal the one that it aims at, in the shop's units.
	proven, asked, goal int64
	// drops, which only tests set, is a pruning rule that the checker does not have.
	drops func(child *inference.State) bool
}

// New reads the instance as the checker will, and fails if the checker would.
func New(p *problem.Problem, t *track.Tracker) (_ *Prover, err error) {
	defer inference.Catch(&err)
	return &Prover{Shop: inference.NewShop(p.Instance), p: p, tracker: t, fingerprint: certificate.Fingerprint(p.Instance)}, nil
}

// Up to treeJobs a run's tree search raises its bound, and the certificate needs treeShare
// of the effort to follow it. A larger instance needs little more than its bounds worked out,
// of which the windows of the neighbours bound take the longest.
const treeJobs, treeShare, windowShare, leastShare = 50, 0.5, 0.25, 0.03

// A certificate that leads gets leadShare of the effort, for up to leadJobs.
const leadJobs, leadShare = 22, 0.92

// Leads reports whether the certificate's tree had best take the place of the
// run's own. It is then the same search, and about as quick, so running both would halve the reach.
func (c *Prover) Leads() bool { return c.p.Base() && c.p.MaxBatch > 2 && c.p.N <= leadJobs }

// Reserve returns how much of a run's effort to keep for Prove. proves tells whether the run may search a tree, and leads is as in Options.
func (c *Prover) Reserve(effort int64, proves, leads bool) int64 {
	if leads {
		return int64(leadShare * float64(effort))
	}
	most, n := int64(treeShare*float64(effort)), len(c.Jobs)
	if n == 0 || (proves && n <= treeJobs) {
		return most
	}
	bounds := 5 * c.surrogateSteps(n)
	if relax.NewPositional(c.p) != nil {
		bounds += 2 * c.priceSteps(n)
	}
	if c.MaxBatch == 1 && n <= inference.MaxNeighbourJobs {
		bounds += int64(windowShare * float64(effort))
	}
	return min(most, bounds+int64(leastShare*float64(effort)))
}

// Prove certifies as much of a bound as the budget allows. Even on a spent
// budget it returns a certificate. With [ErrRefuted] it returns that of a lower bound.
func (c *Prover) Prove(options Options, b *track.Budget) (_ Proof, err error) {
	defer inference.Catch(&err)
	goal, whole := options.Bound.Scaled(c.Places.Cost)
	if !whole {
		return Proof{}, fmt.Errorf("the bound %s has more decimal places than any cost", options.Bound)
	}
	c.options, c.asked, c.goal, c.best = options, goal, goal, Proof{}
	if options.Leads {
		c.aim()
	}
	if len(c.Jobs) == 0 {
		least := min(c.goal, c.Total(&c.Root))
		if c.keep(least, c.newFile(least, step{}, b)); least < c.goal {
			err = fmt.Errorf("%w: the fixed batches cost %s", ErrRefuted, c.Cost(least))
		}
		return c.best, err
	}
	c.measure()
	strongest, forTree := c.rootSteps(b)
	least := min(c.goal, max(c.Total(&c.Root), c.least(strongest)))
	c.keep(least, c.newFile(least, strongest, b))
	if c.best.Limit = limitRules; c.proven < c.goal && len(c.Jobs) <= inference.MaxTreeJobs {
		c.best.Limit = limitTime
		err = c.proveByTree(forTree, b)
		for errors.Is(err, errBetterPlan) {
			c.aim()
			err = c.proveByTree(forTree, b)
		}
	}
	if c.proven == c.goal {
		c.best.Limit = ""
	}
	return c.best, err
}

// aim sets the goal to the cost of the best plan.
func (c *Prover) aim() { c.goal, _ = c.p.UserCost(c.tracker.Cost()).Scaled(c.Places.Cost) }

// measure finds the root, and the sizes that steps and scales are measured by.
func (c *Prover) measure() {
	rules := inference.Rules{Shop: c.Shop, Claim: math.MaxInt64}
	rules.Closed(&c.Root, &c.root, false)
	var work, dates, rates float64
	for _, job := range c.Jobs {
		for _, time := range job.Times {
			work += float64(time)
		}
		dates, rates = max(dates, float64(job.Ready), float64(job.Due)), rates+float64(job.Holding+job.Late)
	}
	n := float64(len(c.Jobs))
	c.mean = max(work, 1) / n / float64(len(c.Setup))
	horizon := work + dates + float64(c.Road[0])
	for f, setup := range c.Setup {
		horizon += float64(n*float64(setup)) + float64(c.root.Clocks[f])
	}
	c.room = math.MaxInt64 / 16 / (float64(c.goal) + float64((1+rates+float64(c.Makespan))*horizon) + float64(n*float64(c.Delivery)))
}

// step is a line that states a bound. The zero value stands for none.
type step struct {
	kind    string
	numbers []int64
	bound   inference.Bound
}

// valued is a bound that can tell the highest claim that it reaches.
type valued interface {
	Least(state *inference.State) int64
}

// least returns the highest claim, up to the goal, that a step reaches at the root.
func (c *Prover) least(s step) int64 {
	if bound, is := s.bound.(valued); is {
		return min(c.goal, bound.Least(&c.root))
	}
	var reached int64
	for stride := int64(1) << 62; stride > 0 && s.bound != nil; stride /= 2 {
		if reached+stride <= c.goal && s.bound.Reaches(&c.root, reached+stride) {
			reached += stride
		}
	}
	return reached
}

func (c *Prover) newStep(kind string, state *inference.State, numbers []int64) step {
	return step{kind, numbers, c.NewBound(kind, state, numbers)}
}
