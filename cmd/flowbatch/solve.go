package main

import (
	"fmt"
	"math"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name: "solve", ArgsUsage: "FILE", Usage: "Find the best plan, a lower bound and the gap",
		Description: "Find the best plan within the limits, with a lower bound and the gap to it.\n" +
			"FILE is JSON, CSV, TSV, a workbook or a matrix of times. Ctrl-C stops the\nsearch and writes the best plan so far.",
		UsageText: examples(
			"solve orders.json",
			"solve orders.csv --capacity 4 --delivery-cost 250 --transport 6,2,9",
			"solve orders.json --time-limit 2m --out plan.xlsx --out plan.html",
			"solve orders.json --start plan.xlsx --gap 1%",
			"solve orders.json --method mip --solver cbc"),
		Flags: planFlags(
			choiceFlag(general, "method", "the `METHOD` (default auto)", "auto", "search", "exact", "mip", "karimi", "ga"),
			valueFlag(general, "time-limit", "stop after this `TIME`: seconds, or as 500ms or 2m (default 10s; none with --work)"),
			valueFlag(general, "work", "stop after `N` units of work, each about a microsecond of one core; the same work, seed and threads give the same plan"),
			valueFlag(general, "gap", "stop once the gap is at most this `FRACTION`, as 0.01 or 1%"),
			valueFlag(general, "start", "begin from the plan in `FILE`, and never return a worse one"),
			valueFlag(general, "memory", "cap the search's tables at this `SIZE` (default 2GB)"),
			threadsFlag(), seedFlag(), solverFlag("the `SOLVER` for --method mip (default lpsolve)"), formulationFlag(),
		),
		Action: action(solve),
	}
}

func solve(c *call) error {
	options, outputs := c.solveOptions(), c.planOutputs()
	in, err := c.instance(outputs)
	if err != nil {
		return err
	}
	if c.IsSet("start") {
		if options.Start, err = c.startPlan(in); err != nil {
			return err
		}
	}
	var stop func()
	options.Progress, stop = c.showSearch(options.TimeLimit)
	if options.TimeLimit > 0 {
		// Checking and writing a plan of millions of stops takes a second or two.
		closing := time.Duration(len(in.Jobs)*len(in.Factories)) * 250 * time.Nanosecond
		options.TimeLimit = remaining(options.TimeLimit - min(closing, options.TimeLimit/4))
	}
	result, err := flowbatch.Solve(c.Context.Context, in, options)
	stop()
	if err != nil {
		return err
	}
	return delivery{c, in, result}.deliver(outputs)
}

func (c *call) solveOptions() flowbatch.Options {
	options := flowbatch.Options{
		Method: flowbatch.Method(c.String("method")), Work: c.whole("work", 1, math.MaxInt64), Gap: c.gap(),
		Threads: c.threads(), Seed: c.seed(), MemoryLimit: c.memory(),
		Solver: flowbatch.Solver(c.String("solver")), Formulation: flowbatch.Formulation(c.String("formulation")),
	}
	if options.Work == 0 || c.IsSet("time-limit") {
		options.TimeLimit = c.timeLimit()
	}
	switch options.Method {
	case flowbatch.MIP:
		c.refuseAny("cannot limit a MIP solver: use --time-limit", "work", "memory")
		return options
	case flowbatch.Karimi, flowbatch.GA:
		c.refuseAny("goes with --method auto, search or exact: the other methods keep no tables", "memory")
	}
	c.refuseAny("goes with --method mip", "solver", "formulation")
	return options
}

// startPlan takes only the batches of --start. Its times may be stale after an edit.
func (c *call) startPlan(in *models.Instance) (models.Plan, error) {
	stated, err := c.readPlan(c.String("start"))
	if err != nil {
		return nil, err
	}
	var batches models.StatedPlan
	for _, batch := range stated.Batches {
		batches.Batches = append(batches.Batches, models.StatedBatch{Jobs: batch.Jobs})
	}
	checked, err := verify.Check(in, &batches)
	if err != nil {
		return nil, err
	}
	if !checked.Feasible() {
		fault := checked.Violations[0].Message
		if more := len(checked.Violations) - 1; more > 0 {
			fault += fmt.Sprintf(" (and %d more, which verify lists)", more)
		}
		return nil, fmt.Errorf("--start %s is not feasible: %s", c.String("start"), fault)
	}
	c.hold(plain, "  it costs %s", checked.Schedule.Cost)
	return checked.Schedule.Plan, nil
}
