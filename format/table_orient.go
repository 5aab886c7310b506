package format

import (
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// labelColumns returns the column that names the rows, or -1, and the first
// column after all such labels.
func (t *table) labelColumns() (label, next int) {
	f := &t.frame
	label, next = -1, f.left
	for ; next < f.right; next++ {
		words := 0
		for _, row := range f.body {
			if sh := t.shape(row, next); sh.worded() {
				words++
			} else if sh.numeric() {
				words--
			}
		}
		corner := t.heading(next)
		named := f.header >= 0 && (corner == "" || strings.Contains(corner, `\`) || lexicon.Read(corner).Meaning.In(lexicon.Factory, lexicon.Number, lexicon.Job))
		switch {
		case words > 0:
			if label < 0 || !t.shape(f.body[0], label).worded() {
				label = next
			}
		case next == f.left && (named || f.header < 0 && counts(len(f.body), func(i int) string { return t.text(f.body[i], next) })):
			label = next
		default:
			return label, next
		}
	}
	return label, next
}

// lean scores how much some titles sound like fields (above 0) or like jobs (below).
func lean(titles []string) (score int) {
	var factories, jobs, attributes, legs int
	titles = titles[:min(len(titles), 2*models.MaxFactories)]
	for _, title := range titles {
		switch term := lexicon.Read(title); {
		case term.Series == lexicon.Factory || term.Meaning == lexicon.Process:
			factories++
		case term.Series == lexicon.Job:
			jobs++
		case term.Partial || len(title) < 3:
		case slices.Contains(jobAttributes, Role(term.Meaning)):
			attributes++
		case term.Meaning.In(lexicon.Transport, lexicon.Setup):
			legs++
		}
	}
	if factories > 0 && 2*(factories+attributes) >= len(titles) {
		score += 3
	}
	if jobs > 0 && 2*(jobs+legs) >= len(titles) {
		score -= 4
	}
	return score + 3*min(attributes, 1) - min(legs, 1)
}

// cornerMeaning reads the part of a corner such as "Job/Machine" that names the rows.
func cornerMeaning(corner string) lexicon.Meaning {
	first, _, _ := strings.Cut(strings.ReplaceAll(corner, "/", `\`), `\`)
	return lexicon.Read(first).Meaning
}

// cornerLean scores the heading of the labels: above 0 for jobs in rows.
func cornerLean(corner string, headings []string) int {
	means := func(meanings ...lexicon.Meaning) bool {
		return slices.ContainsFunc(headings[:min(len(headings), 20)], func(h string) bool { return lexicon.Read(h).Meaning.In(meanings...) })
	}
	switch meaning := cornerMeaning(corner); {
	case means(lexicon.Job, lexicon.Time):
		return 4
	case meaning == lexicon.Factory:
		return -3
	case meaning.In(lexicon.Job, lexicon.Number, lexicon.Description):
		// "Order, 4711, 4712" labels its own row, and "Order, 10, 20" may not.
		if len(headings) > 1 && !slices.ContainsFunc(headings, func(h string) bool { return !allDigits(h) || len(h) < 4 }) {
			return -1
		}
		return 2
	}
	return 0
}

// orient weighs what the headings, the labels and the corner say.
func (t *table) orient() Orientation {
	if t.options.JobsIn != "" {
		return t.options.JobsIn
	}
	f := &t.frame
	label, next := t.labelColumns()
	var headings, labels []string
	for c := next; c <= f.right && f.header >= 0; c++ {
		headings = append(headings, t.heading(c))
	}
	for _, row := range f.body {
		if t.shape(row, label) == shapeText {
			labels = append(labels, t.text(row, label))
		}
	}
	votes := []int{lean(headings), -lean(labels), cornerLean(t.heading(label), headings)}
	sum, rows, columns := votes[0]+votes[1]+votes[2], len(f.body), f.right-next+1
	way, other := JobsInRows, JobsInColumns
	if sum < -1 || sum < 0 && votes[2] != 0 || sum < 0 && votes[1] < -1 || sum == 0 && columns > models.MaxFactories && rows <= models.MaxFactories {
		way, other = other, way
	}
	const told = "jobs were read from the %s; --jobs-in %s reads them the other way"
	// "Name" heads a column of factories as well as one of jobs, and "Order" may
	// label its own row. With no other sign, the table's shape must agree.
	onlyCorner, corner := votes[0] == 0 && votes[1] == 0 && votes[2] == 2, lexicon.Read(t.heading(label))
	if onlyCorner && (corner.Meaning != lexicon.Job || corner.Unsure || columns > 2*max(rows, 3)) && rows > 1 {
		sum = 0
	}
	switch {
	case slices.Min(votes) < 0 && slices.Max(votes) > 0 && max(sum, -sum) < 3 && (votes[0] != -1 || votes[1] < 0 || votes[2] < 2):
		t.reading.warn("the headings and labels disagree on which way round the table is: "+told, way, other)
	case sum == 0 && rows == columns && rows > 1:
		t.reading.warn("the table is square, and nothing in it says which way round: "+told, way, other)
	case sum == 0 && rows < columns && (f.header < 0 || label >= 0):
		t.reading.warn("the table is wider than long, and nothing in it says which way round: "+told, way, other)
	case sum <= 0, onlyCorner && rows < columns:
		t.reading.note(told, way, other)
	}
	return way
}

// rowLabel returns the text that stands for a row before the fields are known:
// the first in the columns before next, or else the row's first cell, since a
// total's label may stand under any column.
func (t *table) rowLabel(row, next int) string {
	f := &t.frame
	for c := f.left; c <= f.right && (c < next || c <= t.first(row)); c++ {
		if t.shape(row, c) == shapeText {
			return t.text(row, c)
		}
	}
	return ""
}

// arrange lists the records and the fields.
func (t *table) arrange() {
	f := &t.frame
	label, next := t.labelColumns()
	var rows, columns []*line
	for _, row := range f.body {
		l := &line{index: row, isRow: true}
		if !t.flipped {
			l.title = t.rowLabel(row, next)
		} else if label >= 0 {
			l.title = oneLine(t.name(row, label, false))
		}
		if t.first(row) <= f.right && len(t.shapes[row]) > f.left {
			rows = append(rows, l)
		}
	}
	used := make([]bool, t.width+1)
	for _, l := range rows {
		for c, sh := range t.shapes[l.index] {
			used[c] = used[c] || sh != shapeBlank
		}
	}
	for c := range t.width {
		l := &line{index: c, title: t.heading(c), apart: c < f.left || c > f.right}
		if (used[c] || l.title != "") && (!t.flipped || c >= next || l.apart) {
			columns = append(columns, l)
		}
	}
	for _, l := range slices.Concat(rows, columns) {
		l.term = lexicon.Read(l.title)
	}
	t.records, t.fields = rows, columns
	if t.flipped {
		t.records, t.fields = columns, rows
		if f.header >= 0 && f.shift == 0 {
			t.fields = slices.Insert(rows, 0, &line{index: f.header, isRow: true, role: RoleName})
		}
	}
	for _, l := range t.fields {
		if unit := lexicon.Unit(t.text(f.units, l.index-f.shift)); unit != "" && !t.flipped {
			l.term.Unit = unit
		}
	}
}
