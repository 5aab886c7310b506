package study

import (
	"fmt"
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

// Summary condenses a regime's Table 2.
type Summary struct {
	Regime    models.Regime `json:"regime"`
	Instances int           `json:"instances"`
	// These are mean gaps to the GA, as fractions: how far a bound is below
	// it, or a plan above it. A plan that beats the GA has a negative gap.
	LB1    float64 `json:"lb1"`
	LB2    float64 `json:"lb2"`
	Karimi float64 `json:"karimi"`
	Search float64 `json:"search"`
	Bound  float64 `json:"bound"`
	// Gap is the mean (cost - bound) / cost of our search and bound.
	Gap float64 `json:"gap"`
	// JobsPerBatch is the mean over our search's plans.
	JobsPerBatch float64 `json:"jobs_per_batch"`
}

func summarize(regime models.Regime, rows []row) Summary {
	s, count := sampleOf(rows), float64(len(rows))
	summary := Summary{
		Regime: regime, Instances: len(rows),
		LB1: s.mean(lb1), LB2: s.mean(lb2), Karimi: s.mean(karimi), Search: s.mean(search), Bound: s.mean(ourBound),
	}
	for _, r := range rows {
		summary.Gap += models.Progress{Cost: r.values[search], LowerBound: r.values[ourBound]}.Gap()
		summary.JobsPerBatch += float64(r.jobs) / float64(r.batches)
	}
	summary.Gap /= count
	summary.JobsPerBatch /= count
	return summary
}

func rowsOf(rows []row, regime models.Regime, table int) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.regime != regime || r.table != table })
}

// describeProofs says what proved the optima among the rows. Shards on
// different machines can differ in that.
func describeProofs(rows []row) string {
	count := map[string]int{}
	for _, r := range rows {
		count[r.proof]++
	}
	switch {
	case count[byNative] == 0:
		return "lp_solve proved each optimum as a MIP, and the native proof agrees."
	case count[bySolver] == 0:
		return "Each optimum comes from the native proof, as lp_solve was absent or gave none."
	}
	return fmt.Sprintf("lp_solve and the native proof agree on %d optima; the other %d come from the native proof alone.",
		count[bySolver], count[byNative])
}
