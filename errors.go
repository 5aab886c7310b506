package flowbatch

import "errors"

// Errors that a caller can tell apart with errors.Is. Any other error means
// bad input or options.
var (
	// ErrSolver marks a MIP solver that is missing, failed, or made a false claim.
	ErrSolver = errors.New("solver")
	// ErrCheck marks a plan, solution or bound that did not pass its check.
	ErrCheck = errors.New("check failed")
)
