package flowbatch

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/models"
)

// ModelFormat is a file format for a MIP.
type ModelFormat string

// The formats of [Export].
const (
	FormatLP      ModelFormat = "lp"      // CPLEX LP, for CBC, GLPK and HiGHS
	FormatMPS     ModelFormat = "mps"     // free MPS, for every solver
	FormatLPSolve ModelFormat = "lpsolve" // lp_solve's own LP
)

// ExportOptions steer [Export]. The zero value writes the default formulation as CPLEX LP.
type ExportOptions struct {
	Format      ModelFormat
	Formulation Formulation
	// Relax writes the LP relaxation, whose optimum is a lower bound and no plan.
	Relax bool
}

// Exported describes the model that [Export] wrote.
type Exported struct {
	Formulation Formulation `json:"formulation"`
	Rows        int         `json:"rows"`
	Columns     int         `json:"columns"`
	Nonzeros    int         `json:"nonzeros"`
	// Notes tell of a change of formulation, or of numbers that solvers handle badly.
	Notes []string `json:"notes,omitempty"`
}

// Export writes an instance as a MIP whose objective is the plan's cost. The
// same input gives the same bytes. A model too large to be useful is refused
// before anything is written. [Import] reads a solver's answer back.
func Export(ctx context.Context, w io.Writer, in *models.Instance, options ExportOptions) (*Exported, error) {
	write, known := map[ModelFormat]func(*mip.Model, context.Context, io.Writer) error{
		FormatLP: (*mip.Model).WriteLP, FormatMPS: (*mip.Model).WriteMPS, FormatLPSolve: (*mip.Model).WriteLPSolve,
	}[cmp.Or(options.Format, FormatLP)]
	if !known {
		return nil, fmt.Errorf("unknown model format %q: use lp, mps or lpsolve", options.Format)
	}
	p, err := problem.New(in)
	if err != nil {
		return nil, err
	}
	kind, notes, err := formulation.Choose(p, formulation.Kind(options.Formulation))
	if err != nil {
		return nil, err
	}
	m, err := formulation.Build(ctx, p, kind, formulation.UserUnits)
	if err != nil {
		return nil, err
	}
	if options.Relax {
		m.Relax()
		m.Comment = append(m.Comment, "This is the LP relaxation: its optimum is a lower bound, not a plan.")
	}
	if hazard := m.Hazard(p.Cost(p.Fill(p.Jobs()))); hazard != "" {
		notes = append(notes, hazard+", so a solver may call a wrong plan optimal: use coarser units or fewer decimal places")
	}
	if err := write(&m.Model, ctx, w); err != nil {
		return nil, err
	}
	return &Exported{Formulation: Formulation(kind), Rows: len(m.Rows), Columns: len(m.Columns), Nonzeros: m.Nonzeros(), Notes: notes}, nil
}
