package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/xlsx"
	"github.com/flowbatch/flowbatch/models"
)

func openBook(data string, reading *Reading) ([]*sheet, error) {
	book, err := xlsx.Read(data)
	if err != nil {
		return nil, err
	}
	if book.Computed > 0 {
		reading.note("%s had no saved value, and flowbatch computed them", count(book.Computed, "formula"))
	}
	var sheets []*sheet
	for _, cells := range book.Sheets {
		sheets = append(sheets, newSheet(cells, ""))
	}
	if !slices.ContainsFunc(sheets, func(s *sheet) bool { return len(s.Rows) > 0 }) {
		return nil, errors.New("the workbook is empty")
	}
	return sheets, nil
}

// A promise is how much a sheet looks like the table of jobs. It is judged
// before the sheet is read, so that a typing error in the right sheet is
// reported and does not lead to another.
type promise int

const (
	noNumbers promise = iota
	onlySettings
	someNumbers
	numberTable
	labelledTable
	namedSheet
	ownLayout
)

func (s *sheet) promise() promise {
	if s.markRow(instanceMark) >= 0 {
		return ownLayout
	}
	var numberRows, wideRows, widest int
	var hasSetting, hasJobs bool
	for row := range min(len(s.Rows), 500) {
		numbers, filled := s.census(row)
		numberRows, wideRows, widest = numberRows+min(numbers, 1), wideRows+min(numbers/2, 1), max(widest, numbers)
		for c := 0; row < 30 && c < min(len(s.shapes[row]), 30); c++ {
			if s.shape(row, c) == shapeText {
				term := lexicon.Read(s.text(row, c))
				hasSetting = hasSetting || isSetting(term) || isLeg(term)
				isJob := term.Meaning.In(lexicon.Job, lexicon.Number) && numbers == 0 && !strings.EqualFold(term.Name, "name")
				hasJobs = hasJobs || filled > 1 && (isJob || term.Series == lexicon.Job)
			}
		}
	}
	name := lexicon.Read(s.Name)
	switch {
	case numberRows == 0:
		return noNumbers
	case hasSetting && !hasJobs && (widest <= 3 || wideRows <= 2):
		return onlySettings
	case name.Meaning.In(lexicon.Job, lexicon.Time) && (wideRows > 0 || hasJobs):
		return namedSheet
	case hasJobs && wideRows > 0:
		return labelledTable
	case wideRows > 1 || hasJobs:
		return numberTable
	}
	return someNumbers
}

func readInstanceBook(data, name string, options ReadOptions, reading *Reading) (*models.Instance, error) {
	sheets, err := openBook(data, reading)
	if err != nil {
		return nil, err
	}
	promises, names := make([]promise, len(sheets)), make([]string, len(sheets))
	for i, s := range sheets {
		if s.markRow(planMark) >= 0 && s.markRow(instanceMark) < 0 && options.Sheet == "" {
			return nil, errPlanAsInstance
		}
		promises[i], names[i] = s.promise(), s.Name
	}
	var tables []int
	for i, s := range sheets {
		if !s.Hidden && promises[i] >= numberTable {
			tables, reading.Instances = append(tables, i), append(reading.Instances, s.Name)
		}
	}
	picked := bestSheet(sheets, promises)
	switch {
	case options.Sheet != "":
		picked, err = pick("--sheet", options.Sheet, names)
	case options.Instance != "" && len(sheets) > 1:
		// A number counts the tables, and not the cover sheet.
		if picked, err = pick("--instance", options.Instance, reading.Instances); err == nil {
			picked = tables[picked]
		} else if slices.Contains(names, options.Instance) {
			picked, err = slices.Index(names, options.Instance), nil
		}
		options.Instance = ""
	case len(tables) > 1:
		reading.warn("%d sheets hold tables (%s), and %s was read: pick one with --sheet NAME", len(tables), sentence(quoteAll(reading.Instances), "and"), quote(names[picked]))
	}
	if err != nil {
		return nil, err
	}
	if len(tables) < 2 {
		reading.Instances = nil
	}
	reading.Format = "table, sheet " + quote(names[picked]) + " of a workbook"
	in, err := readSheet(sheets[picked], otherSheets(sheets, promises, picked, reading), name, &options, reading)
	if err != nil && len(sheets) > 1 && options.Sheet == "" && (len(tables) > 1 || errors.Is(err, errNoTable)) {
		err = fmt.Errorf("%w (--sheet picks one of %s)", err, sentence(quoteAll(names), "or"))
	}
	return in, within("sheet "+quote(names[picked]), err)
}

// bestSheet returns the first of the most promising sheets that are in view.
func bestSheet(sheets []*sheet, promises []promise) (best int) {
	rank := func(i int) promise {
		if sheets[i].Hidden {
			return -1
		}
		return promises[i]
	}
	for i := range sheets {
		if rank(i) > rank(best) {
			best = i
		}
	}
	return best
}

// otherSheets returns the sheets of settings, and lists the rest as left out.
func otherSheets(sheets []*sheet, promises []promise, picked int, reading *Reading) (others []*sheet) {
	for i, s := range sheets {
		switch {
		case i == picked || len(s.Rows) == 0:
		case promises[i] == onlySettings && !s.Hidden && promises[picked] != ownLayout:
			others = append(others, s)
		default:
			reason := "another sheet"
			if s.Hidden {
				reason = "hidden"
			}
			remark(&reading.LeftOut, func() string { return fmt.Sprintf("sheet %s (%s)", quote(s.Name), reason) })
		}
	}
	return others
}
