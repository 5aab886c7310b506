// Package clp solves a model's LP relaxation with the COIN-OR library Clp, in process.
package clp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/native"
)

var library = native.Library{
	Title:    "Clp",
	Variable: "FLOWBATCH_CLP",
	Files: map[string][]string{
		"linux":   {"libClp.so.1", "libClp.so.0", "libClp.so"},
		"darwin":  {"libClp.1.dylib", "libClp.0.dylib", "libClp.dylib"},
		"windows": {"libClp-1.dll", "libClp-0.dll", "Clp.dll"},
	},
	Install: "run `sudo apt install coinor-cbc`, which brings it along (macOS: `brew install clp`)",
}

const (
	// optimal is a result of Clp_status.
	optimal = 0
	// breach is how far a lazy row must be broken to join the model: Clp's own tolerance.
	breach = 1e-7
)

// api holds the C functions. Clp_initialSolve is not among them: it takes over
// SIGINT, and works on a presolved copy that nothing else can stop.
type api struct {
	newModel             func() uintptr
	deleteModel          func(lp uintptr)
	setLogLevel          func(lp uintptr, level int32)
	resize               func(lp uintptr, rows, columns int32)
	setLower             func(lp uintptr, values []float64)
	setUpper             func(lp uintptr, values []float64)
	setCosts             func(lp uintptr, values []float64)
	addRows              func(lp uintptr, count int32, lower, upper []float64, starts, columns []int32, factors []float64)
	setPerturbation      func(lp uintptr, mode int32)
	setMaximumIterations func(lp uintptr, count int32)
	dual                 func(lp uintptr, valuesPass int32) int32
	status               func(lp uintptr) int32
	values               func(lp uintptr) *float64
	prices               func(lp uintptr) *float64
}

func load() (*api, error) {
	c := &api{}
	return c, library.Bind(native.Functions{
		"Clp_newModel": &c.newModel, "Clp_deleteModel": &c.deleteModel, "Clp_setLogLevel": &c.setLogLevel,
		"Clp_resize": &c.resize, "Clp_chgColumnLower": &c.setLower, "Clp_chgColumnUpper": &c.setUpper,
		"Clp_chgObjCoefficients": &c.setCosts, "Clp_addRows": &c.addRows, "Clp_setPerturbation": &c.setPerturbation,
		"Clp_setMaximumIterations": &c.setMaximumIterations, "Clp_dual": &c.dual, "Clp_status": &c.status,
		"Clp_getColSolution": &c.values, "Clp_getRowPrice": &c.prices,
	})
}

// Check returns an error with the install command if the library is missing.
func Check() error {
	_, err := load()
	return err
}

// Bound returns the optimum of the model's relaxation. The value is rebuilt
// from Clp's row prices, so that Clp's tolerances can make it too low but never
// too high for a solution whose continuous columns stay within ceiling. When
// the context ends first, the error is the context's.
func Bound(ctx context.Context, m *mip.Model, ceiling float64) (float64, error) {
	c, err := load()
	if err != nil {
		return 0, err
	}
	lp := c.newModel()
	defer c.deleteModel(lp)
	c.setLogLevel(lp, 0)
	c.setPerturbation(lp, 50)
	c.passColumns(lp, m)
	defer c.stopWith(ctx, lp)()

	var active, lazy, joining []int
	for r, row := range m.Rows {
		if row.Lazy {
			lazy = append(lazy, r)
		} else {
			joining = append(joining, r)
		}
	}
	for len(joining) > 0 {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		c.passRows(lp, m, joining)
		active, joining = append(active, joining...), nil
		c.dual(lp, 0)
		if status := c.status(lp); status != optimal && ctx.Err() != nil {
			return 0, ctx.Err()
		} else if status != optimal {
			return 0, fmt.Errorf("the LP solver Clp failed with status %d", status)
		}
		values := unsafe.Slice(c.values(lp), len(m.Columns))
		lazy = slices.DeleteFunc(lazy, func(r int) bool {
			broken := m.Slack(r, values) < -breach
			if broken {
				joining = append(joining, r)
			}
			return broken
		})
	}
	return certify(m, active, unsafe.Slice(c.prices(lp), len(active)), ceiling), nil
}

// stopWith ends the simplex method when the context ends, through the limit
// that it reads at each iteration. Clp's own time limit counts the CPU time of
// the whole process. The returned function must be called before lp is deleted.
func (c *api) stopWith(ctx context.Context, lp uintptr) (release func()) {
	done := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		c.setMaximumIterations(lp, 0)
		close(done)
	})
	return func() {
		if !cancel() {
			<-done
		}
	}
}

func (c *api) passColumns(lp uintptr, m *mip.Model) {
	count := len(m.Columns)
	lower, upper, costs := make([]float64, count), make([]float64, count), make([]float64, count)
	for i, column := range m.Columns {
		lower[i], upper[i] = column.Range(math.MaxFloat64)
		costs[i] = column.Cost.Float64()
	}
	c.resize(lp, 0, int32(count))
	c.setLower(lp, lower)
	c.setUpper(lp, upper)
	c.setCosts(lp, costs)
}

func (c *api) passRows(lp uintptr, m *mip.Model, rows []int) {
	var lower, upper, factors []float64
	var columns []int32
	starts := []int32{0}
	for _, r := range rows {
		low, high := float64(m.Rows[r].Limit), float64(m.Rows[r].Limit)
		switch m.Rows[r].Sense {
		case mip.AtMost:
			low = -math.MaxFloat64
		case mip.AtLeast:
			high = math.MaxFloat64
		}
		lower, upper = append(lower, low), append(upper, high)
		for column, factor := range m.Terms(r) {
			columns, factors = append(columns, int32(column)), append(factors, float64(factor))
		}
		starts = append(starts, int32(len(columns)))
	}
	c.addRows(lp, int32(len(rows)), lower, upper, starts, columns, factors)
}
