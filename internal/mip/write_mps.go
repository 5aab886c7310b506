package mip

import (
	"context"
	"io"
)

// WriteMPS writes the model in free MPS format.
func (m *Model) WriteMPS(ctx context.Context, w io.Writer) error {
	o := newOutput(ctx, w)
	o.comment("*", m.Comment)
	// Without the word FREE, CBC takes lines with short names for fixed MPS.
	o.end("NAME flowbatch FREE")
	o.end("ROWS")
	o.text("N").text(objectiveName).end("")
	letters := map[Sense]string{AtMost: "L", AtLeast: "G", Equal: "E"}
	for _, row := range m.Rows {
		o.text(letters[row.Sense]).name(row.Name).end("")
	}
	o.end("COLUMNS")
	m.writeMPSColumns(o)
	o.end("RHS")
	for _, row := range m.Rows {
		if row.Limit != 0 {
			o.text("RHS").name(row.Name).number(row.Limit).end("")
		}
	}
	o.end("BOUNDS")
	for _, column := range m.Columns {
		switch {
		case column.Kind == Fixed:
			o.text("FX BND").name(column.Name).number(column.Lower).end("")
		case column.Kind != Continuous:
			// Solvers differ on the upper bound of an integer that has none.
			o.text("UP BND").name(column.Name).number(1).end("")
		case column.Lower != 0:
			o.text("LO BND").name(column.Name).number(column.Lower).end("")
		}
	}
	o.end("ENDATA")
	return o.to.Flush()
}

func (m *Model) writeMPSColumns(o *output) {
	starts, rows, factors := m.byColumn()
	marked := false
	mark := func(integer bool) {
		switch {
		case integer && !marked:
			o.text("MARKER 'MARKER' 'INTORG'").end("")
		case marked && !integer:
			o.text("MARKER 'MARKER' 'INTEND'").end("")
		}
		marked = integer
	}
	for _, c := range m.FileOrder() {
		if o.err != nil {
			return
		}
		column := m.Columns[c]
		mark(column.Kind == Binary)
		if column.inObjective() || starts[c] == starts[c+1] {
			o.name(column.Name).text(objectiveName).text(column.Cost.String()).end("")
		}
		for i := starts[c]; i < starts[c+1]; i++ {
			o.name(column.Name).name(m.Rows[rows[i]].Name).number(factors[i]).end("")
		}
	}
	mark(false)
}

// byColumn transposes the terms: those of column c are at starts[c] up to starts[c+1].
func (m *Model) byColumn() (starts []int, rows []int32, factors []int64) {
	starts = make([]int, len(m.Columns)+2)
	for _, c := range m.termColumns {
		starts[c+2]++
	}
	for c := range m.Columns {
		starts[c+2] += starts[c+1]
	}
	rows, factors = make([]int32, m.Nonzeros()), make([]int64, m.Nonzeros())
	for r := range m.Rows {
		for c, factor := range m.Terms(r) {
			rows[starts[c+1]], factors[starts[c+1]] = int32(r), factor
			starts[c+1]++
		}
	}
	return starts, rows, factors
}
