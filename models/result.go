package models

import "time"

// Status says whether a plan is proven best.
type Status string

// A plan is Optimal only when a lower bound equals its cost.
const (
	Optimal  Status = "optimal"
	Feasible Status = "feasible"
)

// Stopped says why a run ended.
type Stopped string

// The reasons for a run to end.
const (
	Proven      Stopped = "proven"      // the bound met the cost
	Finished    Stopped = "finished"    // the method had no more to do
	TimeLimit   Stopped = "time_limit"  // the time was used up
	WorkLimit   Stopped = "work_limit"  // the work was used up
	GapLimit    Stopped = "gap_limit"   // the gap fell to the one asked for
	Interrupted Stopped = "interrupted" // the context was cancelled
)

// Result is a verified schedule and what is known about its quality.
type Result struct {
	Schedule
	// Method names what produced the plan.
	Method  string
	Status  Status
	Stopped Stopped
	// LowerBound is a cost that no plan can beat.
	LowerBound Decimal
	Elapsed    time.Duration
	// History holds the best cost and bound over the run, oldest first.
	History []Progress
	// Solver is the MIP solver's own answer, or nil when none took part.
	Solver *SolverAnswer
	// Notes are remarks for the user, such as a change of formulation.
	Notes []string
}

// Gap returns (cost - lower bound) / cost, or 0 for a cost of 0.
func (r *Result) Gap() float64 { return Progress{Cost: r.Cost, LowerBound: r.LowerBound}.Gap() }

// SolverAnswer is what a MIP solver said, kept apart from flowbatch's own
// plans and bounds.
type SolverAnswer struct {
	Name        string `json:"name"`
	Formulation string `json:"formulation"`
	// Claim is the solver's word: "optimal", "feasible", or "none" without a plan.
	Claim string `json:"claim"`
	// Cost is the exact cost of the solver's plan, or nil without one.
	Cost *Decimal `json:"cost,omitempty"`
}

// Progress is the state of a run at one moment.
type Progress struct {
	Elapsed    time.Duration
	Cost       Decimal
	LowerBound Decimal
}

// Gap returns (cost - lower bound) / cost, or 0 for a cost of 0.
func (p Progress) Gap() float64 {
	if p.Cost.Sign() == 0 {
		return 0
	}
	return p.Cost.Sub(p.LowerBound).Float64() / p.Cost.Float64()
}
