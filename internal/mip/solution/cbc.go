package solution

import (
	"strings"

	"github.com/flowbatch/flowbatch/internal/mip"
)

const cbcObjective = " - objective value"

func isCBC(line string) bool { return strings.Contains(line, cbcObjective) }

// readCBC reads "outcome - objective value 70", then "number name value cost" lines.
func readCBC(in *lines) (*File, error) {
	words, objective, _ := strings.Cut(in.text, cbcObjective)
	f := &File{Solver: "cbc", Words: words, Status: cbcStatus(words), named: map[string]float64{}}
	if f.Status < mip.Feasible {
		// The values that follow are fractional or infeasible.
		return f, nil
	}
	var err error
	if f.Objective, err = in.float(strings.TrimSpace(objective)); err != nil {
		return nil, err
	}
	for in.next() {
		// Stars mark a value that is outside its bounds, if only by noise.
		fields := strings.Fields(strings.TrimPrefix(in.text, "**"))
		if len(fields) != 4 {
			return nil, in.malformed()
		}
		if err := f.set(in, fields[1], fields[2]); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func cbcStatus(words string) mip.Status {
	switch {
	case strings.Contains(words, "no integer solution"):
		return mip.NoSolution
	case strings.Contains(strings.ToLower(words), "infeasible"):
		return mip.Infeasible
	case words == "Optimal":
		return mip.Optimal
	case strings.HasPrefix(words, "Optimal"):
		return mip.WithinGap
	case strings.HasPrefix(words, "Stopped"):
		return mip.Feasible
	}
	return mip.NoSolution
}
