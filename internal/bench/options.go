package main

import (
	"cmp"
	"flag"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// options holds the flags. Where one is zero, each suite has a default of its own.
type options struct {
	exact                      bool
	binary, method             string
	casesFolder, recordsFolder string
	match, peerValue           regexp.Regexp
	peerCommand                string
	taillard, members, seeds   []int
	shapes                     []shape
	limit, retry, unit         time.Duration
	peerLimit, cbcLimit        time.Duration
	threads, parallel, seed    int
	fraction                   float64
}

func (o *options) flagSet() *flag.FlagSet {
	set := flag.NewFlagSet("bench", flag.ExitOnError)
	list := func(target *[]int, name, usage string) {
		set.Func(name, usage, func(text string) (err error) { *target, err = parseNumbers(text); return err })
	}
	set.BoolVar(&o.exact, "exact", false, "with no suite named, run those for proofs instead of those for search")
	set.StringVar(&o.binary, "binary", "", "the flowbatch `program` (default: build it)")
	set.TextVar(&o.match, "match", regexp.MustCompile(""), "run only the instances whose names match this `regexp`")
	set.StringVar(&o.casesFolder, "cases", "", "a `folder` with reference.csv and its instances (default: generate the same grid, without references)")
	list(&o.taillard, "taillard", "Taillard's `numbers`, as 91-100,111")
	list(&o.members, "members", "these `numbers` of each Taillard class of 50 jobs or more (default 6-10: the search was tuned on 1-4)")
	list(&o.seeds, "seeds", "the `seeds` of generated instances, as 1-3")
	set.Func("shapes", "generated instances, as a `list` of regime:jobs:factories", func(text string) (err error) {
		o.shapes, err = parseShapes(text)
		return err
	})
	set.DurationVar(&o.limit, "limit", 0, "flowbatch's time for each run (default: the suite's target)")
	set.DurationVar(&o.retry, "retry", 2*time.Minute, "the time for a second run after a missed proof; 0 for none")
	set.StringVar(&o.method, "method", "auto", "flowbatch's method")
	set.IntVar(&o.threads, "threads", 2, "the threads of each run")
	set.IntVar(&o.parallel, "parallel", 0, "single-thread runs at a time (default 1 for peer, 2 for records)")
	set.StringVar(&o.peerCommand, "peer", "", "the peer's `command`, split at spaces, with {file} and {seconds}; the file is \"n m\" and a row a factory")
	set.TextVar(&o.peerValue, "peer-value", regexp.MustCompile(`(?i)total (?:completion|flow) time\W+(\d+)`), "a `regexp` whose group, in its last match, is the peer's value")
	set.DurationVar(&o.peerLimit, "peer-limit", 10*time.Second, "the peer's time for each run")
	set.DurationVar(&o.cbcLimit, "cbc-limit", 2*time.Minute, "CBC's time for each run")
	set.Float64Var(&o.fraction, "fraction", 0.5, "the share of the budget, 45 x jobs x factories ms, to aim for")
	set.DurationVar(&o.unit, "unit", 2*time.Microsecond, "the time to allow for a unit of work")
	set.IntVar(&o.seed, "seed", 0, "the seed of the search")
	set.StringVar(&o.recordsFolder, "records", "records", "the `folder` of kept records")
	return set
}

// parseNumbers reads a list such as 1-3,7.
func parseNumbers(text string) (numbers []int, _ error) {
	for part := range strings.SplitSeq(text, ",") {
		from, to, _ := strings.Cut(part, "-")
		first, errFirst := strconv.Atoi(from)
		last, errLast := strconv.Atoi(cmp.Or(to, from))
		if errFirst != nil || errLast != nil || last < first {
			return nil, fmt.Errorf("%q is neither a number nor a range", part)
		}
		numbers = append(numbers, span(first, last)...)
	}
	return numbers, nil
}

func parseShapes(text string) (shapes []shape, _ error) {
	for part := range strings.SplitSeq(text, ",") {
		var s shape
		if _, err := fmt.Sscanf(strings.ReplaceAll(part, ":", " ")+"\n", "%s %d %d\n", &s.regime, &s.jobs, &s.factories); err != nil {
			return nil, fmt.Errorf("%q is not regime:jobs:factories", part)
		}
		shapes = append(shapes, s)
	}
	return shapes, nil
}

func span(first, last int) (numbers []int) {
	for n := first; n <= last; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

// orElse is cmp.Or for lists.
func orElse[T any](list []T, fallback ...T) []T {
	if len(list) > 0 {
		return list
	}
	return fallback
}
