// Package cbc runs the COIN-OR program cbc.
package cbc

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/child"
)

const startFile = "start.txt"

var program = child.Program{
	Name: "cbc", Variable: "FLOWBATCH_CBC", Interruptible: true,
	Install: "run `sudo apt install coinor-cbc` (macOS: `brew install cbc`)",
}

// Solver is CBC.
type Solver struct{}

// Traits implements [mip.Solver].
func (Solver) Traits() mip.Traits {
	return mip.Traits{Title: "CBC", TakesStart: true, TakesGap: true, TakesThreads: true}
}

// Check looks for the program.
func (Solver) Check() error { return program.Check() }

// Solve implements [mip.Solver].
func (Solver) Solve(ctx context.Context, m *mip.Model, settings mip.Settings) (*mip.Answer, error) {
	began := time.Now()
	deadline, limited := ctx.Deadline()
	answer, log, err := program.Solve(ctx, m, func(folder string) ([]string, error) {
		if settings.Start != nil {
			if err := os.WriteFile(filepath.Join(folder, startFile), start(m, settings.Start), 0o600); err != nil {
				return nil, err
			}
		}
		return arguments(ctx, settings), nil
	})
	if err != nil {
		return nil, err
	}
	switch {
	case strings.Contains(log, "Pre-processing says infeasible") && limited && time.Since(began) > time.Until(deadline):
		// Pre-processing says so when it runs out of its share of the time.
		answer.CutShort()
	case answer.Status == mip.Optimal && settings.Gap > 0:
		// CBC can close the gap at the root and say plain "Optimal".
		answer.Status = mip.WithinGap
	}
	return answer, nil
}

func arguments(ctx context.Context, settings mip.Settings) []string {
	// A better solution is better by a whole number.
	list := []string{child.ModelFile, "increment", "0.5", "allowableGap", "0", "ratioGap", strconv.FormatFloat(settings.Gap, 'g', -1, 64)}
	if deadline, limited := ctx.Deadline(); limited {
		// CBC's clock starts after ours, so a run that it cuts short ends after the
		// context, and the false "infeasible" or "optimal" of such a run is withdrawn.
		seconds := max(0, time.Until(deadline).Seconds()) + 0.01
		list = append(list, "timeMode", "elapsed", "seconds", fmt.Sprintf("%.3f", seconds))
	}
	if settings.Threads > 1 {
		// From 100 on, the number selects a mode as well.
		list = append(list, "threads", strconv.Itoa(min(settings.Threads, 99)))
	}
	if settings.Start != nil {
		list = append(list, "mipstart", startFile)
	}
	return append(list, "solve", "solution", child.SolutionFile)
}

// start lists every binary column, the zeros too: CBC would search over those left out.
func start(m *mip.Model, values []float64) []byte {
	var text []byte
	for c, column := range m.Columns {
		if column.Kind == mip.Binary {
			text = fmt.Appendf(text, "%d %s %v\n", c, column.Name, values[c])
		}
	}
	return text
}
