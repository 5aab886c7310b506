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

// A section is a run of rows of numbers, with the rows of words above it.
type section struct {
	headers              []int
	first, last, numbers int
}

func (t *table) locate() error {
	f := &t.frame
	*f = frame{header: -1, groups: -1, units: -1, skipped: map[int]bool{}}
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
		if s.weight() > sections[best].weight() {
			best = i
		}
	}
	chosen, end := sections[best], len(t.Rows)
	if best+1 < len(sections) {
		end = sections[best+1].headers[0]
	}
	begin := t.findHeader(chosen)
	if begin < 0 {
		return fmt.Errorf("--header-row %d: that row is empty", *t.options.HeaderRow)
	}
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

// weight favours a section with headings over loose numbers above it.
func (s section) weight() int { return s.numbers * (1 + 2*min(len(s.headers), 1)) }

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
	for row := range t.Rows {
		number := t.Rows[row].Number
		switch {
		case t.options.Rows[strconv.Itoa(number)] == RoleIgnore:
			t.frame.skipped[number] = true
			t.reading.LeftOut = append(t.reading.LeftOut, fmt.Sprintf("row %d (as asked)", number))
		case t.options.HeaderRow != nil && number < *t.options.HeaderRow, t.isSettingRow(row), t.isRule(row):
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
		if text := t.text(row, c); text != "" && (len(text) < 3 || strings.Trim(text, "-=:+| ") != "") {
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

// findHeader returns the first row below the headings, or -1 for a --header-row that is empty.
func (t *table) findHeader(s section) int {
	f := &t.frame
	if wanted := t.options.HeaderRow; wanted != nil {
		f.header = slices.IndexFunc(t.Rows, func(row grid.Row) bool { return row.Number == *wanted })
		if *wanted == 0 {
			return s.first
		} else if f.header < 0 {
			return -1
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
			!grid.IsComment(t.text(s.first-1, 0)) {
			s.first--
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
	first, _, _ := strings.Cut(strings.ReplaceAll(corner, "/", `\`), `\`)
	return len(corner) > 1 && below != "" && !strings.EqualFold(corner, below) &&
		lexicon.Read(first).Meaning.In(lexicon.Job, lexicon.Number, lexicon.Factory)
}

// counts reports whether n texts count up from 0 or 1.
func counts(n int, text func(i int) string) bool {
	from, ok := wholeNumber(text(0))
	for i := 1; ok && i < n; i++ {
		next, isWhole := wholeNumber(text(i))
		ok = isWhole && next == from+i
	}
	return ok && n > 1 && from <= 1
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
