package flowbatch

import (
	"fmt"

	"github.com/flowbatch/flowbatch/models"
)

// Validation holds every heuristic and bound against an instance's optimum.
type Validation struct {
	Instance  string `json:"instance"`
	Jobs      int    `json:"jobs"`
	Factories int    `json:"factories"`
	// Optimum is the proven optimum or, unless Proven, only the best cost found.
	Optimum models.Decimal `json:"optimum"`
	// Proven reports whether flowbatch's own search proved Optimum and nothing contradicts it.
	Proven bool `json:"proven"`
	// LowerBound is the best of flowbatch's own bounds. It equals Optimum when Proven.
	LowerBound models.Decimal `json:"lower_bound"`
	// Heuristics and Bounds list those that ran, the paper's first.
	Heuristics []Comparison `json:"heuristics"`
	Bounds     []Comparison `json:"bounds"`
	// Solver is the MIP solver's own answer, or nil when none was asked or it did not run.
	Solver *models.SolverAnswer `json:"solver,omitempty"`
	// Confirmed reports whether the solver proved the same optimum.
	Confirmed bool `json:"confirmed"`
	// Contradictions names each pair of results that cannot both be right. It
	// is empty when the validation passes.
	Contradictions []string `json:"contradictions"`
	// Interrupted reports whether the context was cancelled before the end.
	Interrupted bool `json:"interrupted"`
	// Notes are remarks for the user, such as a proof that ran out of time.
	Notes []string `json:"notes,omitempty"`
}

// Comparison is a heuristic's cost or a lower bound, beside the optimum.
type Comparison struct {
	Name  string         `json:"name"`
	Value models.Decimal `json:"value"`
	// Gap is |Value - Optimum| / Optimum, as in the paper's Table 1. Where the
	// optimum is 0, it is 0 for a value of 0 and otherwise 1.
	Gap float64 `json:"gap"`
}

// claim is one method's word on the optimum: that it is at most the cost of a
// verified plan, or at least a bound.
type claim struct {
	by    string
	value models.Decimal
	// proof marks a bound that its method found equal to its plan's cost.
	proof bool
}

// conclude fills in the optimum, the gaps and the contradictions. The proof is
// the exact method's result, or nil if there is none.
func (v *Validation) conclude(proof *models.Result) {
	var plans, bounds []claim
	if proof != nil {
		plans = append(plans, claim{by: string(Exact), value: proof.Cost})
		bounds = append(bounds, claim{string(Exact), proof.LowerBound, proof.Status == models.Optimal})
	}
	for _, c := range v.Heuristics {
		plans = append(plans, claim{by: c.Name, value: c.Value})
	}
	for _, c := range v.Bounds {
		bounds = append(bounds, claim{by: c.Name, value: c.Value})
	}
	for _, bound := range bounds {
		if bound.value.Cmp(v.LowerBound) > 0 {
			v.LowerBound = bound.value
		}
	}
	solverProved := false
	if s := v.Solver; s != nil && s.Cost != nil {
		plans = append(plans, claim{by: s.Name, value: *s.Cost})
		if solverProved = s.Claim == string(models.Optimal); solverProved {
			bounds = append(bounds, claim{s.Name, *s.Cost, true})
		}
	}
	for i, plan := range plans {
		if i == 0 || plan.value.Cmp(v.Optimum) < 0 {
			v.Optimum = plan.value
		}
	}
	for _, bound := range bounds {
		v.holdAgainst(bound, plans)
	}
	sound := len(plans) > 0 && len(v.Contradictions) == 0
	v.Proven = sound && v.LowerBound == v.Optimum
	v.Confirmed = v.Proven && solverProved
	for _, list := range [][]Comparison{v.Heuristics, v.Bounds} {
		for i := range list {
			list[i].Gap = distance(list[i].Value, v.Optimum)
		}
	}
}

// holdAgainst reports the cheapest plan, if any, that refutes a bound.
func (v *Validation) holdAgainst(bound claim, plans []claim) {
	for _, plan := range plans {
		if plan.value != v.Optimum || plan.value.Cmp(bound.value) >= 0 {
			continue
		}
		format := "%s gives a lower bound of %s, but %s has a verified plan that costs %s"
		if bound.proof {
			format = "%s calls %s optimal, but %s has a verified plan that costs %s"
		}
		v.Contradictions = append(v.Contradictions, fmt.Sprintf(format, bound.by, bound.value, plan.by, plan.value))
		return
	}
}

func distance(value, optimum models.Decimal) float64 {
	if optimum.Sign() == 0 {
		return float64(value.Sign())
	}
	gap := value.Sub(optimum).Float64() / optimum.Float64()
	return max(gap, -gap)
}
