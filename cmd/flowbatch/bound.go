package main

import (
	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch"
	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
)

func boundCommand() *cli.Command {
	return &cli.Command{
		Name: "bound", ArgsUsage: "FILE", Usage: "Compute every lower bound",
		Description: "Compute every lower bound on the cost of a plan. A bound that the time limit\ncuts short is weaker, and still true.",
		UsageText:   examples("bound orders.json", "bound orders.json --lp --time-limit 1m --json"),
		Flags: instanceFlags(
			valueFlag(general, "time-limit", "stop after this `TIME`: seconds, or as 500ms or 2m (default 10s)"),
			switchFlag("lp", "add the MIP's LP relaxation, which needs the Clp library"),
		),
		Action: action(bound),
	}
}

// boundList is bound's JSON.
type boundList struct {
	Instance string                    `json:"instance"`
	Bounds   map[string]models.Decimal `json:"bounds"`
	Best     models.Decimal            `json:"best"`
	Notes    []string                  `json:"notes,omitempty"`
}

func bound(c *call) error {
	limit := c.timeLimit()
	in, err := c.instance(nil)
	if err != nil {
		return err
	}
	_, stop := c.showSearch(limit)
	bounds, err := flowbatch.Bound(c.Context.Context, in, flowbatch.BoundOptions{TimeLimit: remaining(limit), LP: c.Bool("lp")})
	stop()
	if err != nil {
		return err
	}
	c.release()
	c.sayAll(note, bounds.Notes)
	list := boundList{in.Name, map[string]models.Decimal{}, bounds.Best, bounds.Notes}
	var rows [][]string
	for _, b := range bounds.List() {
		list.Bounds[b.Name], rows = b.Value, append(rows, []string{b.Name, b.Value.String()})
	}
	if c.Bool("json") {
		return printJSON(list)
	}
	rows = append(rows, []string{"best", bounds.Best.String()})
	return printLines(append([]string{inForce(in), ""}, report.Table(rows, 1)...)...)
}
