package flowbatch

import (
	"fmt"
	"math"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// The values of models.SolverAnswer.Claim.
const (
	claimOptimal  = "optimal"
	claimFeasible = "feasible"
	claimNone     = "none"
)

// A solver's objective, in solver units, may miss a plan's cost by noise and
// still back a proof. Past noise + blunder x the cost, the solver has failed.
const (
	noise   = 0.25
	blunder = 1e-4
)

// question is what a solver was asked.
type question struct {
	m        *formulation.MIP
	title    string
	settings mip.Settings
}

// judge holds an answer against the plan and bound that we know, and passes to
// the tracker what stands. The error is for a claim that is false.
func (r *run) judge(q question, answer *mip.Answer) error {
	switch answer.Status {
	case mip.Infeasible:
		return fmt.Errorf("%s called the model infeasible, but every instance has a plan%s", q.title, r.likelyCause(q))
	case mip.NoSolution:
		r.stopped = models.TimeLimit
		r.note("%s was stopped before it gave a plan: the plan is flowbatch's own", q.title)
		return nil
	}
	plan, err := q.m.Plan(answer.Values)
	if err != nil {
		return fmt.Errorf("the solution from %s is no plan: %w%s", q.title, err, r.likelyCause(q))
	}
	schedule, err := verify.Schedule(r.p.Instance, plan)
	if err != nil {
		return fmt.Errorf("the solution from %s: %w", q.title, err)
	}
	cost, known := r.p.Cost(plan), r.tracker.Cost()
	if err := r.contradict(q, answer, cost); err != nil {
		return fmt.Errorf("%w%s", err, r.likelyCause(q))
	}
	improved := r.tracker.Offer(plan)

	r.solver.Claim, r.solver.Cost = claimFeasible, &schedule.Cost
	switch answer.Status {
	case mip.Optimal:
		r.solver.Claim, r.stopped = claimOptimal, models.Finished
		r.acceptBound(q, answer, cost)
	case mip.WithinGap:
		r.stopped = models.GapLimit
		r.acceptBound(q, answer, cost)
	default:
		r.stopped = models.TimeLimit
	}
	switch {
	case !improved && q.settings.Start != nil:
		r.note("%s started from flowbatch's own plan and found no better one", q.title)
		if answer.Status == mip.Feasible && cost == known {
			r.solver.Claim, r.solver.Cost = claimNone, nil
		}
	case cost > known:
		r.note("the best plan from %s costs %s: the plan is flowbatch's own", q.title, schedule.Cost)
	}
	return nil
}

// claimedBound returns the cost that no plan is below, if an answer that is
// Optimal or WithinGap is true. The cost is that of the answer's plan.
func claimedBound(q question, answer *mip.Answer, cost int64) int64 {
	if answer.Status == mip.Optimal {
		return cost
	}
	// Short of the optimum, a solver may leave slack in the times, and measures its gap from there.
	return min(cost, int64(math.Ceil(answer.Objective*(1-q.settings.Gap)-noise)))
}

func (r *run) contradict(q question, answer *mip.Answer, cost int64) error {
	margin := noise + blunder*float64(cost)
	stated := r.p.UserCost(0).Float64() + answer.Objective*r.p.UserCost(1).Sub(r.p.UserCost(0)).Float64()
	switch {
	case answer.Status != mip.Feasible && claimedBound(q, answer, cost) > r.tracker.Cost():
		return fmt.Errorf("%s claims that no plan costs less than %s, but one costs %s",
			q.title, r.p.UserCost(claimedBound(q, answer, cost)), r.p.UserCost(r.tracker.Cost()))
	case !(answer.Objective >= float64(r.tracker.Bound())-margin):
		return fmt.Errorf("%s claims a cost of %.10g, but no plan costs less than %s", q.title, stated, r.p.UserCost(r.tracker.Bound()))
	case answer.Status == mip.Optimal && math.Abs(answer.Objective-float64(cost)) > margin:
		return fmt.Errorf("%s claims an optimum of %.10g, but its own plan costs %s", q.title, stated, r.p.UserCost(cost))
	}
	return nil
}

// acceptBound lets a finished search prove its bound, unless the solver's
// arithmetic is too coarse for that.
func (r *run) acceptBound(q question, answer *mip.Answer, cost int64) {
	doubt := q.m.Hazard(cost)
	if doubt == "" && answer.Objective < float64(cost)-noise {
		doubt = "its objective is not quite its plan's cost"
	}
	switch bound := claimedBound(q, answer, cost); {
	case doubt == "":
		r.tracker.Raise(bound)
	case bound > r.tracker.Bound():
		r.stopped = models.Finished
		r.note("%s claims that no plan costs less than %s, which is not taken as proof: %s", q.title, r.p.UserCost(bound), doubt)
	}
}

func (r *run) likelyCause(q question) string {
	if hazard := q.m.Hazard(r.tracker.Cost()); hazard != "" {
		return " (" + hazard + ": use coarser units, or method exact)"
	}
	return ""
}
