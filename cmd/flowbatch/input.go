package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/internal/outfile"
	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func (c *call) inputs() []string {
	inputs := append(c.Args().Slice(), c.StringSlice("join")...)
	if c.IsSet("start") {
		return append(inputs, c.String("start"))
	}
	return inputs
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
	var piped *bytes.Buffer
	if err := c.read(path, func(r io.Reader, name string) (err error) {
		if _, regular := r.(*os.File); !regular && c.keepsPiped {
			piped = &bytes.Buffer{}
			r = io.TeeReader(r, piped)
		}
		in, how, err = format.ReadInstance(r, name, options)
		return err
	}); err != nil {
		return nil, err
	}
	c.holdInstance(displayName(path), in, how, options)
	c.App.Metadata[pipedKey] = piped
	return in, nil
}

// parseInstance is readInstance for a file that is in memory.
func (c *call) parseInstance(r io.Reader, name string, options format.ReadOptions) (*models.Instance, error) {
	in, how, err := format.ReadInstance(r, name, options)
	if err == nil {
		c.holdInstance(name, in, how, options)
	}
	return in, err
}

// holdInstance keeps an instance's clock, and what there is to say of how it was read.
func (c *call) holdInstance(name string, in *models.Instance, how *format.Reading, options format.ReadOptions) {
	c.App.Metadata = map[string]any{clockKey: how.Clock}
	names := make([]string, len(in.Factories))
	for f, factory := range in.Factories {
		names[f] = factory.Name
	}
	c.hold(plain, "read %s (%s): %s; %s: %s", name, how.Format,
		report.Count(len(in.Jobs), "job"), report.Count(len(names), "factory"), strings.Join(abridge(names), ", "))
	c.holdReading(how)
	c.holdIdleOverrides(in, options)
}

const (
	clockKey = "clock"
	// pipedKey holds what verify read from a pipe, which dueTimeHint cannot open again.
	pipedKey = "piped"
)

// clock ties the times of the instance last read to dates. It is nil without a start date.
func (c *call) clock() *models.Clock {
	clock, _ := c.App.Metadata[clockKey].(*models.Clock)
	return clock
}

// holdIdleOverrides warns of a rate that no job takes.
func (c *call) holdIdleOverrides(in *models.Instance, options format.ReadOptions) {
	if options.LateCost != nil && !slices.ContainsFunc(in.Jobs, func(job models.Job) bool { return job.Due != nil && job.LateCost == nil }) {
		c.hold(warning, "--late-cost changes no cost: it serves jobs with a due date and no late cost of their own, and there are none")
	}
	if options.LateFee != nil && !slices.ContainsFunc(in.Jobs, func(job models.Job) bool { return job.Due != nil && job.LateFee == nil }) {
		c.hold(warning, "--late-fee changes no cost: it serves jobs with a due date and no late fee of their own, and there are none")
	}
	if options.HoldingCost != nil && !slices.ContainsFunc(in.Jobs, func(job models.Job) bool { return job.HoldingCost == nil }) {
		c.hold(warning, "--holding-cost changes no cost: every job has a holding cost of its own")
	}
}

// dueTimeHint explains a plan that fails its check, if its figures fit due dates at the start of their day.
func (c *call) dueTimeHint(path string, stated *models.StatedPlan) string {
	options := c.readOptions()
	if options.DueTime != "" || c.clock() == nil {
		return ""
	}
	options.DueTime = "00:00"
	read := format.ReadInstanceFile
	if piped, _ := c.App.Metadata[pipedKey].(*bytes.Buffer); piped != nil {
		read = func(name string, options format.ReadOptions) (*models.Instance, *format.Reading, error) {
			return format.ReadInstance(piped, name, options)
		}
	}
	in, _, err := read(path, options)
	if err != nil {
		return ""
	}
	if checked, err := verify.Check(in, stated); err != nil || !checked.Feasible() {
		return ""
	}
	return "the plan's figures fit only if a due date means the start of its day, as it did in earlier releases; it now means the end: --due-time 00:00 gives the old reading"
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
