package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/flowbatch/flowbatch/models"
)

// duel is two runs on one instance.
type duel struct{ ours, other result }

func (b *bench) peer(ctx context.Context) error {
	if !strings.Contains(b.peerCommand, "{file}") || b.peerValue.NumSubexp() != 1 {
		return errors.New("-peer needs a command with {file}, and -peer-value exactly one group")
	}
	list, err := b.classes()
	if err != nil {
		return err
	}
	limit, parallel := cmp.Or(b.limit, time.Second), max(b.parallel, 1)
	rows, err := measure(ctx, b, list, parallel, func(in instance) (d duel, err error) {
		if d.ours, err = b.solve(ctx, in, solveFlags(b.method, 1, "--time-limit", limit.String())); err == nil {
			d.other, err = b.runPeer(ctx, in)
		}
		return d, err
	})
	if err != nil {
		return err
	}
	printTitle("peer", "One thread each, %d at a time: flowbatch for %v, the peer for %v. Means; seconds are wall time.", parallel, limit, b.peerLimit)
	printTable(rows, []column[duel]{
		mean("flowbatch above record", "%.3f%%", func(r row[duel]) float64 { return above(r.got.ours.cost, r.known) }),
		mean("Peer above record", "%.3f%%", func(r row[duel]) float64 { return above(r.got.other.cost, r.known) }),
		count("flowbatch as good or better", func(r row[duel]) bool { return r.got.ours.cost <= r.got.other.cost }),
		mean("flowbatch seconds", "%.2f", func(r row[duel]) float64 { return r.got.ours.seconds }),
		mean("Peer seconds", "%.2f", func(r row[duel]) float64 { return r.got.other.seconds }),
	}, bySize, together)
	return nil
}

func (b *bench) runPeer(ctx context.Context, in instance) (r result, err error) {
	file := filepath.Join(b.folder, in.name+".txt")
	if err := writeMatrix(file, in.number); err != nil {
		return r, err
	}
	words := strings.Fields(b.peerCommand)
	fill := strings.NewReplacer("{file}", file, "{seconds}", fmt.Sprint(b.peerLimit.Seconds()))
	for i, word := range words {
		words[i] = fill.Replace(word)
	}
	if r.process, err = b.execute(ctx, words[0], words[1:]...); err != nil {
		return r, err
	}
	output, err := os.ReadFile(r.output)
	if err != nil {
		return r, err
	}
	values := b.peerValue.FindAllSubmatch(output, -1)
	if values == nil {
		return r, fmt.Errorf("nothing in the peer's output matches %s", &b.peerValue)
	}
	if r.cost, err = strconv.ParseFloat(string(values[len(values)-1][1]), 64); err != nil {
		return r, err
	}
	log.Printf("%s peer: cost %.0f, %.3f s, %s MB", in.name, r.cost, r.seconds, r.megabytes())
	return r, nil
}

func writeMatrix(path string, number int) error {
	in, err := models.Taillard(number)
	if err != nil {
		return err
	}
	matrix := fmt.Appendln(nil, len(in.Jobs), len(in.Factories))
	for f := range in.Factories {
		for _, job := range in.Jobs {
			matrix = fmt.Append(matrix, " ", job.Processing[f])
		}
		matrix = append(matrix, '\n')
	}
	return os.WriteFile(path, matrix, 0o600)
}
