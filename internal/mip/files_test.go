package mip_test

import (
	"bytes"
	"context"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/mip/solution"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// route is one way for a user to take a model file through a real solver.
type route struct {
	name  string
	write func(*mip.Model, context.Context, io.Writer) error
	// command reads the file whose name starts with "model", and writes "out" or else prints.
	command string
}

var routes = []route{
	{"cbc lp", (*mip.Model).WriteLP, "cbc model.lp OPTIONS solve solu out"},
	{"cbc mps", (*mip.Model).WriteMPS, "cbc model.mps OPTIONS printingOptions all solve solu out"},
	{"glpk lp -w", (*mip.Model).WriteLP, "glpsol --lp model.lp -w out OPTIONS"},
	{"glpk mps -w", (*mip.Model).WriteMPS, "glpsol --freemps model.mps -w out OPTIONS"},
	{"glpk lp -o", (*mip.Model).WriteLP, "glpsol --lp model.lp -o out OPTIONS"},
	{"lpsolve lp", (*mip.Model).WriteLPSolve, "lp_solve -S3 model.txt OPTIONS"},
	{"lpsolve mps", (*mip.Model).WriteMPS, "lp_solve -S4 -fmps model.mps OPTIONS"},
}

func (r route) solver() string { return strings.Fields(r.name)[0] }

func onEveryRoute(t *testing.T, test func(t *testing.T, r route)) {
	t.Helper()
	for _, r := range routes {
		t.Run(r.name, func(t *testing.T) {
			t.Parallel()
			_, err := exec.LookPath(strings.Fields(r.command)[0])
			testkit.Need(t, err)
			test(t, r)
		})
	}
}

// output returns the solver's solution file.
func (r route) output(t *testing.T, m *mip.Model, options string) []byte {
	t.Helper()
	folder, words := t.TempDir(), strings.Fields(strings.Replace(r.command, "OPTIONS", options, 1))
	var text bytes.Buffer
	if err := r.write(m, t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(text.String()) {
		if len(line) > 256 {
			t.Fatalf("a line of %d characters: %s", len(line)-1, line)
		}
	}
	name := words[slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, "model") })]
	if err := os.WriteFile(filepath.Join(folder, name), text.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir = folder
	// lp_solve's exit status is its outcome.
	printed, _ := command.Output()
	if r.solver() == "lpsolve" {
		return printed
	}
	written, err := os.ReadFile(filepath.Join(folder, "out"))
	if err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	return written
}

func (r route) solve(t *testing.T, m *mip.Model, options string) *mip.Answer {
	t.Helper()
	output := r.output(t, m, options)
	file, err := solution.Read(bytes.NewReader(output))
	if err != nil || file.Solver != r.solver() {
		t.Fatalf("file %+v, error %v, from\n%.2000s", file, err, output)
	}
	return testkit.Must(file.Answer(m))
}

func (r route) wantOptimum(t *testing.T, m *mip.Model, want float64) *mip.Answer {
	t.Helper()
	answer := r.solve(t, m, "")
	if answer.Status != mip.Optimal || math.Abs(answer.Objective-want) > 1e-7*max(1, math.Abs(want)) {
		t.Fatalf("status %v and objective %v, want the optimum %v", answer.Status, answer.Objective, want)
	}
	return answer
}

// This also covers the headings, NAME ... FREE, the order of GLPK's nameless
// columns, and the zeros that CBC leaves out.
func TestFilesGiveThePlanCostInUserUnits(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		for _, seed := range []uint64{0, 1, 3, 5, 9, 13, 17, 22} {
			in := testkit.Tiny(seed, 3, testkit.Mix(seed)...)
			want := testkit.Must(verify.Enumerate(in)).Cost
			for _, kind := range exactKinds(in) {
				_, m := build(t, in, kind, formulation.UserUnits)
				plan := testkit.Must(m.Plan(r.wantOptimum(t, &m.Model, want.Float64()).Values))
				if got := testkit.Must(verify.Schedule(in, plan)).Cost; got != want {
					t.Errorf("%s, %s: the plan costs %s, want %s", in.Name, kind, got, want)
				}
			}
		}
	})
}

// Solvers refuse a constant in the objective, drop it, or disagree on its sign.
func TestConstantOfEitherSign(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		for ready, sign := range map[int64]int{0: 1, 50: -1} {
			in := testkit.Gears()
			in.Jobs[0].Ready = models.Int(ready)
			p, m := build(t, in, formulation.Position, formulation.UserUnits)
			if p.UserCost(0).Sign() != sign {
				t.Fatalf("the constant is %s", p.UserCost(0))
			}
			r.wantOptimum(t, &m.Model, testkit.Must(verify.Enumerate(in)).Cost.Float64())
		}
	})
}

// CBC misreads a long line, glpsol -o wraps a long name, and CBC's solution of
// a large model leaves out the zeros.
func TestLongRowsAndNames(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		const count = 400
		m := &mip.Model{}
		for i := range count {
			m.Add(1, m.AddColumn(mip.Column{Name: mip.NewName("x", i, 1000, 1000), Kind: mip.Binary, Cost: models.Int(int64(count - i))}))
		}
		m.EndRow(mip.Row{Name: mip.NewName("two"), Sense: mip.AtLeast, Limit: 2})
		values := r.wantOptimum(t, m, 3).Values
		if want := append(make([]float64, count-2), 1, 1); !slices.Equal(values, want) {
			t.Errorf("values %v", values)
		}
	})
}

