package mip

import "context"

// Solver is a MIP solver that is installed apart from flowbatch.
type Solver interface {
	// Traits says what the solver is and takes.
	Traits() Traits
	// Check returns an error with the install command if the solver is missing.
	Check() error
	// Solve runs until the context ends, and then answers with the best
	// solution so far. Such an answer is never Optimal or Infeasible.
	Solve(ctx context.Context, m *Model, settings Settings) (*Answer, error)
}

// Traits describe a solver. It ignores the [Settings] that it does not take.
type Traits struct {
	// Title is the solver's name as its makers write it.
	Title                              string
	TakesStart, TakesGap, TakesThreads bool
}

// Settings steer a solver. They assume that the best objective of any choice
// of the binary columns is a whole number.
type Settings struct {
	// Start, if not nil, holds a value for each column. Only the binary ones count.
	Start []float64
	// Gap lets the solver stop once objective - bound <= Gap x objective.
	Gap     float64
	Threads int
}

// Status is a solver's claim.
type Status int

// The claims, of which those from Feasible on come with a solution.
const (
	NoSolution Status = iota // stopped before the first integer solution
	Infeasible               // no solution exists
	Feasible                 // stopped early with a solution
	WithinGap                // no solution is better by more than the gap
	Optimal                  // no solution is better
)

// Answer is what a solver said. Nothing in it has been checked.
type Answer struct {
	Status    Status
	Objective float64
	// Values holds a value for each column when there is a solution.
	Values []float64
}

// Solved reports whether the answer has an integer solution.
func (a *Answer) Solved() bool { return a.Status >= Feasible }

// CutShort withdraws what only a finished search can claim. A solver that is
// stopped in its presolve can mistake that for the end of its search.
func (a *Answer) CutShort() {
	if a.Solved() {
		a.Status = Feasible
	} else {
		a.Status = NoSolution
	}
}
