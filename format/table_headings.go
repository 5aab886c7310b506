package format

import (
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
)

// findHeader returns the first row below the headings.
func (t *table) findHeader(s section) int {
	f := &t.frame
	if wanted := t.options.HeaderRow; wanted != nil {
		f.header = slices.IndexFunc(t.Rows, func(row grid.Row) bool { return row.Number == *wanted })
		if *wanted == 0 {
			return s.first
		}
		if t.isUnitsRow(f.header + 1) {
			f.units = f.header + 1
		}
		return f.header + 1
	}
	for _, row := range s.headers {
		switch {
		case t.spaced() && !slices.Contains([]int{0, 1}, len(t.shapes[s.first])-len(t.shapes[row])):
		case f.header >= 0 && t.isUnitsRow(row):
			f.units = row
		case f.header >= 0 && t.outranks(f.header, row):
		default:
			f.header = row
		}
	}
	if _, words := t.inCore(f.header); words < len(f.core) && t.isNumberedHeader(s.first) {
		f.header = s.first
	}
	if f.header < 0 {
		// A first job with few numbers is still a job.
		for s.first > 0 && !t.gapAbove(s.first) && len(t.shapes[s.first-1]) == len(t.shapes[s.first]) && !t.isSettingRow(s.first-1) &&
			!grid.IsComment(t.text(s.first-1, 0)) && !f.skipped[t.Rows[s.first-1].Number] {
			s.first--
		}
		if jobs, _ := wholeNumber(t.text(s.first, 0)); len(t.shapes[s.first]) == 2 && t.text(s.first, 1) == "2" && jobs == s.last-s.first && jobs > 1 {
			t.reading.warn("row %d could give the numbers of jobs and factories, but was read as times: settle it with --row %[1]d=ignore or --header-row 0", t.Rows[s.first].Number)
		}
		if n := f.right - f.left + 1; n > 2 && counts(n, func(i int) string { return t.text(s.first, f.left+i) }) {
			t.reading.warn("row %d counts the columns, but was read as times: settle it with --header-row %[1]d or --header-row 0", t.Rows[s.first].Number)
		}
		return s.first
	}
	if numbers, _ := t.inCore(f.header); numbers > 0 && f.header != s.first && t.rowTerm(f.header).Meaning == "" {
		t.reading.warn("row %d has words and numbers, and was read as the headings: settle it with --header-row", t.Rows[f.header].Number)
	}
	if above := f.header - 1; above >= 0 && !t.gapAbove(f.header) {
		if numbers, filled := t.census(above); numbers == 0 && filled > 1 {
			f.groups = above
		}
	}
	return f.header + 1
}

// outranks reports whether the upper of two rows of words is the headings: it
// is whole, names the jobs' column, and the lower one does not.
func (t *table) outranks(upper, lower int) bool {
	names := func(row int) bool { return t.rowTerm(row).Meaning.In(lexicon.Job, lexicon.Number) }
	_, words := t.inCore(upper)
	return words == len(t.frame.core) && words > 1 && names(upper) && !names(lower) && !t.gapAbove(upper+1)
}

func (t *table) isUnitsRow(row int) bool {
	units := 0
	for _, c := range t.frame.core {
		if lexicon.Unit(t.text(row, c)) != "" {
			units++
		} else if t.shape(row, c).numeric() {
			return false
		}
	}
	_, words := t.inCore(row)
	return units > 0 && 2*units >= words
}

// isNumberedHeader is true of "Job, 1, 2, 3", and of numbers after an empty corner.
func (t *table) isNumberedHeader(row int) bool {
	left := t.frame.left
	corner, below := t.text(row, left), t.text(row+1, left)
	if corner == "" {
		_, filled := t.census(row)
		return t.shape(row+1, left) == shapeText && t.shape(row+2, left) != shapeNumber && filled > 1 ||
			below != "" && counts(t.frame.right-left, func(i int) string { return t.text(row, left+1+i) })
	}
	// Data frames number their columns from 0.
	if n := t.frame.right - left + 1; corner == "0" && n > 2 && t.text(row+1, left) != "1" && counts(n, func(i int) string { return t.text(row, left+i) }) {
		t.reading.warn("row %d counts the columns, and was read as the headings: settle it with --header-row %[1]d or --header-row 0", t.Rows[row].Number)
		return true
	}
	return len(corner) > 1 && t.shape(row, left) == shapeText && below != "" && !strings.EqualFold(corner, below) &&
		cornerMeaning(corner).In(lexicon.Job, lexicon.Number, lexicon.Factory)
}

// heading returns a column's, from the row of groups when its own is empty.
func (t *table) heading(column int) string {
	column -= t.frame.shift
	for _, row := range []int{t.frame.header, t.frame.groups} {
		if t.shape(row, column) != shapeBlank {
			return oneLine(t.name(row, column, false))
		}
	}
	return ""
}

func oneLine(text string) string {
	if strings.ContainsAny(text, "\r\n") {
		return strings.Join(strings.Fields(text), " ")
	}
	return text
}

// uncommentHeadings makes cells of a comment such as "# job m1 m2 due", above as many spaced numbers.
func (t *table) uncommentHeadings() {
	row := 0
	for row+1 < len(t.Rows) && t.lacksNumbers(row+1) {
		row++
	}
	if !t.spaced() || row+1 >= len(t.Rows) || len(t.shapes[row]) > 1 || !grid.IsComment(t.text(row, 0)) {
		return
	}
	text := strings.TrimLeft(t.text(row, 0), "#/% \t")
	words := strings.Fields(text)
	if len(words) != len(t.shapes[row+1]) || lean(words) <= 0 {
		return
	}
	if split, err := grid.Split(strings.Join(words, "\t"), "\t"); err == nil && len(split) == 1 {
		split[0].Number = t.Rows[row].Number
		t.Rows[row] = split[0]
		t.sheet = newSheet(t.Sheet, t.separator)
	}
}
