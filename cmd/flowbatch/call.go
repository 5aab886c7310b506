package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch/internal/report"
	"github.com/flowbatch/flowbatch/models"
)

// call is one run of a command.
type call struct {
	*cli.Context
	// err is the first fault in the command line.
	err error
	// held are remarks that wait until the input has proved good, so that bad input gets one line only.
	held []string
	mu   sync.Mutex
	// describe, if set, tells a result how it goes on from an earlier plan.
	describe func(*models.Result)
	// keepsPiped is set by a command that may read its instance a second time.
	keepsPiped bool
}

// action checks that there is a file for each word of the command's ArgsUsage before it runs.
func action(run func(*call) error) cli.ActionFunc {
	return func(ctx *cli.Context) error {
		usage, given := ctx.Command.ArgsUsage, ctx.Args().Slice()
		wanted := strings.Fields(usage)
		hint := strings.TrimSpace(fmt.Sprintf("%s %s %s", ctx.App.Name, ctx.Command.Name, usage))
		switch {
		case len(given) < len(wanted) && !strings.HasPrefix(usage, "["):
			return fmt.Errorf("%s is missing: use %q", strings.TrimSuffix(wanted[len(given)], "..."), hint)
		case len(given) > len(wanted) && !strings.HasSuffix(usage, "..."):
			return fmt.Errorf("%q is one argument too many: use %q", given[len(wanted)], hint)
		}
		return run(&call{Context: ctx})
	}
}

// level is the kind of a remark on standard error, and its prefix.
type level string

const (
	plain   level = ""
	note    level = "note: "
	warning level = "warning: "
)

func (c *call) hold(l level, format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if l == warning || !c.Bool("quiet") {
		c.held = append(c.held, string(l)+report.Text(fmt.Sprintf(format, args...)))
	}
}

// release prints the remarks that were held.
func (c *call) release() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, line := range c.held {
		fmt.Fprintln(os.Stderr, line)
	}
	c.held = nil
}

func (c *call) say(l level, format string, args ...any) {
	c.hold(l, format, args...)
	c.release()
}

func (c *call) sayAll(l level, remarks []string) {
	for _, remark := range remarks {
		c.say(l, "%s", remark)
	}
}

// printLines and printJSON write a command's answer to standard output.
func printLines(lines ...string) error {
	return toStdout(func(w io.Writer) error {
		for _, line := range lines {
			fmt.Fprintln(w, report.Text(line))
		}
		return nil
	})
}

func printJSON(value any) error {
	return toStdout(func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}
