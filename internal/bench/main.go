// Bench measures the flowbatch command as a user meets it: each run is a child
// process, timed from its start to its exit, and each plan goes through flowbatch
// verify. Markdown tables go to standard output, and a line for each run to standard
// error. A wrong result gives exit status 1. A missed target only shows in its table.
//
//	go run ./internal/bench flow-time proofs
//	go run ./internal/bench makespan -data FOLDER -count 5
//	go run ./internal/bench all -data FOLDER -reference TABLE -peer PROGRAM -old PROGRAM
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

type benchmark struct {
	name string
	// minutes is about how long the defaults take on two cores.
	minutes float64
	// needs names a flag that it cannot run without.
	needs, about string
	run          func(*bench, context.Context) error
}

// benchmarks are those of "all". The last two run solvers in this process, so they
// follow every benchmark that reports memory: see [process.peak].
var benchmarks = []benchmark{
	{"flow-time", 3, "", "Taillard's total flow time, against the records, with the gaps", (*bench).flowTime},
	{"makespan", 2.5, "data", "Taillard's makespan, against the records", (*bench).makespan},
	{"blocking", 2.5, "data", "the same with blocking", (*bench).blocking},
	{"setups", 1.5, "data", "makespan with sequence-dependent set-ups, against the table", (*bench).setups},
	{"tardiness", 6, "data", "Vallada's total tardiness, against the table, with the gaps", (*bench).tardiness},
	{"weighted", 2, "data", "OR-Library's weighted tardiness: best values and proofs", (*bench).weighted},
	{"peer", 3, "peer", "1 s against 10 s of shopschedulingsolver, on each of its objectives", (*bench).againstPeer},
	{"speed", 1, "old", "the base problem, side by side with an older build", (*bench).againstOld},
	{"base", 1.5, "", "the suite base: plans against the paper's heuristic, and each bound", (*bench).base},
	{"attributes", 1.5, "", "the gap with every attribute at 100 and 200 jobs", (*bench).attributes},
	{"origin", 1.5, "", "the same instances with time 0 elsewhere", (*bench).origin},
	{"rules", 1, "", "plant and shop rules in 2 s, against a longer run", (*bench).rules},
	{"reference", 0.5, "reference", "2 s against a table of reference costs", (*bench).againstReference},
	{"scale", 1, "", "time and memory up to 20,000 jobs, and with a year's calendar", (*bench).large},
	{"curve", 2, "", "the gap as the work grows, at thousands of jobs", (*bench).curve},
	{"proofs", 2, "", "the time to a proof at 10 to 20 jobs", (*bench).proofs},
	{"reach", 4, "", "proofs at 28 to 50 jobs", (*bench).reach},
	{"certificates", 4, "", "writing and checking certificates", (*bench).certificates},
	{"cbc", 1, "", "the time to a proof, against CBC", (*bench).againstCBC},
	{"mip", 1.5, "", "the most jobs that each formulation and solver proves", (*bench).solvers},
}

// searches look for new results, and run only by name.
var searches = []benchmark{
	{"records", 2, "", "look for plans below Taillard's flow time records, and save them in -records", (*bench).findRecords},
}

// bench holds the flags, and what the benchmarks share.
type bench struct {
	binary, old, peer        string
	data, reference, records string
	match                    regexp.Regexp
	count, seed, threads     int
	scale                    float64

	out io.Writer
	// folder is temporary.
	folder   string
	failures atomic.Int64
}

