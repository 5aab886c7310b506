package main

import (
	"fmt"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch"
	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
)

func validateCommand() *cli.Command {
	return &cli.Command{
		Name: "validate", ArgsUsage: "FILE...", Usage: "Prove each optimum, and tabulate every heuristic's and bound's gap",
		Description: "Prove the optimum of each instance, then tabulate how far every heuristic is\n" +
			"above it and every bound below. An optimum that is not proven in time is\n" +
			"labelled so. The exit status is 1 if any two results contradict each other.",
		UsageText: examples("validate small-*.json", "validate orders.json --solver cbc --time-limit 1m"),
		Flags: instanceFlags(
			valueFlag(general, "time-limit", "the `TIME` for each file: seconds, or as 500ms or 2m (default 10s)"),
			threadsFlag(), seedFlag(), solverFlag("prove the optimum a second time with this `SOLVER`"), formulationFlag(),
		),
		Action: action(validate),
	}
}

// validations is validate's JSON.
type validations struct {
	// Passed reports that nothing contradicts anything, not that every optimum is proven.
	Passed    bool                    `json:"passed"`
	Instances []*flowbatch.Validation `json:"instances"`
}

func validate(c *call) error {
	options := flowbatch.ValidateOptions{
		TimeLimit: c.timeLimit(), Threads: c.threads(), Seed: c.seed(),
		Solver: flowbatch.Solver(c.String("solver")), Formulation: flowbatch.Formulation(c.String("formulation")),
	}
	if options.Solver == "" {
		c.refuseAny("goes with --solver", "formulation")
	}
	instances, err := c.allInstances()
	if err != nil {
		return err
	}
	if options.Solver != "" {
		if err := flowbatch.CheckSolver(options.Solver); err != nil {
			return err
		}
	}
	c.release()
	all, failure := c.validateAll(instances, options)
	if len(all.Instances) == 0 {
		return failure
	}
	if c.Bool("json") {
		err = printJSON(all)
	} else {
		err = printLines(all.lines()...)
	}
	switch {
	case failure != nil:
		return failure
	case err == nil && !all.Passed:
		return errReported
	}
	return err
}

// allInstances reads every file first, so that a bad one is refused before the work.
func (c *call) allInstances() ([]*models.Instance, error) {
	options := c.readOptions()
	if err := c.preflight(nil); err != nil {
		return nil, err
	}
	instances := make([]*models.Instance, c.NArg())
	for i, path := range c.Args().Slice() {
		var err error
		if instances[i], err = c.readInstance(path, options); err != nil {
			return nil, err
		}
	}
	return instances, nil
}

// validateAll returns the rows so far when an error or a signal stops it.
func (c *call) validateAll(instances []*models.Instance, options flowbatch.ValidateOptions) (validations, error) {
	var done atomic.Int64
	defer c.showBar(func() (float64, string) {
		return float64(done.Load()) / float64(len(instances)), fmt.Sprintf("%d of %d validated", done.Load(), len(instances))
	})()
	all, limit := validations{Passed: true}, options.TimeLimit
	options.TimeLimit = remaining(limit)
	for i, in := range instances {
		v, err := flowbatch.Validate(c.Context.Context, in, options)
		if err != nil {
			return all, fmt.Errorf("%s: %w", displayName(c.Args().Get(i)), err)
		}
		all.Instances, all.Passed = append(all.Instances, v), all.Passed && len(v.Contradictions) == 0
		if v.Interrupted {
			break
		}
		options.TimeLimit = limit
		done.Add(1)
	}
	return all, nil
}

func (all validations) lines() []string {
	var columns, remarks []string
	for _, v := range all.Instances {
		for _, method := range slices.Concat(v.Heuristics, v.Bounds) {
			if !slices.Contains(columns, method.Name) {
				columns = append(columns, method.Name)
			}
		}
	}
	rows := [][]string{append([]string{"Instance", "Proof", "Jobs", "Factories", "Optimum"}, columns...)}
	provenGaps := make([][]float64, len(columns))
	for _, v := range all.Instances {
		row := []string{v.Instance, proofOf(v), strconv.Itoa(v.Jobs), strconv.Itoa(v.Factories), v.Optimum.String()}
		if !v.Proven {
			row[len(row)-1] = "<= " + v.Optimum.String()
		}
		gaps := slices.Repeat([]string{"-"}, len(columns))
		for _, method := range slices.Concat(v.Heuristics, v.Bounds) {
			at := slices.Index(columns, method.Name)
			if gaps[at] = report.Percent(method.Gap); v.Proven {
				provenGaps[at] = append(provenGaps[at], method.Gap)
			}
		}
		rows = append(rows, append(row, gaps...))
		for _, text := range v.Notes {
			remarks = append(remarks, v.Instance+": "+text)
		}
		for _, text := range v.Contradictions {
			remarks = append(remarks, "CONTRADICTION in "+v.Instance+": "+text)
		}
	}
	if slices.ContainsFunc(provenGaps, func(gaps []float64) bool { return len(gaps) > 1 }) {
		row := []string{"Mean", "where proven", "", "", ""}
		for _, gaps := range provenGaps {
			row = append(row, meanOf(gaps))
		}
		rows = append(rows, row)
	}
	return slices.Concat(report.Table(rows, 2), []string{"", "Gaps are to the optimum: heuristics above it, bounds below."}, remarks)
}

func proofOf(v *flowbatch.Validation) string {
	switch {
	case len(v.Contradictions) > 0:
		return "CONTRADICTED"
	case v.Confirmed:
		return "proven, " + v.Solver.Name + " agrees"
	case v.Proven && v.Solver != nil:
		return "proven, not by " + v.Solver.Name
	case v.Proven:
		return "proven"
	case v.Solver != nil && v.Solver.Claim == string(models.Optimal):
		return "unproven, but " + v.Solver.Name + " claims it"
	}
	return "unproven"
}

func meanOf(gaps []float64) string {
	if len(gaps) == 0 {
		return "-"
	}
	sum := 0.0
	for _, gap := range gaps {
		sum += gap
	}
	return report.Percent(sum / float64(len(gaps)))
}
