package report

import (
	"slices"

	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// baseline is a plan that needs no optimiser, to set ours against.
type baseline struct {
	Name string
	Cost models.Decimal
}

func baselines(in *models.Instance, plan models.Plan) ([]baseline, error) {
	fileOrder := make([]int, len(in.Jobs))
	for j := range fileOrder {
		fileOrder[j] = j
	}
	var found []baseline
	var seen []models.Plan
	for _, simple := range []struct {
		name string
		plan models.Plan
	}{
		{"Full vehicles, in file order", fullVehicles(in)},
		{"Each job alone, in file order", alone(fileOrder)},
		{"Each job alone, in this plan's order", alone(slices.Concat(plan...))},
	} {
		// With room for one job in a vehicle, two of them are the same plan.
		if slices.ContainsFunc(seen, func(other models.Plan) bool { return slices.EqualFunc(other, simple.plan, slices.Equal) }) {
			continue
		}
		seen = append(seen, simple.plan)
		schedule, err := verify.Schedule(in, simple.plan)
		if err != nil {
			return nil, err
		}
		found = append(found, baseline{simple.name, schedule.Cost})
	}
	return found, nil
}

func alone(order []int) models.Plan { return slices.Collect(slices.Chunk(order, 1)) }

// fullVehicles sends a vehicle off when the next job in the file does not fit.
func fullVehicles(in *models.Instance) models.Plan {
	var plan models.Plan
	var load models.Decimal
	for j := range in.Jobs {
		if load = load.Add(in.SizeOf(j)); j == 0 || load.Cmp(in.Capacity) > 0 {
			plan, load = append(plan, nil), in.SizeOf(j)
		}
		plan[len(plan)-1] = append(plan[len(plan)-1], j)
	}
	// Running a batch in any other order would overstate the saving.
	for _, jobs := range plan {
		slices.SortStableFunc(jobs, func(a, b int) int { return in.Jobs[a].Ready.Cmp(in.Jobs[b].Ready) })
	}
	return plan
}
