package main

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/models"
)

// The smallest size of the paper's larger instances.
const defaultJobs, defaultFactories = 20, 3

func generateCommand() *cli.Command {
	return &cli.Command{
		Name: "generate", Usage: "Make a random instance, or one of Taillard's",
		Description: "Make a random instance as the paper does (processing times of 1 to 99, transport\n" +
			"times of 1 to 200), or one of Taillard's 120 flow shops. The same flags give\n" +
			"the same instance. Without --out it goes to standard output.",
		UsageText: examples(
			"generate --jobs 50 --factories 5 --seed 7 --out random.json",
			"generate --jobs 30 --regime trucks --with size,due --out orders.xlsx",
			"generate --taillard 51 | flowbatch solve -"),
		Flags: slices.Concat(outputFlags("the instance", instanceKinds), overrideFlags(), commonFlags(
			valueFlag(general, "jobs", "make `N` jobs (default 20)"),
			valueFlag(general, "factories", "make `N` factories (default 3)"),
			choiceFlag(general, "regime", "the `REGIME` of capacity and costs (default paper, where batching never pays)", "paper", "pairs", "trucks"),
			listFlag(general, "with", "draw these `ATTRIBUTES` too: any of size,ready,setup,holding_cost,due, or all"),
			valueFlag(general, "taillard", "make Taillard's instance `N`, from 1 to 120"),
			seedFlag(),
		)),
		Action: action(generate),
	}
}

func generate(c *call) error {
	recipe := models.Recipe{
		Jobs:      cmp.Or(int(c.whole("jobs", 1, models.MaxJobs)), defaultJobs),
		Factories: cmp.Or(int(c.whole("factories", 1, models.MaxFactories)), defaultFactories),
		Seed:      c.seed(), Regime: models.Regime(c.String("regime")),
	}
	for _, word := range c.words("with") {
		if word == "all" {
			recipe.With = append(recipe.With, models.Attributes()...)
		} else {
			recipe.With = append(recipe.With, models.Attribute(strings.ReplaceAll(word, "-", "_")))
		}
	}
	draw := func() (*models.Instance, error) { return models.Generate(recipe) }
	if c.IsSet("taillard") {
		c.refuseAny("does not go with --taillard, whose instances are fixed", "jobs", "factories", "seed", "regime", "with")
		number := int(c.whole("taillard", 1, 120))
		draw = func() (*models.Instance, error) { return models.Taillard(number) }
	}
	options, outputs := c.readOptions(), c.outputs(c.outPaths(), instanceKinds)
	if err := c.preflight(outputs); err != nil {
		return err
	}
	in, err := draw()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(overrideFlags(), func(flag cli.Flag) bool { return c.IsSet(flag.Names()[0]) }) {
		if in, err = overridden(in, options); err != nil {
			return err
		}
	}
	c.holdIdleOverrides(in, options)
	return c.writeInstance(in, outputs)
}

// overridden passes an instance through the reader, so that overrides mean the same as for a file.
func overridden(in *models.Instance, options format.ReadOptions) (*models.Instance, error) {
	var file bytes.Buffer
	if err := format.WriteInstance(&file, in, format.JSON); err != nil {
		return nil, err
	}
	in, _, err := format.ReadInstance(&file, in.Name, options)
	return in, err
}
