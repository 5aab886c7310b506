package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/internal/outfile"
	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
)

func overrideFlags() []cli.Flag {
	return []cli.Flag{
		valueFlag(overrides, "capacity", "a vehicle holds jobs of this total `SIZE`"),
		valueFlag(overrides, "holding-cost", "`COST` of a job for each unit of time until delivered"),
		valueFlag(overrides, "delivery-cost", "`COST` of each batch"),
		valueFlag(overrides, "late-cost", "`COST` of a job for each unit of time past due"),
		valueFlag(overrides, "transport", "`TIMES` from each factory to the next, as 4,2; or one for all"),
		valueFlag(overrides, "setup", "`TIMES` before a batch at each factory; or one for all"),
	}
}

// instanceFlags are the flags of a command that reads an instance, with its own.
func instanceFlags(own ...cli.Flag) []cli.Flag {
	return slices.Concat(commonFlags(own...), overrideFlags(), []cli.Flag{
		valueFlag(reading, "instance", "`NAME` or number, from 1, in a file of several"),
		valueFlag(reading, "sheet", "`NAME` or number, from 1, of a workbook's sheet"),
		choiceFlag(reading, "jobs-in", "the `WAY` that the jobs run", "rows", "columns"),
		valueFlag(reading, "header-row", "row `N` has the headings; 0 for none"),
		listFlag(reading, "column", "what a column is, as `NAME=ROLE`: name, factory, size, ready, holding_cost, due, late_cost or ignore; repeatable"),
		listFlag(reading, "row", "what a row is, as `NAME=ROLE`: job, transport, setup or ignore; repeatable"),
		&cli.BoolFlag{Category: reading, Name: "empty-as-zero", Usage: "read empty processing times as 0"},
		valueFlag(reading, "encoding", "the code page's `NAME`, such as windows-1250"),
		valueFlag(reading, "separator", "one `CHARACTER`, tab or space"),
		choiceFlag(reading, "decimal", "the decimal `MARK`", "point", "comma"),
		choiceFlag(reading, "time-unit", "`UNIT` for dates and times such as 1:30", "seconds", "minutes", "hours", "days"),
		valueFlag(reading, "start-date", "the `DATE` of time 0, as 2026-03-02 or \"2026-03-02 06:00\""),
		choiceFlag(reading, "date-order", "the `ORDER` in dates such as 01/02/2026", "dmy", "mdy"),
	})
}

func (c *call) readOptions() format.ReadOptions {
	options := format.ReadOptions{
		Capacity: c.decimal("capacity"), HoldingCost: c.decimal("holding-cost"),
		DeliveryCost: c.decimal("delivery-cost"), LateCost: c.decimal("late-cost"),
		Transport: c.decimals("transport"), Setup: c.decimals("setup"),
		Instance: c.String("instance"), Sheet: c.String("sheet"), JobsIn: format.Orientation(c.String("jobs-in")),
		Columns: c.roles("column"), Rows: c.roles("row"), EmptyAsZero: c.Bool("empty-as-zero"),
		Encoding: c.String("encoding"), Separator: c.String("separator"), DecimalMark: format.DecimalMark(c.String("decimal")),
		TimeUnit: format.TimeUnit(c.String("time-unit")), StartDate: c.String("start-date"), DateOrder: format.DateOrder(c.String("date-order")),
	}
	if c.IsSet("header-row") {
		options.HeaderRow = new(int(c.whole("header-row", 0, math.MaxInt32)))
	}
	return options
}

func (c *call) roles(name string) map[string]format.Role {
	var roles map[string]format.Role
	for _, text := range c.StringSlice(name) {
		at := strings.LastIndexByte(text, '=')
		if at < 1 {
			c.badValue(name, text, "write NAME=ROLE, such as weight=size")
			continue
		}
		if roles == nil {
			roles = map[string]format.Role{}
		}
		key, role := text[:at], format.Role(strings.ToLower(text[at+1:]))
		if first, twice := roles[key]; twice && first != role {
			c.refuse("--%s gives %q two roles, %s and %s", name, key, first, role)
		}
		roles[key] = role
	}
	return roles
}

func (c *call) inputs() []string {
	if c.IsSet("start") {
		return append(c.Args().Slice(), c.String("start"))
	}
	return c.Args().Slice()
}

// preflight reports any fault in the command line or with the outputs, before the work starts.
func (c *call) preflight(outputs []output) error {
	inputs := c.inputs()
	if first := slices.Index(inputs, outfile.Standard); first >= 0 && slices.Contains(inputs[first+1:], outfile.Standard) {
		c.refuse(`only one file can be "-", the standard input`)
	}
	if c.err != nil {
		return c.err
	}
	paths := make([]string, len(outputs))
	for i, out := range outputs {
		paths[i] = out.path
	}
	return outfile.Check(paths, inputs)
}

