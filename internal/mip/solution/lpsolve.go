package solution

import (
	"errors"
	"strings"

	"github.com/flowbatch/flowbatch/internal/mip"
)

const (
	lpSolveObjective = "Value of objective function:"
	lpSolveValues    = "Actual values of the variables"
)

// lpSolveOutcomes holds the lines that say that a run did not end in an optimum.
var lpSolveOutcomes = map[string]mip.Status{
	"Suboptimal solution": mip.Feasible,
	"The model is sub-optimal. Only a faster solution found.": mip.Feasible,
	"This problem is infeasible":                              mip.Infeasible,
	"This problem is unbounded":                               mip.NoSolution,
	"This problem is not solvable":                            mip.NoSolution,
	"Timeout":                                                 mip.NoSolution,
	"User aborted":                                            mip.NoSolution,
	"lp_solve failed":                                         mip.NoSolution,
	"ACCURACY ERROR":                                          mip.NoSolution,
}

func isLPSolve(line string) bool {
	_, outcome := lpSolveOutcomes[line]
	return outcome || strings.HasPrefix(line, lpSolveObjective) || strings.HasPrefix(line, "Improved solution")
}

// readLPSolve reads what the program prints. It has no word for optimal: that
// is a solution with no remark. With -i it prints each improved solution first,
// so the last one counts, and is not optimal if it is still marked "improved".
func readLPSolve(in *lines) (*File, error) {
	f := &File{Solver: "lpsolve", Status: mip.Optimal}
	var inValues, improved, interim bool
	for more := true; more; more = in.next() {
		status, isOutcome := lpSolveOutcomes[in.text]
		fields := strings.Fields(in.text)
		var err error
		switch {
		case isOutcome:
			f.Status, f.Words, inValues = status, in.text, false
		case strings.HasPrefix(in.text, "Improved solution"):
			improved, inValues = true, false
		case strings.HasPrefix(in.text, lpSolveObjective):
			interim, improved, inValues = improved, false, false
			f.Objective, err = in.float(fields[len(fields)-1])
		case strings.HasPrefix(in.text, lpSolveValues):
			f.named, inValues = map[string]float64{}, true
		case inValues && len(fields) == 2 && fields[0] != "Dual":
			err = f.set(in, fields[0], fields[1])
		default:
			inValues = false
		}
		if err != nil {
			return nil, err
		}
	}
	if interim && f.Status == mip.Optimal {
		f.Status = mip.Feasible
	}
	if f.Status >= mip.Feasible && f.named == nil {
		return nil, errors.New("it lists no variables: run lp_solve with -S3")
	}
	return f, nil
}
