//go:build linux

// Ladder measures what each formulation and solver proves within a limit on CPU
// time, on one thread and with no warm start. It climbs through generated
// instances and stops at the first failure, or it tries each file that it is given.
// If the first rung fails, it climbs down to the first success.
//
//	go run ./internal/mip/ladder -regime pairs -factories 5 -from 8
//	go run ./internal/mip/ladder -solvers cbc -formulations position FILE...
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/cbc"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/mip/glpk"
	"github.com/flowbatch/flowbatch/internal/mip/lpsolve"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/models"
)

var (
	solverList = flag.String("solvers", "cbc,glpk,lpsolve", "the solvers to try")
	kindList   = flag.String("formulations", "position,batch", "the formulations to try")
	regime     = flag.String("regime", "pairs", "the costs of generated instances: paper, pairs or trucks")
	factories  = flag.Int("factories", 5, "the factories of generated instances")
	from       = flag.Int("from", 4, "the number of jobs to start at")
	seed       = flag.Uint64("seed", 1, "the seed of generated instances")
	seconds    = flag.Uint64("seconds", 60, "the CPU time for one proof")
	worker     = flag.Bool("worker", false, "prove one instance; the program starts itself with this")
)

// rungs are the numbers of jobs to try.
var rungs = []int{4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 25, 30, 40, 50}

var solvers = map[string]mip.Solver{"cbc": cbc.Solver{}, "glpk": glpk.Solver{}, "lpsolve": lpsolve.Solver{}}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *worker {
		if err := prove(solvers[*solverList], formulation.Kind(*kindList), flag.Arg(0)); err != nil {
			log.Fatal(err)
		}
		return
	}
	fmt.Println("| Formulation | Solver | Instance or jobs | CPU seconds | Optimum |\n|---|---|---|---|---|")
	for kind := range strings.SplitSeq(*kindList, ",") {
		for solver := range strings.SplitSeq(*solverList, ",") {
			if solvers[solver] == nil {
				log.Fatalf("unknown solver %q", solver)
			}
			for _, file := range flag.Args() {
				measure(solver, kind, file)
			}
			if flag.NArg() == 0 {
				climb(func(jobs int) bool { return measure(solver, kind, strconv.Itoa(jobs)) })
			}
		}
	}
}

// climb ends with a rung that is proven next to one that is not.
func climb(proves func(jobs int) bool) {
	rung, _ := slices.BinarySearch(rungs[:len(rungs)-1], *from)
	up, step := proves(rungs[rung]), -1
	if up {
		step = 1
	}
	for rung += step; rung >= 0 && rung < len(rungs) && proves(rungs[rung]) == up; {
		rung += step
	}
}

// measure runs one proof in a process of its own, so that the system counts
// its CPU time, whatever else the machine is doing.
func measure(solver, kind, instance string) (proven bool) {
	self, err := os.Executable()
	if err != nil {
		log.Fatal(err)
	}
	arguments := []string{"-worker"}
	flag.Visit(func(f *flag.Flag) { arguments = append(arguments, "-"+f.Name+"="+f.Value.String()) })
	command := exec.Command(self, append(arguments, "-solvers", solver, "-formulations", kind, instance)...)
	output, err := command.CombinedOutput()
	if command.ProcessState == nil {
		log.Fatal(err)
	}
	spent := (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
	outcome := strings.TrimSpace(string(output))
	inTime := spent <= float64(*seconds)
	if !inTime {
		outcome = "out of time"
	}
	fmt.Printf("| %s | %s | %s | %.1f | %s |\n", kind, solver, instance, spent, outcome)
	return err == nil && inTime
}

// prove prints the optimum of a file, or of the generated instance with that many jobs.
func prove(solver mip.Solver, kind formulation.Kind, instance string) error {
	ctx, cancel := withCPULimit(time.Duration(*seconds) * time.Second)
	defer cancel()
	in, err := load(instance)
	if err != nil {
		return err
	}
	p, err := problem.New(in)
	if err != nil {
		return err
	}
	if kind, _, err = formulation.Choose(p, kind); err != nil {
		return err
	}
	m, err := formulation.Build(ctx, p, kind, formulation.SolverUnits)
	if err != nil {
		return err
	}
	answer, err := solver.Solve(ctx, &m.Model, mip.Settings{})
	if err != nil {
		return err
	}
	if answer.Status != mip.Optimal {
		return errors.New("the solver gave up")
	}
	plan, err := m.Plan(answer.Values)
	if err == nil {
		fmt.Println(p.UserCost(p.Cost(plan)))
	}
	return err
}

func load(instance string) (*models.Instance, error) {
	if jobs, err := strconv.Atoi(instance); err == nil {
		return models.Generate(models.Recipe{Jobs: jobs, Factories: *factories, Seed: *seed, Regime: models.Regime(*regime)})
	}
	in, _, err := format.ReadInstanceFile(instance, format.ReadOptions{})
	return in, err
}
