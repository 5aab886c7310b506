package xlsx

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/flowbatch/flowbatch/format/internal/grid"
)

// A spreadsheet saves each formula with its value. A script that writes a
// workbook saves none, or 0 for all. Those are computed here when they are few
// and plain, so that the work has a bound.
const (
	maxFormulas     = 5000
	maxFormulaCells = 500_000
	maxComputedSize = 4 << 20
)

var (
	plainFormula = regexp.MustCompile(`^(?i:(?:SUM|MIN|MAX|AVERAGE|ROUND|ROUNDUP|ROUNDDOWN|ABS|IF)\(|(?:'[^']+'!|[\pL\d_]+!)?[A-Z]{1,3}\d{1,7}(?::[A-Z]{1,3}\d{1,7})?|[-+*/(),.<>= \d])*$`)
	cellRange    = regexp.MustCompile(`([A-Z]+\d+):([A-Z]+\d+)`)
)

type formula struct {
	sheet       *grid.Sheet
	row, column int
	format      numberFormat
	source      string
	saved       bool
}

func (f formula) unknown() grid.Cell { return grid.Cell{Text: "=" + cmp.Or(f.source, "...")} }

type formulas struct {
	list []formula
	// widest is the most cells that one formula reads.
	widest, count int
	hard, nonZero bool
}

func (fs *formulas) add(f formula, value string) {
	fs.nonZero = fs.nonZero || f.saved && value != "0"
	if fs.count++; !f.saved && !fs.hard || f.saved && !fs.nonZero {
		fs.list = append(fs.list, f)
	}
	if fs.hard = fs.hard || fs.count > maxFormulas || len(f.source) > 500; fs.hard {
		return
	}
	source, cells := strings.ReplaceAll(strings.ToUpper(f.source), "$", ""), 1
	for _, ends := range cellRange.FindAllStringSubmatch(source, -1) {
		top, left, _ := position(ends[1])
		bottom, right, _ := position(ends[2])
		cells += (max(bottom-top, top-bottom) + 1) * (max(right-left, left-right) + 1)
	}
	fs.widest = max(fs.widest, cells)
	fs.hard = !plainFormula.MatchString(source) || fs.widest*fs.count > maxFormulaCells
}

// settleFormulas returns how many formulas it computed.
func (r *reader) settleFormulas(data string, size uint64, stale bool) (computed int, err error) {
	var book *excelize.File
	opened := r.formulas.hard || size > maxComputedSize
	for _, f := range r.formulas.list {
		if f.saved && (!stale || r.formulas.nonZero) {
			continue
		}
		if !opened {
			if book, opened = open(data), true; book != nil {
				defer book.Close()
			}
		}
		cell := f.unknown()
		if value := compute(book, f); value != "" {
			cell = f.format.show(value, r.date1904)
			computed++
		} else if !f.saved {
			continue
		}
		if at, found := findRow(f.sheet, f.row); found {
			if err := r.Replace(&f.sheet.Rows[at], f.column, cell); err != nil {
				return 0, err
			}
		}
	}
	return computed, nil
}

// open and compute give nothing when they fail, by a panic too: the formula
// then stands as text, and is reported if the table needs it.
func open(data string) *excelize.File {
	defer func() { _ = recover() }()
	book, err := excelize.OpenReader(strings.NewReader(data))
	if err != nil {
		return nil
	}
	return book
}

func compute(book *excelize.File, f formula) string {
	if book == nil {
		return ""
	}
	defer func() { _ = recover() }()
	value, err := book.CalcCellValue(f.sheet.Name, grid.Reference(f.row, f.column), excelize.Options{RawCellValue: true})
	if err != nil {
		return ""
	}
	return value
}