func TestColumnTwiceInARow(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		m := &mip.Model{}
		x := m.AddColumn(mip.Column{Name: mip.NewName("x"), Cost: models.Int(1)})
		y := m.AddColumn(mip.Column{Name: mip.NewName("y"), Kind: mip.Binary, Cost: models.Int(1)})
		for _, term := range [][2]int{{1, x}, {5, y}, {2, x}, {-5, y}} {
			m.Add(int64(term[0]), term[1])
		}
		m.EndRow(mip.Row{Name: mip.NewName("merged"), Sense: mip.AtLeast, Limit: 12})
		r.wantOptimum(t, m, 4)
	})
}

// An MPS integer with no bound is unlimited in lp_solve alone.
func TestBinariesStopAtOne(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		m := &mip.Model{}
		m.Add(1, m.AddColumn(mip.Column{Name: mip.NewName("x"), Kind: mip.Binary, Cost: models.Int(-1)}))
		m.EndRow(mip.Row{Name: mip.NewName("loose"), Sense: mip.AtMost, Limit: 9})
		r.wantOptimum(t, m, -1)
	})
}

func TestUsersNamesNeverReachAFile(t *testing.T) {
	in := testkit.Gears()
	in.Name, in.Factories[0].Name, in.Factories[1].Name = "Zürich\nEnd", "st", "end"
	in.Jobs[0].Name, in.Jobs[1].Name, in.Jobs[2].Name = "a[1]-b", strings.Repeat("é", 120), "*/ min: x;"
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		var texts [2]bytes.Buffer
		for i, instance := range []*models.Instance{testkit.Gears(), in} {
			_, m := build(t, instance, formulation.Position, formulation.UserUnits)
			if err := r.write(&m.Model, t.Context(), &texts[i]); err != nil {
				t.Fatal(err)
			}
			r.wantOptimum(t, &m.Model, 70)
		}
		if !bytes.Equal(texts[0].Bytes(), texts[1].Bytes()) {
			t.Error("the names changed the file")
		}
	})
}

// Undivided, these times would need an M of 1e9, at which every solver goes wrong.
func TestCommonFactorsKeepMSmall(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		const e8 = 100_000_000
		in := testkit.FlowShop([]int64{3 * e8, 5 * e8}, []int64{2 * e8, e8}, []int64{4 * e8, 2 * e8})
		_, m := build(t, in, formulation.Batch, formulation.UserUnits)
		if m.Largest() > 17 {
			t.Errorf("the largest coefficient is %d", m.Largest())
		}
		r.wantOptimum(t, &m.Model, testkit.Must(verify.Enumerate(in)).Cost.Float64())
	})
}

func TestFileOfAnInfeasibleModel(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		if answer := r.solve(t, noIntegerSolution(), ""); answer.Status != mip.Infeasible || answer.Values != nil {
			t.Errorf("answer %+v", answer)
		}
	})
}

func TestFileOfARelaxationIsNoPlan(t *testing.T) {
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		in := generated(8, 5, models.Paper)
		_, m := build(t, in, formulation.Position, formulation.UserUnits)
		_, relaxed := build(t, in, formulation.Position, formulation.UserUnits)
		relaxed.Relax()
		if answer := r.solve(t, &relaxed.Model, ""); answer.Solved() {
			if _, err := m.Plan(answer.Values); err == nil || !strings.Contains(err.Error(), "no integer solution") {
				t.Errorf("error %v", err)
			}
		} else if r.solver() != "glpk" {
			t.Errorf("answer %+v", answer)
		}
	})
}

// Stopped before its first plan, CBC writes fractional values and GLPK zeros.
func TestFileOfARunStoppedWithoutAPlan(t *testing.T) {
	options := map[string]string{"cbc": "heuristics off cuts off maxNodes 0", "glpk": "--tmlim 0", "lpsolve": "-timeout 1"}
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		in := generated(14, 10, models.Paper)
		if r.solver() == "lpsolve" {
			in = generated(120, 20, models.Paper) // its shortest limit is a second
		}
		_, m := build(t, in, formulation.Position, formulation.UserUnits)
		if answer := r.solve(t, &m.Model, options[r.solver()]); answer.Status != mip.NoSolution || answer.Values != nil {
			t.Errorf("status %v", answer.Status)
		}
	})
}

func TestFileOfARunStoppedWithAPlan(t *testing.T) {
	options := map[string][]string{
		"cbc":     {"cuts off maxSolutions 1", "cuts off ratioGap 0.5"},
		"glpk":    {"--mipgap 0.5"},
		"lpsolve": {"-f", "-f -i"},
	}
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		_, m := build(t, generated(14, 10, models.Paper), formulation.Position, formulation.UserUnits)
		for _, option := range options[r.solver()] {
			answer := r.solve(t, &m.Model, option)
			if !answer.Solved() || answer.Status == mip.Optimal {
				t.Fatalf("%s: status %v", option, answer.Status)
			}
			if _, err := m.Plan(answer.Values); err != nil {
				t.Errorf("%s: %v", option, err)
			}
		}
	})
}
