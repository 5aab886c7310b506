package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/flowbatch/flowbatch/models"
)

// bench is what the suites share.
type bench struct {
	options
	// folder is temporary.
	folder   string
	failures atomic.Int64
	// keeping guards the folder of records.
	keeping sync.Mutex
}

// fail reports a wrong result and lets the other runs go on.
func (b *bench) fail(format string, values ...any) {
	log.Printf("FAILED: "+format, values...)
	b.failures.Add(1)
}

func (b *bench) build(ctx context.Context) error {
	if b.binary != "" {
		return nil
	}
	// Windows needs the extension, and the other systems ignore it.
	b.binary = filepath.Join(b.folder, "flowbatch.exe")
	_, err := b.execute(ctx, "go", "build", "-o", b.binary, "github.com/flowbatch/flowbatch/cmd/flowbatch")
	return err
}

// result is one run of flowbatch solve.
type result struct {
	process
	cost, bound float64
	proven      bool
}

// gap is in per cent.
func (r result) gap() float64 { return below(r.bound, r.cost) }

// timed gives solve's flags for the chosen method and threads.
func (b *bench) timed(limit time.Duration) []string {
	return solveFlags(b.method, b.threads, "--time-limit", limit.String())
}

func solveFlags(method string, threads int, more ...string) []string {
	flags := append([]string{"--threads", strconv.Itoa(threads)}, more...)
	if method != "auto" {
		flags = append(flags, "--method", method)
	}
	return flags
}

// solve runs flowbatch, and holds its claims against what is known of the instance.
func (b *bench) solve(ctx context.Context, in instance, flags []string) (r result, err error) {
	if r.process, err = b.execute(ctx, b.binary, slices.Concat([]string{"solve", in.file, "--json", "--quiet"}, flags)...); err != nil {
		return r, err
	}
	if err := r.readHead(); err != nil {
		return r, fmt.Errorf("reading the plan: %w", err)
	}
	log.Printf("%s %s: cost %.0f, gap %.3f%%, %.3f s, %s MB", in.name, strings.Join(flags, " "), r.cost, r.gap(), r.seconds, r.megabytes())
	b.checkBound(in, r.bound)
	if in.proven && r.cost < in.known {
		b.fail("%s: the cost %.0f is below the proven optimum %.0f", in.name, r.cost, in.known)
	}
	return r, nil
}

func (b *bench) checkBound(in instance, bound float64) {
	if in.known > 0 && bound > in.known {
		b.fail("%s: the bound %.0f is above the known cost %.0f", in.name, bound, in.known)
	}
}

// readHead stops before the batches. Linux counts this program's peak memory
// into each later child's, so it must never hold a large plan.
func (r *result) readHead() error {
	file, err := os.Open(r.output)
	if err != nil {
		return err
	}
	defer file.Close()
	var status models.Status
	wanted := map[json.Token]any{"status": &status, "cost": &r.cost, "lower_bound": &r.bound}
	decoder := json.NewDecoder(file)
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for len(wanted) > 0 {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		target, ok := wanted[key]
		if !ok {
			target = new(json.RawMessage)
		}
		if err := decoder.Decode(target); err != nil {
			return err
		}
		delete(wanted, key)
	}
	r.proven = status == models.Optimal
	return nil
}

// row is an instance and what was measured on it.
type row[T any] struct {
	instance
	got T
	err error
}

// measure writes the files of the instances that -match admits, and then takes that many at a time.
// It reports and drops a run that fails, so that one does not cost an hour of others.
func measure[T any](ctx context.Context, b *bench, list []instance, parallel int, take func(instance) (T, error)) ([]row[T], error) {
	var rows []row[T]
	for _, in := range list {
		if !b.match.MatchString(in.name) {
			continue
		}
		if in.file == "" {
			in.file = filepath.Join(b.folder, in.name+".json")
			if _, err := b.execute(ctx, b.binary, append([]string{"generate", "--out", in.file}, in.recipe...)...); err != nil {
				return nil, err
			}
		}
		rows = append(rows, row[T]{instance: in})
	}
	if rows == nil {
		return nil, fmt.Errorf("no instance matches %q", &b.match)
	}
	var group errgroup.Group
	group.SetLimit(max(parallel, 1))
	for i := range rows {
		group.Go(func() error {
			r := &rows[i]
			if r.got, r.err = take(r.instance); r.err != nil && ctx.Err() == nil {
				b.fail("%s: %v", r.name, r.err)
				fmt.Printf("\nFAILED, and left out of the next table: %s\n", r.name)
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(rows, func(r row[T]) bool { return r.err != nil }), nil
}
