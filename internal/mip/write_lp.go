package mip

import (
	"context"
	"io"
	"strings"
)

// WriteLP writes the model in CPLEX LP format, which lp_solve does not read.
func (m *Model) WriteLP(ctx context.Context, w io.Writer) error {
	o := newOutput(ctx, w)
	o.comment(`\`, m.Comment)
	o.end("Minimize")
	m.writeObjective(o.text(objectiveName+":"), "")
	o.end("Subject To")
	m.writeRows(o, "")
	o.end("Bounds")
	for _, column := range m.Columns {
		switch {
		case column.Kind == Fixed:
			o.name(column.Name).text("=").number(column.Lower).end("")
		case column.Kind == Fraction:
			o.name(column.Name).text("<= 1").end("")
		case column.Lower != 0:
			o.name(column.Name).text(">=").number(column.Lower).end("")
		}
	}
	// CBC does not know the short heading Bin.
	m.writeBinaries(o, "Binary", "")
	o.end("End")
	return o.to.Flush()
}

// WriteLPSolve writes the model in lp_solve's own LP format.
func (m *Model) WriteLPSolve(ctx context.Context, w io.Writer) error {
	o := newOutput(ctx, w)
	o.comment("//", m.Comment)
	m.writeObjective(o.text("min:"), ";")
	m.writeRows(o, ";")
	// A relation without a name is a bound, unless it is an equation.
	for _, column := range m.Columns {
		if column.Lower != 0 {
			o.name(column.Name).text(">=").number(column.Lower).end(";")
		}
		switch column.Kind {
		case Fixed:
			o.name(column.Name).text("<=").number(column.Lower).end(";")
		case Fraction, Binary:
			o.name(column.Name).text("<= 1").end(";")
		}
	}
	m.writeBinaries(o, "int", ";")
	return o.to.Flush()
}

func (m *Model) writeObjective(o *output, ending string) {
	for _, column := range m.Columns {
		if column.inObjective() {
			sign := "+ "
			cost, negative := strings.CutPrefix(column.Cost.String(), "-")
			if negative {
				sign = "- "
			}
			o.text(sign + cost + " " + column.Name.String())
		}
	}
	o.end(ending)
}

func (m *Model) writeRows(o *output, ending string) {
	for r, row := range m.Rows {
		if o.err != nil {
			return
		}
		o.text(row.Name.String() + ":")
		for c, factor := range m.Terms(r) {
			o.term(factor, m.Columns[c].Name)
		}
		o.text(string(row.Sense)).number(row.Limit).end(ending)
	}
}

// writeBinaries writes nothing for a relaxed model: an empty section is an error.
func (m *Model) writeBinaries(o *output, heading, ending string) {
	opened := false
	for _, column := range m.Columns {
		if column.Kind != Binary {
			continue
		}
		if !opened {
			o.end(heading)
			opened = true
		}
		o.name(column.Name)
	}
	if opened {
		o.end(ending)
	}
}
