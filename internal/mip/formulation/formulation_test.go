package formulation

import (
	"slices"
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

// eachModel builds both formulations of many tiny instances, where they are exact.
func eachModel(t *testing.T, test func(p *problem.Problem, m *MIP)) {
	t.Helper()
	for seed := range uint64(512) {
		p := testkit.Must(problem.New(testkit.Tiny(seed, 9, testkit.Mix(seed)...)))
		for _, kind := range []Kind{Position, Batch} {
			if _, _, err := Choose(p, kind); err == nil {
				test(p, testkit.Must(Build(t.Context(), p, kind, UserUnits)))
			}
		}
	}
}

// The estimate decides on a refusal before anything is built.
func TestSizeIsAnUpperEstimate(t *testing.T) {
	eachModel(t, func(p *problem.Problem, m *MIP) {
		if columns, nonzeros := size(p, m.Kind); int64(len(m.Columns)) > columns || int64(m.Nonzeros()) > nonzeros {
			t.Errorf("%s, %s: %d columns and %d nonzeros, estimated at %d and %d", p.Instance.Name, m.Kind, len(m.Columns), m.Nonzeros(), columns, nonzeros)
		}
	})
}

func TestAPlanComesBackFromItsValues(t *testing.T) {
	eachModel(t, func(p *problem.Problem, m *MIP) {
		// Full batches of the jobs from last to first may be larger than the presolve allows.
		order := p.Jobs()
		slices.Reverse(order)
		full := testkit.Must(problem.Unreduced(p.Instance)).Fill(order)
		for _, jobs := range full {
			p.SortByReady(jobs)
		}
		admitted := m.Admit(full)
		plan, err := m.Plan(m.Values(admitted))
		if err != nil || p.Cost(plan) != p.Cost(admitted) || p.Cost(plan) > p.Cost(full) {
			t.Fatalf("%s, %s: %v comes back as %v, %v", p.Instance.Name, m.Kind, full, plan, err)
		}
	})
}

func TestPlanRefusesWhatIsNoPlan(t *testing.T) {
	p := testkit.Must(problem.New(testkit.Gears()))
	for _, kind := range []Kind{Position, Batch} {
		m := testkit.Must(Build(t.Context(), p, kind, UserUnits))
		for value, want := range map[float64]string{0.5: "no integer solution", 2: "no integer solution", 0: "break the model's row", 0.999999: ""} {
			values := m.Values(models.Plan{{1}, {0, 2}})
			values[m.slots[0].member(1)] = value
			if _, err := m.Plan(values); (err == nil) != (want == "") || (err != nil && !strings.Contains(err.Error(), want)) {
				t.Errorf("%s with %v: error %v, want %q", kind, value, err, want)
			}
		}
	}
}

func TestChoose(t *testing.T) {
	due := func(in *models.Instance, dates ...int64) {
		for j, date := range dates {
			in.Jobs[j].Due = new(models.Int(date))
		}
	}
	for name, c := range map[string]struct {
		change   func(in *models.Instance)
		obstacle string
	}{
		"base":           {func(*models.Instance) {}, ""},
		"one due date":   {func(in *models.Instance) { due(in, 9, 9, 9) }, ""},
		"shipping alone": {func(in *models.Instance) { due(in, 9, 12); in.Capacity = models.Int(1) }, ""},
		"in batches":     {func(in *models.Instance) { due(in, 9, 9) }, "different due dates in one batch"},
		"late costs":     {func(in *models.Instance) { due(in, 9, 9, 9); in.Jobs[0].LateCost = new(models.Int(5)) }, "different late costs"},
		"holding costs":  {func(in *models.Instance) { in.Jobs[0].HoldingCost = new(models.Int(5)) }, "own holding costs"},
	} {
		in := testkit.Gears()
		c.change(in)
		p := testkit.Must(problem.New(in))
		kind, notes, _ := Choose(p, "")
		_, _, err := Choose(p, Position)
		if c.obstacle == "" {
			if kind != Position || notes != nil || err != nil {
				t.Errorf("%s: %s, %v, %v", name, kind, notes, err)
			}
		} else if kind != Batch || len(notes) != 1 || !strings.Contains(notes[0], c.obstacle) || err == nil || !strings.Contains(err.Error(), c.obstacle) {
			t.Errorf("%s: %s, %v, %v", name, kind, notes, err)
		}
	}
}
