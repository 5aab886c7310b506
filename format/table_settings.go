package format

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// settingsReader finds capacity, costs, transport and set-ups outside the jobs' cells.
type settingsReader struct {
	*table
	in *models.Instance
	// source tells where each setting was found.
	source map[string]string
	// taken holds the rows of the sheet in hand that gave a setting.
	taken map[int]bool
}

// inOneCell matches "Capacity: 4".
var inOneCell = regexp.MustCompile(`^[#\s]*([^:=\d]{3,40}?)\s*[:=]\s*(\d[\d.,]*)$`)

func (t *table) readSettings(in *models.Instance, others []*sheet) error {
	r := &settingsReader{table: t, in: in, source: map[string]string{}, taken: map[int]bool{}}
	for _, record := range withRole(t.records, RoleTransport, RoleSetup) {
		r.source[string(record.role)] = t.describe(record)
	}
	for _, field := range withRole(t.fields, roleLeg) {
		r.source[string(field.term.Meaning)] = t.describe(field)
	}
	if err := r.readSettingLines(); err != nil {
		return err
	}
	inside := map[int]bool{t.frame.header: true, t.frame.groups: true, t.frame.units: true}
	for _, row := range t.frame.body {
		inside[row] = true
	}
	for _, record := range withRole(t.records, RoleIgnore) {
		// Settings may stand below the table, in rows that are no jobs.
		if record.isRow && !record.chosen && record.index > t.frame.last {
			inside[record.index] = false
		}
	}
	err := r.scan(func(row, column int) bool {
		return t.frame.skipped[t.Rows[row].Number] || inside[row] && t.frame.left <= column && column <= t.frame.right ||
			row == t.frame.header && slices.ContainsFunc(t.fields, func(f *line) bool { return !f.isRow && f.index == column && f.role != RoleIgnore })
	})
	if err != nil {
		return err
	}
	r.reportRest(inside)
	t.reportNumbers()
	for _, other := range others {
		r.table = &table{sheet: other, options: t.options, reading: t.reading, numbers: numberReader{unit: t.numbers.unit}}
		if err := r.scan(func(int, int) bool { return false }); err != nil {
			return fmt.Errorf("with sheet %s: %w", quote(other.Name), err)
		}
		r.reportNumbers()
	}
	return nil
}

// readSettingLines reads a record such as "holding cost, 2", and a field that repeats one capacity.
func (r *settingsReader) readSettingLines() error {
	for _, l := range slices.Concat(withRole(r.records, roleSetting), withRole(r.fields, roleSetting)) {
		for _, other := range r.lines(!l.isRow) {
			row, column := l.index, other.index
			if !l.isRow {
				row, column = column, row
			}
			if r.shape(row, column).numeric() && other.role != RoleIgnore && other.role != RoleName {
				if err := r.readCell(l.term, row, column); err != nil {
					return fmt.Errorf("%w, or leave it out with %s", err, r.flag(l, RoleIgnore))
				}
			}
		}
	}
	return nil
}

func isSetting(term lexicon.Term) bool { return slices.Contains(settings, string(term.Meaning)) }
func isLeg(term lexicon.Term) bool     { return term.Meaning.In(lexicon.Transport, lexicon.Setup) }

func (r *settingsReader) scan(skip func(row, column int) bool) error {
	// Settings are few. The bound keeps a sheet of other text from taking long.
	budget := 50_000
	for row, shapes := range r.shapes {
		for column, sh := range shapes {
			if sh != shapeText || skip(row, column) {
				continue
			}
			if budget--; budget < 0 {
				return nil
			}
			if err := r.readKey(row, column); err != nil {
				return err
			}
		}
	}
	return nil
}