func (b *bench) flags() *flag.FlagSet {
	set := flag.NewFlagSet("bench", flag.ExitOnError)
	set.StringVar(&b.binary, "binary", "", "the flowbatch `program` to measure (default: build it)")
	set.StringVar(&b.old, "old", "", "an older flowbatch `program`")
	set.StringVar(&b.peer, "peer", "", "the `program` of fontanf/shopschedulingsolver")
	set.StringVar(&b.data, "data", "", "the `folder` of public data sets: "+strings.Join([]string{makespanSet, blockingSet, setupSet, tardinessSet, weightedSet}, ", ")+
		".\nEach has its instance files and a best.csv with the columns instance, jobs, best_known and proven")
	set.StringVar(&b.reference, "reference", "", "a CSV `file` with the columns instance, cost and proven, beside its instances as JSON")
	set.StringVar(&b.records, "records", "records", "the `folder` of record plans")
	set.TextVar(&b.match, "match", regexp.MustCompile(""), "run only the instances whose names match this `regexp`")
	set.IntVar(&b.count, "count", 0, "take this `number` of instances of each class: the last of a public class, or as many seeds (default: each benchmark's own)")
	set.IntVar(&b.seed, "seed", 101, "the first `seed` of generated instances; those below 100 served for tuning")
	set.IntVar(&b.threads, "threads", 2, "the `number` of cores to use")
	set.Float64Var(&b.scale, "scale", 1, "multiply every limit on time or work by this `factor`; the targets stay")
	set.Usage = func() {
		log.Print("Usage: bench NAME... [FLAG...]\n\nBenchmarks, which \"all\" runs as far as their flags are given, and their minutes:")
		list := func(entries []benchmark) {
			for _, entry := range entries {
				if entry.needs != "" {
					entry.about += " (needs -" + entry.needs + ")"
				}
				log.Printf("  %-13s%4g  %s", entry.name, entry.minutes, entry.about)
			}
		}
		list(benchmarks)
		log.Print("\nSearches, which run only by name:")
		list(searches)
		log.Print("\nFlags:")
		set.PrintDefaults()
	}
	return set
}

func main() {
	log.SetFlags(0)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Stdout, os.Args[1:])
	if stop(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(ctx context.Context, out io.Writer, arguments []string) error {
	b := &bench{out: out}
	chosen, err := b.choose(arguments)
	if err != nil {
		return err
	}
	if b.folder, err = os.MkdirTemp("", "flowbatch-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder)
	if b.binary == "" {
		// Windows needs the extension, and the other systems ignore it.
		b.binary = filepath.Join(b.folder, "flowbatch.exe")
		if _, err := b.execute(ctx, "go", "build", "-o", b.binary, "github.com/flowbatch/flowbatch/cmd/flowbatch"); err != nil {
			return err
		}
	}
	b.say("%s, %d threads.", machine(), b.threads)
	for _, entry := range chosen {
		began := time.Now()
		b.say("\n### %s", entry.name)
		if err := entry.run(b, ctx); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			b.fail("%s: %v", entry.name, err)
		}
		log.Printf("== %s took %v", entry.name, time.Since(began).Round(time.Second))
	}
	if n := b.failures.Load(); n > 0 {
		return fmt.Errorf("failures: %d, marked FAILED above", n)
	}
	return nil
}

// choose reads flags and names in any order, and returns the benchmarks in their own order.
func (b *bench) choose(arguments []string) (chosen []benchmark, _ error) {
	set := b.flags()
	var names []string
	// The set exits on an error.
	for _ = set.Parse(arguments); set.NArg() > 0; _ = set.Parse(set.Args()[1:]) {
		names = append(names, set.Arg(0))
	}
	known := slices.Concat(searches, benchmarks)
	for _, name := range names {
		if name != "all" && !slices.ContainsFunc(known, func(entry benchmark) bool { return entry.name == name }) {
			return nil, fmt.Errorf("no benchmark is named %q: -help lists them", name)
		}
	}
	switch {
	case names == nil:
		return nil, errors.New("name a benchmark, or all: -help lists them")
	case b.count < 0 || b.seed < 0 || b.threads < 1 || !(b.scale > 0):
		return nil, errors.New("-count and -seed must not be negative, and -threads and -scale must be above 0")
	}
	for i, entry := range known {
		named, able := slices.Contains(names, entry.name), entry.needs == "" || set.Lookup(entry.needs).Value.String() != ""
		switch wanted := named || (slices.Contains(names, "all") && i >= len(searches)); {
		case wanted && able:
			chosen = append(chosen, entry)
		case named:
			return nil, fmt.Errorf("%s needs -%s", entry.name, entry.needs)
		case wanted:
			log.Printf("%s is left out, as it needs -%s", entry.name, entry.needs)
		}
	}
	return chosen, nil
}

func (b *bench) say(format string, values ...any) { fmt.Fprintf(b.out, format+"\n", values...) }

// fail reports a wrong result beside the tables, and lets the other runs go on.
func (b *bench) fail(format string, values ...any) {
	b.say("\nFAILED: "+format, values...)
	b.failures.Add(1)
}

// seconds scales a time limit.
func (b *bench) seconds(limit float64) time.Duration {
	return time.Duration(b.scale * limit * float64(time.Second))
}

// work scales a limit on work.
func (b *bench) work(limit int) string { return fmt.Sprint(max(1, int64(b.scale*float64(limit)))) }
