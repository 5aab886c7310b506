// Bench measures the flowbatch command as a user meets it: each run is a child
// process, timed from its start to its exit. Markdown tables go to standard
// output and a line for each run to standard error. A wrong result gives exit
// status 1; a missed target only shows in its table.
//
//	go run ./internal/bench search cases -cases DIR
//	go run ./internal/bench peer -peer 'solver -i {file} -t {seconds}' -parallel 2
//	go run ./internal/bench records -taillard 91-100 -fraction 0.5
//	go run ./internal/bench -exact
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

type suite struct {
	name, about string
	// flags names those that it reads, beyond the common ones.
	flags string
	run   func(*bench, context.Context) error
}

const commonFlags = "exact binary match"

var suites = []suite{
	{"peer", "one thread against another solver, on Taillard's classes", "peer peer-value peer-limit members taillard limit method parallel", (*bench).peer},
	{"search", "distance to the records on Taillard's classes", "members taillard limit method threads", (*bench).search},
	{"records", "look for new records, and keep them in -records", "taillard fraction unit seed method parallel records", (*bench).records},
	{"cases", "the paper's grid, against its heuristic", "cases limit method threads", (*bench).cases},
	{"bound", "the lower bounds on the paper's grid", "cases limit", (*bench).bound},
	{"scale", "time and memory on large instances", "shapes seeds limit method threads", (*bench).scale},
	{"attributes", "every attribute, against ten times as long", "shapes seeds limit method threads", (*bench).attributes},
	{"proofs", "time to a proof at 12 and 20 jobs", "taillard cases seeds limit retry method threads", (*bench).proofs},
	{"cbc", "time to a proof, against CBC", "shapes seeds cbc-limit limit method threads", (*bench).cbc},
	{"reach", "proofs of larger instances", "shapes seeds limit method threads", (*bench).reach},
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(arguments []string) error {
	b := &bench{}
	chosen, err := choose(&b.options, arguments)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if b.folder, err = os.MkdirTemp("", "flowbatch-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder)
	if err := b.build(ctx); err != nil {
		return err
	}
	fmt.Println(machine())
	for _, s := range chosen {
		log.Printf("== %s", s.name)
		if err := s.run(b, ctx); err != nil {
			b.fail("%s: %v", s.name, err)
		}
		if ctx.Err() != nil {
			break
		}
	}
	if n := b.failures.Load(); n > 0 {
		return fmt.Errorf("failures: %d, marked FAILED above", n)
	}
	return nil
}

// choose reads flags and suites in any order, and refuses a flag that no chosen suite reads.
func choose(o *options, arguments []string) (chosen []suite, err error) {
	set := o.flagSet()
	set.Usage = func() { usage(set) }
	var names []string
	// The set exits on an error.
	for _ = set.Parse(arguments); set.NArg() > 0; _ = set.Parse(set.Args()[1:]) {
		names = append(names, set.Arg(0))
	}
	if names == nil {
		names = defaultSuites(o)
	}
	read := strings.Fields(commonFlags)
	for _, name := range names {
		i := slices.IndexFunc(suites, func(s suite) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("no suite is named %q: -help lists them", name)
		}
		chosen, read = append(chosen, suites[i]), append(read, strings.Fields(suites[i].flags)...)
	}
	set.Visit(func(f *flag.Flag) {
		if !slices.Contains(read, f.Name) {
			err = fmt.Errorf("-%s does not apply to %s", f.Name, strings.Join(names, ", "))
		}
	})
	return chosen, err
}

// defaultSuites leaves out records, which changes files.
func defaultSuites(o *options) []string {
	if o.exact {
		return []string{"proofs", "cbc", "reach"}
	}
	names := []string{"search", "cases", "bound", "scale", "attributes"}
	if o.peerCommand != "" {
		names = append(names, "peer")
	}
	return names
}

func usage(set *flag.FlagSet) {
	log.Print("Usage: bench [SUITE...] [FLAG...]\n\nSuites, with their own flags:")
	for _, s := range suites {
		log.Printf("  %-11s%s\n%13s-%s", s.name, s.about, "", strings.ReplaceAll(s.flags, " ", " -"))
	}
	log.Print("\nFlags:")
	set.PrintDefaults()
}
