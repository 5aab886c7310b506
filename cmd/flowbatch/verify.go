package main

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", ArgsUsage: "FILE PLAN", Usage: "Check and cost a plan, and name every violation",
		Description: "Check a plan (JSON, CSV, TSV or a workbook) against an instance, and name every\n" +
			"violation. Stated times and costs are checked; missing ones are computed. If\n" +
			"the batches keep the rules, --out writes the plan with its true times.\n" +
			"With --certificate, also check a proof that no plan costs less than some bound.",
		UsageText: examples(
			"verify orders.json plan.json",
			"verify orders.json plan.json --certificate proof",
			"verify orders.json wednesday.json --start monday.json --now 48",
			"verify orders.json edited.xlsx --out checked.xlsx --out checked.html"),
		Flags: planFlags(
			valueFlag(general, "certificate", "check the proof in `FILE`, which solve --certificate wrote"),
			valueFlag(general, "start", "check that the plan keeps what the earlier plan in `FILE` had begun at --now"),
			valueFlag(general, "now", "the `DATE` or time of the replanning (default: as the plan states it)")),
		Action: action(verifyPlan),
	}
}

// verdict is verify's JSON. The costs are null when the batches themselves break a rule.
type verdict struct {
	Feasible   bool               `json:"feasible"`
	Cost       *models.Decimal    `json:"cost"`
	Costs      *models.Costs      `json:"costs"`
	Violations []verify.Violation `json:"violations"`
	certified
}

func verifyPlan(c *call) error {
	outputs := c.planOutputs()
	planOnStdout := slices.ContainsFunc(outputs, output.isStdout)
	if planOnStdout && c.Bool("json") {
		c.refuse("--json and the plan cannot share standard output: give --out a file")
	}
	c.keepsPiped = true
	in, err := c.instance(outputs)
	if err != nil {
		return err
	}
	stated, err := c.readPlan(c.Args().Get(1))
	if err != nil {
		return err
	}
	if err := cmp.Or(c.guardCertificate(outputs), c.asPlanned(in, stated)); err != nil {
		return err
	}
	checked, err := verify.Check(in, stated)
	if err != nil {
		return err
	}
	proof, err := c.checkCertificate(in, checked.Schedule)
	if err != nil {
		return err
	}
	c.release()
	v, d := verdict{Feasible: checked.Feasible(), Violations: checked.Violations, certified: proof}, delivery{call: c, in: in}
	var unsaved error
	if s := checked.Schedule; s != nil {
		v.Cost, v.Costs = &s.Cost, &s.Costs
		d.result = &models.Result{Schedule: *s, Method: "verify", Status: models.Feasible, Stopped: models.Finished}
		if proof.Bound != nil {
			d.result.LowerBound, d.result.CertifiedBound = *proof.Bound, proof.Bound
		}
		if proof.Optimal {
			d.result.Status, d.result.Stopped = models.Optimal, models.Proven
		}
		d.annotate()
		unsaved = d.save(outputs)
	} else if len(outputs) > 0 {
		c.say(warning, "nothing was written, since the batches break the rules")
	}
	if v.Feasible && stated.Status == models.Optimal && !c.IsSet("certificate") {
		c.say(note, "the plan says that it is optimal; verify checks its times and cost, not that proof, unless it gets a --certificate")
	}
	if !v.Feasible {
		if hint := c.dueTimeHint(c.Args().First(), stated); hint != "" {
			c.say(warning, "%s", hint)
		}
	}
	switch {
	case c.Bool("json"):
		err = printJSON(v)
	case planOnStdout:
		c.sayAll(warning, findings(in, checked, true))
		if proof.Failure != nil {
			c.sayAll(warning, proof.lines())
		}
	case v.Feasible:
		err = cmp.Or(d.summarise(), printLines(proof.lines()...))
	default:
		err = printLines(append(findings(in, checked, len(outputs) > 0), proof.lines()...)...)
	}
	if !v.Feasible || proof.Failure != nil {
		return cmp.Or(unsaved, err, errReported)
	}
	return cmp.Or(unsaved, err)
}

// findings lists the violations, and then what the plan is still good for.
func findings(in *models.Instance, checked *verify.Report, saved bool) (lines []string) {
	if checked.Feasible() {
		return nil
	}
	for _, violation := range checked.Violations {
		lines = append(lines, violation.Message)
	}
	count := report.Count(len(lines), "violation")
	if checked.Schedule == nil {
		return append(lines, count+": the plan is not feasible.", inForce(in))
	}
	lines = append(lines, count+", all in stated values: the batches themselves keep the rules.",
		inForce(in), "True cost: "+report.Split(checked.Schedule)+".")
	if !saved {
		lines = append(lines, "--out FILE writes the plan with its true times.")
	}
	return lines
}
