package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
)

// A frame is where a table stands in its sheet. Rows are indexes, -1 for none.
type frame struct {
	header, groups, units int
	// shift is 1 when the headings lack a cell for the column of labels.
	shift int
	body  []int
	// last is the last row that is mostly numbers.
	last int
	// left and right are the first and last columns, up to empty ones.
	left, right int
	// core lists the columns that are mostly numbers.
	core []int
	// skipped holds the numbers of the rows that --row ignores.
	skipped map[int]bool
}

func newFrame() frame { return frame{header: -1, groups: -1, units: -1, skipped: map[int]bool{}} }

// A section is a run of rows of numbers, with the rows of words above it.
type section struct {
	headers              []int
	first, last, numbers int
}

func (t *table) locate() error {
	f := &t.frame
	*f = newFrame()
	if wanted := t.options.HeaderRow; wanted != nil && *wanted > 0 && !slices.ContainsFunc(t.Rows, func(row grid.Row) bool { return row.Number == *wanted }) {
		return fmt.Errorf("--header-row %d: that row is empty", *wanted)
	}
	t.uncommentHeadings()
	rows := t.candidateRows()
	if t.findColumns(rows); len(f.core) == 0 {
		return t.whyNoTable()
	}
	sections := t.sections(rows)
	if len(sections) == 0 {
		return t.whyNoTable()
	}
	best := 0
	for i, s := range sections {
		if t.weigh(s) > t.weigh(sections[best]) {
			best = i
		}
	}
	chosen, end := sections[best], len(t.Rows)
	if best+1 < len(sections) {
		end = sections[best+1].headers[0]
	}
	begin := t.findHeader(chosen)
	f.last = chosen.last
	for _, row := range rows {
		if begin <= row && row < end && row != f.units {
			f.body = append(f.body, row)
		}
	}
	if len(f.body) == 0 {
		return errNoTable
	}
	t.widen()
	return nil
}

// weigh favours a section with headings over loose numbers, and most of all one whose headings speak of jobs.
func (t *table) weigh(s section) int {
	switch {
	case len(s.headers) == 0:
		return s.numbers
	case t.rowTerm(s.headers[len(s.headers)-1]).Meaning == lexicon.Job:
		return 12 * s.numbers
	}
	return 3 * s.numbers
}

func (t *table) whyNoTable() error {
	if len(t.Rows) > 1 && len(t.shapes[0]) > 1 && len(t.shapes[1]) == len(t.shapes[0]) {
		column := len(t.shapes[1]) - 1
		return fmt.Errorf("%w: no column holds numbers (row %d, column %d has %s)", errNoTable, t.Rows[1].Number, column+1, quote(t.text(1, column)))
	}
	return fmt.Errorf("%w: there are no rows of numbers", errNoTable)
}

// candidateRows leaves out the rows that cannot be a table's.
func (t *table) candidateRows() []int {
	var rows []int
	inLegs := false
	for row := range t.Rows {
		number := t.Rows[row].Number
		inLegs = t.headsLegs(row) || inLegs && !t.gapAbove(row) && !t.lacksNumbers(row)
		switch {
		case t.options.Rows[strconv.Itoa(number)] == RoleIgnore:
			t.frame.skipped[number] = true
			t.reading.LeftOut = append(t.reading.LeftOut, fmt.Sprintf("row %d (as asked)", number))
		case t.options.HeaderRow != nil && number < *t.options.HeaderRow, t.isSettingRow(row), t.isRule(row), inLegs:
		default:
			rows = append(rows, row)
		}
	}
	return rows
}

// isSettingRow is true of "capacity, 4". Right under a row of times, a holding
// or late cost may be a flipped table's field, and is left for later.
func (t *table) isSettingRow(row int) bool {
	numbers, filled := t.census(row)
	if numbers != 1 || filled > 3 || t.shape(row, t.first(row)) != shapeText {
		return false
	}
	term := lexicon.Read(t.text(row, t.first(row)))
	if term.Meaning.In(lexicon.HoldingCost, lexicon.LateCost) && row > 0 && !t.gapAbove(row) {
		above, _ := t.census(row - 1)
		return above < 2
	}
	return slices.Contains(settings, string(term.Meaning))
}

// isRule is true of a line drawn with dashes, as in Markdown.
func (t *table) isRule(row int) bool {
	for c := range t.shapes[row] {
		if text := t.text(row, c); strings.Trim(text, "-=:+| ") != "" {
			return false
		}
	}
	return true
}

// findColumns picks the table among the runs of columns between empty ones:
// the first with two columns of numbers, or else the one with most numbers.
func (t *table) findColumns(rows []int) {
	numbers, used := make([]int, t.width+1), make([]bool, t.width+1)
	for _, row := range rows {
		if n, _ := t.census(row); n == 0 {
			continue
		}
		for c, sh := range t.shapes[row] {
			used[c] = used[c] || sh != shapeBlank
			if sh.numeric() {
				numbers[c]++
			}
		}
	}
	tallest, most := slices.Max(numbers), 0
	for left := 0; left < t.width; left++ {
		if !used[left] {
			continue
		}
		right := left + slices.Index(used[left:], false) - 1
		height := slices.Max(numbers[left : right+1])
		var core []int
		for c := left; c <= right; c++ {
			if 2*numbers[c] > height {
				core = append(core, c)
			}
		}
		wide := len(core) > 1 && (2*height > tallest || height > 3)
		if wide || height*len(core) > most {
			t.frame.left, t.frame.right, t.frame.core, most = left, right, core, height*len(core)
		}
		if wide {
			return
		}
		left = right
	}
}