// readKey reads the setting that a cell names, from the cell itself, its right or below it.
func (r *settingsReader) readKey(row, column int) error {
	text := r.text(row, column)
	if match := inOneCell.FindStringSubmatch(text); match != nil {
		if term := lexicon.Read(match[1]); isSetting(term) && !term.Partial {
			n, plain, err := r.numberIn(match[2], row, column)
			var value models.Decimal
			if record, field := r.cellLines(term, Role(term.Meaning), row, column); err == nil {
				value, err = r.decimal(r.inUnit(record, field, n, plain), func() string { return r.cellName(row, column) })
			}
			if err != nil {
				return fmt.Errorf("%s: %w", r.cellName(row, column), err)
			}
			r.taken[row] = true
			return r.set(string(term.Meaning), value, r.cellName(row, column))
		}
	}
	term := lexicon.Read(text)
	right := column + 1
	for right < len(r.shapes[row]) && (r.shape(row, right) == shapeBlank || r.text(row, right) == "=") && right < column+3 {
		right++
	}
	switch {
	case !isSetting(term) && !isLeg(term):
	case isSetting(term) && r.shape(row, right).numeric():
		return r.readCell(term, row, right)
	case r.shape(row, right).numeric():
		return r.readLegRow(term, row, right)
	case !r.shape(row+1, column).numeric():
	case isLeg(term):
		return r.readLegColumn(term, row, column)
	case !r.shape(row+2, column).numeric():
		r.taken[row] = true
		return r.readCell(term, row+1, column)
	default:
		r.reading.warn("%s %s was left out: it has more than one value", r.cellName(row, column), quote(text))
	}
	return nil
}

func (r *settingsReader) cellName(row, column int) string {
	name := "cell " + grid.Reference(r.Rows[row].Number, column)
	if r.Name != "" {
		name += " of sheet " + quote(r.Name)
	}
	return name
}

// cellValue reads a cell outside the table as a field with that role would be read.
func (r *settingsReader) cellValue(term lexicon.Term, role Role, row, column int) (models.Decimal, error) {
	record, field := r.cellLines(term, role, row, column)
	r.taken[row] = true
	value, err := r.value(record, field)
	return value, within(r.place(record, field), err)
}

func (r *settingsReader) cellLines(term lexicon.Term, role Role, row, column int) (record, field *line) {
	record, field = &line{index: row, isRow: true}, &line{index: column}
	if r.flipped {
		record, field = field, record
	}
	field.term, field.role = term, role
	return record, field
}

func (r *settingsReader) readCell(term lexicon.Term, row, column int) error {
	value, err := r.cellValue(term, Role(term.Meaning), row, column)
	if err != nil {
		return err
	}
	return r.set(string(term.Meaning), value, r.cellName(row, column))
}

func (r *settingsReader) set(key string, value models.Decimal, source string) error {
	said := fmt.Sprintf("%s in %s", value, source)
	if first, known := r.source[key]; known {
		if strings.HasPrefix(first, value.String()+" ") {
			return nil
		}
		return fmt.Errorf("%s is %s, but %s: give it one value", key, first, said)
	}
	r.source[key] = said
	setSetting(r.in, key, value)
	r.reading.Attributes = append(r.reading.Attributes, fmt.Sprintf("%s as %s", source, key))
	return nil
}

// reportRest lists the rows outside the table, and warns of those that could be jobs.
func (r *settingsReader) reportRest(inside map[int]bool) {
	var numbered tally
	for row := range r.Rows {
		_, seen := inside[row]
		if row == r.frame.groups {
			seen = false
		}
		if seen || r.taken[row] || r.frame.skipped[r.Rows[row].Number] || r.isRule(row) {
			continue
		}
		described := r.describe(&line{index: row, isRow: true, title: r.text(row, r.first(row))})
		remark(&r.reading.LeftOut, func() string { return described + " (outside the table)" })
		if numbers, _ := r.inCore(row); numbers > 1 || numbers == len(r.frame.core) {
			numbered.add(func() string { return described })
		}
	}
	if numbered.count > 0 && r.options.HeaderRow == nil {
		r.reading.warn("numbers outside the table were left out: %s; --header-row picks the table", &numbered)
	}
}
