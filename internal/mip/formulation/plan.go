package formulation

import (
	"fmt"
	"math"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/models"
)

// wholeTolerance is ten times GLPK's own, the loosest of the solvers'.
const wholeTolerance = 1e-4

// Plan reads a plan from the binary columns alone: solvers round and fudge the
// others. It fails if they are fractional or break a row that has only them.
func (m *MIP) Plan(values []float64) (models.Plan, error) {
	whole := make([]float64, len(values))
	for c, column := range m.Columns {
		if column.Kind != mip.Binary {
			continue
		}
		if values[c] > 0.5 {
			whole[c] = 1
		}
		if !(math.Abs(values[c]-whole[c]) <= wholeTolerance) {
			return nil, fmt.Errorf("it is no integer solution: %s is %v, not 0 or 1", column.Name, values[c])
		}
	}
	for r, row := range m.Rows {
		if m.allBinary(r) && m.Slack(r, whole) < 0 {
			return nil, fmt.Errorf("its decisions break the model's row %s", row.Name)
		}
	}
	var plan models.Plan
	for _, s := range m.slots {
		var jobs []int
		for j := range m.p.N {
			if whole[s.member(j)] == 1 {
				jobs = append(jobs, j)
			}
		}
		if jobs != nil {
			m.p.SortByReady(jobs)
			plan = append(plan, jobs)
		}
	}
	return plan, nil
}

func (m *MIP) allBinary(row int) bool {
	for c := range m.Terms(row) {
		if m.Columns[c].Kind != mip.Binary {
			return false
		}
	}
	return true
}

// Admit returns a plan that the model has and that costs no more. It halves
// each batch that the presolve has ruled out, which is the presolve's own argument.
func (m *MIP) Admit(plan models.Plan) models.Plan {
	var admitted models.Plan
	for _, jobs := range plan {
		if half := (len(jobs) + 1) / 2; len(jobs) > m.p.MaxBatch {
			admitted = append(admitted, m.Admit(models.Plan{jobs[:half], jobs[half:]})...)
		} else {
			admitted = append(admitted, jobs)
		}
	}
	return admitted
}

// Values sets the binary columns to a plan that the model has.
func (m *MIP) Values(plan models.Plan) []float64 {
	values := make([]float64, len(m.Columns))
	place := 0
	for _, s := range m.slots {
		if len(plan) == 0 {
			break
		}
		if m.Kind == Position && (s.first != place || s.count != len(plan[0])) {
			continue
		}
		values[s.used] = 1
		for _, j := range plan[0] {
			values[s.member(j)] = 1
		}
		place, plan = place+len(plan[0]), plan[1:]
	}
	return values
}
