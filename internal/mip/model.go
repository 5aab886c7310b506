// Package mip holds a linear model that belongs to no solver, writes it in the
// solvers' file formats, and says what a solver must offer. Package formulation
// builds the models, and each solver has a package of its own.
package mip

import (
	"iter"
	"slices"
	"strconv"

	"github.com/flowbatch/flowbatch/models"
)

// Name is a stem and up to three indexes, such as x_3_1_2. Solvers refuse or
// misread most other names, so users' text has no way into one.
type Name struct {
	stem  string
	index [3]int32
}

// NewName takes indexes that count from 0. The name shows them from 1.
func NewName(stem string, indexes ...int) Name {
	name := Name{stem: stem}
	for i, index := range indexes {
		name.index[i] = int32(index + 1)
	}
	return name
}

func (n Name) appendTo(text []byte) []byte {
	text = append(text, n.stem...)
	for _, index := range n.index {
		if index > 0 {
			text = strconv.AppendInt(append(text, '_'), int64(index), 10)
		}
	}
	return text
}

func (n Name) String() string { return string(n.appendTo(nil)) }

// Kind is the range of a column.
type Kind uint8

// The kinds of column.
const (
	Continuous Kind = iota // from Lower upwards
	Binary                 // 0 or 1
	Fraction               // from 0 to 1: a relaxed Binary
	Fixed                  // exactly Lower
)

// Column is a variable.
type Column struct {
	Name  Name
	Kind  Kind
	Lower int64
	Cost  models.Decimal
	// Lazy marks a column that is likely to be 0, and that the relaxation is
	// feasible without. An LP solver may leave it out until it would pay.
	Lazy bool
}

// Range returns the column's bounds, with ceiling as the upper one of a continuous column.
func (c Column) Range(ceiling float64) (lower, upper float64) {
	switch c.Kind {
	case Continuous:
		return float64(c.Lower), ceiling
	case Fixed:
		return float64(c.Lower), float64(c.Lower)
	}
	return 0, 1
}

// inObjective holds for a fixed column even at no cost: it may be in no row,
// and a file has no other place to declare it.
func (c Column) inObjective() bool { return c.Cost.Sign() != 0 || c.Kind == Fixed }

// Sense relates a row's sum to its limit.
type Sense string

// The senses, as LP files write them.
const (
	AtMost  Sense = "<="
	AtLeast Sense = ">="
	Equal   Sense = "="
)

// Row is a constraint. Its terms are in [Model.Terms].
type Row struct {
	Name  Name
	Sense Sense
	Limit int64
	// Lazy marks a row that seldom binds. An LP solver may leave it out until it is broken.
	Lazy bool
	end  int
}

// Model minimises the sum of its columns' costs. The objective has no constant,
// because no two solvers read one alike: use a Fixed column.
type Model struct {
	// Comment holds lines of plain ASCII for the head of a file.
	Comment []string
	Columns []Column
	Rows    []Row

	termColumns []int32
	termFactors []int64
	// lastTerm holds, for each column, 1 + the index of its latest term.
	lastTerm []int
}

// Reserve makes room for that many nonzeros.
func (m *Model) Reserve(nonzeros int) {
	m.termColumns = slices.Grow(m.termColumns, nonzeros)
	m.termFactors = slices.Grow(m.termFactors, nonzeros)
}

// AddColumn returns the new column's index.
func (m *Model) AddColumn(column Column) int {
	m.Columns = append(m.Columns, column)
	m.lastTerm = append(m.lastTerm, 0)
	return len(m.Columns) - 1
}

// Add puts factor x column into the row that the next [Model.EndRow] ends.
// Terms of one column are merged: solvers refuse a column twice in a row.
func (m *Model) Add(factor int64, column int) {
	if last := m.lastTerm[column]; last > m.rowStart(len(m.Rows)) {
		m.termFactors[last-1] += factor
		return
	}
	m.termColumns = append(m.termColumns, int32(column))
	m.termFactors = append(m.termFactors, factor)
	m.lastTerm[column] = len(m.termColumns)
}

// EndRow makes a row of the terms added since the last one, without the zeros.
func (m *Model) EndRow(row Row) {
	row.end = m.rowStart(len(m.Rows))
	for i := row.end; i < len(m.termColumns); i++ {
		m.lastTerm[m.termColumns[i]] = 0
		if m.termFactors[i] != 0 {
			m.termColumns[row.end], m.termFactors[row.end] = m.termColumns[i], m.termFactors[i]
			row.end++
		}
	}
	m.termColumns, m.termFactors = m.termColumns[:row.end], m.termFactors[:row.end]
	m.Rows = append(m.Rows, row)
}

func (m *Model) rowStart(row int) int {
	if row == 0 {
		return 0
	}
	return m.Rows[row-1].end
}

// Terms yields each column of a row with its factor.
func (m *Model) Terms(row int) iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		for i := m.rowStart(row); i < m.Rows[row].end; i++ {
			if !yield(int(m.termColumns[i]), m.termFactors[i]) {
				return
			}
		}
	}
}

// Nonzeros counts the terms of all rows.
func (m *Model) Nonzeros() int { return len(m.termColumns) }

// Largest returns the greatest magnitude among the rows' factors.
func (m *Model) Largest() int64 {
	var largest int64
	for _, factor := range m.termFactors {
		largest = max(largest, factor, -factor)
	}
	return largest
}

// Relax lets the binary columns take any value from 0 to 1.
func (m *Model) Relax() {
	for c := range m.Columns {
		if m.Columns[c].Kind == Binary {
			m.Columns[c].Kind = Fraction
		}
	}
}

// Slack returns how far a row is from being broken at those values. It is
// negative for a broken row.
func (m *Model) Slack(row int, values []float64) float64 {
	excess := -float64(m.Rows[row].Limit)
	for column, factor := range m.Terms(row) {
		excess += float64(factor) * values[column]
	}
	switch m.Rows[row].Sense {
	case AtMost:
		return -excess
	case AtLeast:
		return excess
	}
	return min(excess, -excess)
}

// FileOrder lists the columns as they first appear in a file of any of our
// formats. GLPK's plain solutions identify a column by nothing else.
func (m *Model) FileOrder() []int {
	order := make([]int, 0, len(m.Columns))
	seen := make([]bool, len(m.Columns))
	visit := func(c int) {
		if !seen[c] {
			seen[c] = true
			order = append(order, c)
		}
	}
	for c, column := range m.Columns {
		if column.inObjective() {
			visit(c)
		}
	}
	for _, c := range m.termColumns {
		visit(int(c))
	}
	for c := range m.Columns {
		visit(c)
	}
	return order
}
