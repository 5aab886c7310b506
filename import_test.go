package flowbatch

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// solverCommands are those of docs/solvers.md. lp_solve prints its solution.
var solverCommands = []struct {
	solver  Solver
	format  ModelFormat
	command string
}{
	{CBC, FormatLP, "cbc model.lp solve solu solution.txt"},
	{GLPK, FormatLP, "glpsol --lp model.lp -w solution.txt"},
	{GLPK, FormatMPS, "glpsol --freemps model.mps -o solution.txt"},
	{LPSolve, FormatLPSolve, "lp_solve -S3 model.lpsolve"},
}

func solveExport(t *testing.T, in *models.Instance, options ExportOptions, command string) string {
	t.Helper()
	words, folder := strings.Fields(command), t.TempDir()
	_, err := exec.LookPath(words[0])
	testkit.Need(t, err)
	model, _ := exportText(t, in, options)
	if err := os.WriteFile(filepath.Join(folder, "model."+string(options.Format)), []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	solver := exec.CommandContext(t.Context(), words[0], words[1:]...)
	solver.Dir = folder
	output := testkit.Must(solver.Output())
	if strings.Contains(command, "solution.txt") {
		output = testkit.Must(os.ReadFile(filepath.Join(folder, "solution.txt")))
	}
	return string(output)
}

func wantRefusal(t *testing.T, in *models.Instance, solution string, options ImportOptions, want string) {
	t.Helper()
	if _, err := Import(in, strings.NewReader(solution), options); !errors.Is(err, ErrCheck) || !strings.Contains(err.Error(), want) {
		t.Errorf("error %v, want %q", err, want)
	}
}

func TestImportGivesTheOptimumAsTheSolversClaim(t *testing.T) {
	for _, c := range solverCommands {
		t.Run(c.command, func(t *testing.T) {
			t.Parallel()
			for _, seed := range []uint64{2, 3, 5, 10} {
				in := testkit.Tiny(seed, 4, testkit.Mix(seed)...)
				want := testkit.Must(verify.Enumerate(in)).Cost
				solution := solveExport(t, in, ExportOptions{Format: c.format}, c.command)
				result := testkit.Must(Import(in, strings.NewReader(solution), ImportOptions{}))
				if s := result.Solver; result.Cost != want || s.Name != string(c.solver) || s.Claim != claimOptimal || *s.Cost != want {
					t.Errorf("%s: cost %s and answer %+v, want %s", in.Name, result.Cost, s, want)
				}
			}
		})
	}
}

func TestImportRefusesAnotherModelsSolution(t *testing.T) {
	for _, c := range solverCommands {
		t.Run(c.command, func(t *testing.T) {
			t.Parallel()
			solution := solveExport(t, testkit.Gears(), ExportOptions{Format: c.format}, c.command)
			wantRefusal(t, testkit.Gears(), solution, ImportOptions{Formulation: Batch}, "for formulation position")
			other := testkit.Gears()
			other.Jobs[2].Processing[1] = models.Int(3)
			wantRefusal(t, other, solution, ImportOptions{}, "another instance")

			relaxed := solveExport(t, testkit.Gears(), ExportOptions{Format: c.format, Formulation: Batch, Relax: true}, c.command)
			wantRefusal(t, testkit.Gears(), relaxed, ImportOptions{Formulation: Batch}, "no integer solution")
		})
	}
	wantRefusal(t, testkit.Gears(), "Optimal - objective value 3\n0 x 1 0\n", ImportOptions{}, "not for a model that flowbatch exported")
	wantRefusal(t, testkit.Gears(), "{}", ImportOptions{}, "not a solution file")
}

// cbcFile writes a plan as CBC would, with every time left out.
func cbcFile(t *testing.T, in *models.Instance, plan models.Plan, outcome string, objective float64) string {
	t.Helper()
	p := testkit.Must(problem.New(in))
	m := testkit.Must(formulation.Build(t.Context(), p, formulation.Position, formulation.UserUnits))
	text := fmt.Appendf(nil, "%s - objective value %v\n0 mark %d 0\n", outcome, objective, formulation.Mark(p, m.Kind))
	for c, value := range m.Values(plan) {
		if value != 0 {
			text = fmt.Appendf(text, "%d %s 0.9999999 0\n", c, m.Columns[c].Name)
		}
	}
	return string(text)
}

func TestImportWeighsTheClaim(t *testing.T) {
	in := testkit.Gears()
	best, second := testkit.Must(verify.Enumerate(in)).Plan, models.Plan{{1}, {0, 2}}
	for _, c := range []struct {
		plan        models.Plan
		outcome     string
		objective   float64
		cost        int64
		claim, note string
	}{
		{best, "Optimal", 69.99999999999998, 70, claimOptimal, ""},
		{best, "Optimal", 60, 70, claimFeasible, "set aside"},
		{second, "Optimal", 73, 73, claimFeasible, "false: flowbatch finds one that costs 70"},
		{second, "Stopped on time", 80, 73, claimFeasible, ""},
		{second, "Optimal (within gap tolerance)", 73, 73, claimFeasible, ""},
	} {
		result := testkit.Must(Import(in, strings.NewReader(cbcFile(t, in, c.plan, c.outcome, c.objective)), ImportOptions{}))
		notes := strings.Join(result.Notes, "; ")
		if result.Cost != models.Int(c.cost) || result.Solver.Claim != c.claim || (notes == "") != (c.note == "") || !strings.Contains(notes, c.note) {
			t.Errorf("cost %s, claim %s and notes %q, want %+v", result.Cost, result.Solver.Claim, notes, c)
		}
	}
}

// Ta001's optimum is 14033, which the bound of an import falls short of.
func TestAFilesOptimalIsNoProof(t *testing.T) {
	in := testkit.Must(models.Taillard(1))
	var best models.Plan
	for _, job := range []int{3, 17, 9, 15, 14, 8, 19, 13, 16, 6, 7, 1, 2, 4, 5, 18, 20, 12, 11, 10} {
		best = append(best, []int{job - 1})
	}
	result := testkit.Must(Import(in, strings.NewReader(cbcFile(t, in, best, "Optimal", 14033)), ImportOptions{}))
	if result.Status != models.Feasible || result.Solver.Claim != claimOptimal || result.LowerBound.Cmp(result.Cost) >= 0 {
		t.Errorf("status %s, bound %s and answer %+v", result.Status, result.LowerBound, result.Solver)
	}
}