// inCore counts a row's numbers and words in the columns of numbers.
func (t *table) inCore(row int) (numbers, words int) {
	for _, c := range t.frame.core {
		if sh := t.shape(row, c); sh.numeric() {
			numbers++
		} else if sh.worded() {
			words++
		}
	}
	return numbers, words
}

func (t *table) sections(rows []int) []section {
	var sections []section
	var headers []int
	core := len(t.frame.core)
	for _, row := range rows {
		numbers, words := t.inCore(row)
		_, filled := t.census(row)
		switch {
		case 2*words > core, numbers == 0 && words > 0 && 2*words+1 >= core && (filled > 1 || t.shape(row, t.frame.core[0]) == shapeBlank):
			headers = append(headers, row)
		case numbers == 0 || 2*numbers < core:
		case len(sections) == 0 && len(headers) == 0 && t.rowTerm(row).Meaning.In(lexicon.Transport, lexicon.Setup):
		default:
			if len(sections) == 0 || len(headers) > 0 && t.beginsAnother(sections[len(sections)-1], headers) {
				sections = append(sections, section{headers: headers, first: row})
			}
			current := &sections[len(sections)-1]
			current.last, current.numbers, headers = row, current.numbers+numbers, nil
		}
	}
	return sections
}

func (t *table) rowTerm(row int) lexicon.Term {
	if c := t.first(row); t.shape(row, c) == shapeText {
		return lexicon.Read(t.text(row, c))
	}
	return lexicon.Term{}
}

// beginsAnother tells new headings from repeated ones, and from a job with words for times.
func (t *table) beginsAnother(above section, headers []int) bool {
	last := headers[len(headers)-1]
	switch {
	case t.options.HeaderRow != nil && len(above.headers) == 0:
		return false
	case slices.ContainsFunc(above.headers, func(row int) bool { return t.sameWords(row, last) }):
		return false
	case t.Rows[headers[0]].Number-t.Rows[above.last].Number > headers[0]-above.last:
		return true
	}
	_, filled := t.census(last)
	_, before := t.census(above.last)
	return t.rowTerm(last).Meaning.In(lexicon.Job, lexicon.Number, lexicon.Factory) || filled > before && len(above.headers) == 0
}

func (t *table) sameWords(a, b int) bool {
	return !slices.ContainsFunc(t.frame.core, func(c int) bool { return !strings.EqualFold(t.text(a, c), t.text(b, c)) })
}

// counts reports whether n texts count up from 0 or 1.
func counts(n int, text func(i int) string) bool {
	if n < 2 {
		return false
	}
	from, ok := wholeNumber(text(0))
	for i := 1; ok && i < n; i++ {
		next, isWhole := wholeNumber(text(i))
		ok = isWhole && next == from+i
	}
	return ok && from <= 1
}

func wholeNumber(text string) (int, bool) {
	text = strings.TrimSuffix(strings.TrimSuffix(text, ".0"), ".")
	n, err := strconv.Atoi(text)
	return n, err == nil && allDigits(text)
}

// widen takes in the columns that are empty but for a heading, and those beyond them.
func (t *table) widen() {
	f := &t.frame
	if f.header >= 0 && t.Rows[f.header].Fields > 0 && t.shape(f.header, 0) != shapeBlank {
		longer := func(row int) bool {
			return t.Rows[row].Fields == t.Rows[f.header].Fields+1 && t.shape(row, t.Rows[f.header].Fields).numeric()
		}
		labelled := t.shape(f.body[0], 0) == shapeText || counts(len(f.body), func(i int) string { return t.text(f.body[i], 0) })
		named := t.rowTerm(f.header).Meaning.In(lexicon.Job, lexicon.Number, lexicon.Description)
		if labelled && (!named || t.spaced()) && !slices.ContainsFunc(f.body, func(row int) bool { return row <= f.last && !longer(row) }) {
			f.shift = 1
		}
	}
	used := make([]bool, t.width+2)
	for c := range t.width {
		used[c+f.shift] = t.shape(f.header, c) != shapeBlank
	}
	for _, row := range f.body {
		for c, sh := range t.shapes[row] {
			used[c] = used[c] || sh != shapeBlank && row <= f.last
		}
	}
	for f.left > 0 && used[f.left-1] {
		f.left--
	}
	for used[f.right+1] {
		f.right++
	}
}

// checkWidths refuses a text row with numbers beyond the others' last cell.
// A stray separator has then moved its values.
func (t *table) checkWidths() error {
	f := &t.frame
	reference := f.body[0]
	if f.header >= 0 {
		reference = f.header
	}
	width := t.Rows[reference].Fields + f.shift
	for _, row := range f.body {
		fields := t.Rows[row].Fields
		if fields <= width || row > f.last {
			continue
		}
		column := max(width, slices.IndexFunc(t.shapes[row][min(width, len(t.shapes[row])):], func(sh shape) bool { return sh != shapeBlank })+width)
		if t.shape(row, width).numeric() || t.shape(row, width-1).numeric() && !slices.Contains(f.core, width-1) && fields == width+1 {
			if t.shape(row, column) == shapeBlank {
				column = width - 1
			}
			return fmt.Errorf("row %d, column %d: %s is out of place: the row has %d cells, and row %d has %d; put a value that holds the separator in quotes",
				t.Rows[row].Number, column+1, quote(t.text(row, column)), fields, t.Rows[reference].Number, width)
		}
	}
	return nil
}
