package format

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/notation"
)

// shape is the look of a cell, from which a table's layout is worked out.
type shape uint8

const (
	shapeBlank   shape = iota
	shapeMissing       // a stand-in for a number: a dash, n/a, an error, a formula without a value
	shapeText
	shapeDate
	shapeNumber
	shapeTime   // a number with a unit of time, or one such as 1:30
	shapeAmount // a number with another unit: money, weight, a percentage
	shapeCount
)

func (s shape) numeric() bool { return s >= shapeNumber }
func (s shape) worded() bool  { return s == shapeText || s == shapeDate }

var standIns = []string{"n/a", "n.a.", "na", "nan", "null", "none", "tbd", "?", "??", "inf", "-inf", "infinity"}

func isDash(text string) bool { return text == "-" || text == "–" || text == "—" || text == "--" }

func shapeOf(cell grid.Cell) shape {
	switch {
	case cell.Kind == grid.Money:
		return shapeAmount
	case cell.Kind == grid.Number || allDigits(cell.Text):
		return shapeNumber
	}
	text := notation.Trim(cell.Text)
	if text == "" {
		return shapeBlank
	}
	if number, ok := notation.ParseNumber(text); ok {
		switch {
		case number.Unit == lexicon.OtherUnit:
			return shapeAmount
		case number.Unit != "" || number.Parts > 0:
			return shapeTime
		}
		return shapeNumber
	}
	isError := text[0] == '#' && (strings.HasSuffix(text, "!") || strings.HasSuffix(text, "?") || text == "#N/A" || strings.HasPrefix(text, "###"))
	if isError || isDash(text) || text[0] == '=' || len(text) < 9 && slices.Contains(standIns, strings.ToLower(text)) {
		return shapeMissing
	}
	if _, ok := notation.ParseDate(text); ok {
		return shapeDate
	}
	return shapeText
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}

// sheet is a text file or a workbook's sheet, with the shape of each cell. Its
// methods take a row's index in Rows, which is not the row's number.
type sheet struct {
	*grid.Sheet
	// separator is empty in a workbook.
	separator string
	shapes    [][]shape
	width     int
}

func newSheet(cells *grid.Sheet, separator string) *sheet {
	s := &sheet{Sheet: cells, separator: separator}
	kept := s.Rows[:0]
	for _, row := range s.Rows {
		shapes, filled := make([]shape, row.Len()), 0
		for c := range shapes {
			if shapes[c] = shapeOf(row.Cell(c)); shapes[c] != shapeBlank {
				filled = c + 1
			}
		}
		if filled > 0 {
			kept, s.shapes, s.width = append(kept, row), append(s.shapes, shapes[:filled]), max(s.width, filled)
		}
	}
	s.Rows = kept
	return s
}

func (s *sheet) shape(row, column int) shape {
	if row < 0 || row >= len(s.shapes) || column < 0 || column >= len(s.shapes[row]) {
		return shapeBlank
	}
	return s.shapes[row][column]
}

// text returns a cell's trimmed text, which is empty outside the sheet.
func (s *sheet) text(row, column int) string {
	if s.shape(row, column) == shapeBlank {
		return ""
	}
	return notation.Trim(s.Rows[row].Cell(column).Text)
}

// name returns a cell as a name. A workbook that flowbatch wrote guards only
// the names that would look like empty cells.
func (s *sheet) name(row, column int, ours bool) string {
	text := s.Rows[row].Cell(column).Text
	rest, guarded := strings.CutPrefix(text, "'")
	switch {
	case ours && s.separator == "" && (!guarded || !looksEmpty(rest)):
		return text
	case guarded && needsGuard(rest):
		return rest
	}
	return notation.Trim(text)
}

// first returns the column of a row's first cell that is not blank.
func (s *sheet) first(row int) int {
	return slices.IndexFunc(s.shapes[row], func(sh shape) bool { return sh != shapeBlank })
}

// census counts a row's numbers and all its filled cells.
func (s *sheet) census(row int) (numbers, filled int) {
	for _, sh := range s.shapes[row] {
		if sh.numeric() {
			numbers++
		}
		if sh != shapeBlank {
			filled++
		}
	}
	return numbers, filled
}

// gapAbove reports whether a blank row stands right above a row.
func (s *sheet) gapAbove(row int) bool {
	if row == 0 {
		return false
	}
	above, end := &s.Rows[row-1], s.Rows[row-1].Number
	for c := 0; c < above.Len() && s.separator != "" && s.Rows[row].Number > end+1; c++ {
		end += strings.Count(above.Cell(c).Text, "\n")
	}
	return s.Rows[row].Number > end+1
}

func (s *sheet) spaced() bool { return s.separator == grid.Spaces || s.separator == grid.Aligned }

// guard puts an apostrophe before a name that a spreadsheet would run as a
// formula, or that a reader would trim. sheet.name takes it off.
func guard(name string) string {
	if needsGuard(name) {
		return "'" + name
	}
	return name
}

func looksEmpty(name string) bool {
	name = strings.TrimLeft(name, "'")
	return name != "" && notation.Trim(name) == ""
}

func needsGuard(name string) bool {
	name = strings.TrimLeft(name, "'")
	first, _ := utf8.DecodeRuneInString(name)
	return strings.ContainsRune("=+-@＝＋－＠", first) || notation.Trim(name) != name
}