// instance runs the preflight and reads the command's first file.
func (c *call) instance(outputs []output) (*models.Instance, error) {
	options := c.readOptions()
	if err := c.preflight(outputs); err != nil {
		return nil, err
	}
	return c.readInstance(c.Args().First(), options)
}

// read opens a file or standard input for parse, which also gets its name.
func (c *call) read(path string, parse func(r io.Reader, name string) error) error {
	return unlessInterrupted(c.Context.Context, func() error {
		if path == outfile.Standard {
			return parse(arrived(os.Stdin), displayName(path))
		}
		file, err := os.Open(path)
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			return fmt.Errorf("cannot read %s: %w", path, failure.Err)
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return fmt.Errorf("cannot read %s: it is a folder", path)
		}
		return parse(arrived(file), path)
	})
}

// arrived waits for a pipe's first byte with the clock stopped. Otherwise the
// second solve of a pipeline would spend its time limit on waiting for the first.
func arrived(file *os.File) io.Reader {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return file
	}
	pipe, asked := bufio.NewReader(file), time.Now()
	_, err := pipe.Peek(1)
	began = began.Add(time.Since(asked))
	if errors.Is(err, io.EOF) {
		// A terminal reports its end only once.
		return strings.NewReader("")
	}
	return pipe
}

func displayName(path string) string {
	if path == outfile.Standard {
		return "stdin"
	}
	return path
}

func (c *call) readInstance(path string, options format.ReadOptions) (*models.Instance, error) {
	var in *models.Instance
	var how *format.Reading
	if err := c.read(path, func(r io.Reader, name string) (err error) {
		in, how, err = format.ReadInstance(r, name, options)
		return err
	}); err != nil {
		return nil, err
	}
	names := make([]string, len(in.Factories))
	for f, factory := range in.Factories {
		names[f] = factory.Name
	}
	c.hold(plain, "read %s (%s): %s; %s: %s", displayName(path), how.Format,
		report.Count(len(in.Jobs), "job"), report.Count(len(names), "factory"), strings.Join(abridge(names), ", "))
	c.holdReading(how)
	c.holdIdleOverrides(in, options)
	return in, nil
}

// holdIdleOverrides warns of a rate that no job takes.
func (c *call) holdIdleOverrides(in *models.Instance, options format.ReadOptions) {
	if options.LateCost != nil && !slices.ContainsFunc(in.Jobs, func(job models.Job) bool { return job.Due != nil && job.LateCost == nil }) {
		c.hold(warning, "--late-cost changes no cost: it serves jobs with a due date and no late cost of their own, and there are none")
	}
	if options.HoldingCost != nil && !slices.ContainsFunc(in.Jobs, func(job models.Job) bool { return job.HoldingCost == nil }) {
		c.hold(warning, "--holding-cost changes no cost: every job has a holding cost of its own")
	}
}

func (c *call) readPlan(path string) (*models.StatedPlan, error) {
	var plan *models.StatedPlan
	var how *format.Reading
	if err := c.read(path, func(r io.Reader, name string) (err error) {
		plan, how, err = format.ReadPlan(r, name)
		return err
	}); err != nil {
		return nil, err
	}
	c.hold(plain, "read %s (%s): a plan of %s", displayName(path), how.Format, report.Count(len(plan.Batches), "batch"))
	c.holdReading(how)
	return plan, nil
}

func (c *call) holdReading(how *format.Reading) {
	for _, part := range []struct {
		name  string
		items []string
	}{{"labels", how.Labels}, {"attributes", how.Attributes}, {"left out", how.LeftOut}} {
		if len(part.items) == 0 {
			continue
		}
		// A terminal would break a long line in the middle of a word.
		width, _, ok := terminal(os.Stderr)
		if !ok {
			width = math.MaxInt
		}
		for _, line := range report.Wrap("  "+part.name+": ", abridge(part.items), width) {
			c.hold(plain, "%s", line)
		}
	}
	for _, remark := range how.Notes {
		c.hold(note, "%s", remark)
	}
	for _, remark := range how.Warnings {
		c.hold(warning, "%s", remark)
	}
}

// abridge leaves out the middle of a long list. A stray column is most often at one end.
func abridge(items []string) []string {
	const ends = 8
	if len(items) > 2*ends+1 {
		items = slices.Concat(items[:ends], []string{fmt.Sprintf("… %d more …", len(items)-2*ends)}, items[len(items)-ends:])
	}
	return items
}

func inForce(in *models.Instance) string {
	return "In force: " + strings.Join(report.InForce(in), ", ") + "."
}
