package main

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/flowbatch/flowbatch/format"
	"github.com/flowbatch/flowbatch/internal/outfile"
	"github.com/flowbatch/flowbatch/models"
)

const jsonKind = string(format.JSON)

// The kinds of output, by their extensions. The first is the default.
var (
	instanceKinds = []string{jsonKind, string(format.CSV), string(format.TSV), string(format.XLSX)}
	planKinds     = append(slices.Clone(instanceKinds), "html", "svg")
)

// output is a file to write, and its format.
type output struct{ path, kind string }

func (o output) isStdout() bool { return outfile.IsStdout(o.path) }

func outputFlags(what string, kinds []string) []cli.Flag {
	return []cli.Flag{
		listFlag(general, "out", "write "+what+" to `FILE` (- is standard output); the extension picks the format; repeatable"),
		choiceFlag(general, "format", "`FORMAT` for an output with no such extension", kinds...),
	}
}

// outputs gives each --out its format: by its extension, or else by --format.
// Standard output comes last, so that a slow or closed pipe holds up no file.
func (c *call) outputs(paths, kinds []string) []output {
	asked, used := c.String("format"), false
	var files, standard []output
	for _, path := range paths {
		out := output{path, extension(path)}
		if !slices.Contains(kinds, out.kind) {
			if asked == "" && !outfile.IsStream(path) {
				c.refuse("--out %s: the extension picks the format: use %s, or give --format", path, either(kinds))
			}
			out.kind = cmp.Or(asked, kinds[0])
		}
		used = used || out.kind == asked
		if !out.isStdout() {
			files = append(files, out)
			continue
		}
		if standard = append(standard, out); c.Bool("json") && out.kind != jsonKind {
			c.refuse("--json and the output in %s cannot share standard output: give --out a file", out.kind)
		}
		if _, _, onTerminal := terminal(os.Stdout); onTerminal && out.kind == string(format.XLSX) {
			c.refuse("a workbook cannot be shown on a terminal: give --out a file")
		}
	}
	if asked != "" && !used {
		c.refuse("--format %s has no output to apply to: it is for an --out whose extension names no format", asked)
	}
	return append(files, standard...)
}

func extension(path string) string {
	kind := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if kind == "htm" {
		return "html"
	}
	return kind
}

// outPaths returns the paths of --out, or standard output without any.
func (c *call) outPaths() []string {
	if c.IsSet("out") {
		return c.StringSlice("out")
	}
	return []string{outfile.Standard}
}

func (c *call) write(out output, content func(io.Writer) error) error {
	if out.isStdout() {
		return toStdout(content)
	}
	err := outfile.Write(out.path, content)
	if err == nil && !outfile.IsStream(out.path) {
		c.say(plain, "wrote %s", out.path)
	}
	return err
}

func (c *call) writeInstance(in *models.Instance, outputs []output) error {
	c.release()
	if c.Bool("json") && !slices.ContainsFunc(outputs, output.isStdout) {
		outputs = append(outputs, output{outfile.Standard, jsonKind})
	}
	return unlessInterrupted(c.Context.Context, func() error {
		for _, out := range outputs {
			if err := c.write(out, func(w io.Writer) error { return format.WriteInstance(w, in, format.Kind(out.kind)) }); err != nil {
				return err
			}
		}
		return nil
	})
}
