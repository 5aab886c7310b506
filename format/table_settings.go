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
			value, _, err := models.ParseDecimal(match[2])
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
	record, field := &line{index: row, isRow: true}, &line{index: column}
	if r.flipped {
		record, field = field, record
	}
	field.term, field.role, r.taken[row] = term, role, true
	value, err := r.value(record, field)
	return value, within(r.place(record, field), err)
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

// claim reports whether a leg's times are the first to be found, and warns of others.
func (r *settingsReader) claim(role Role, source string) bool {
	if first, known := r.source[string(role)]; known {
		r.reading.warn("%s was left out: %s is in %s already; --%[2]s overrides both", source, role, first)
		return false
	}
	r.source[string(role)] = source
	r.reading.Attributes = append(r.reading.Attributes, fmt.Sprintf("%s as %s", source, role))
	return true
}

// readLegRow reads "transport, 4, 2".
func (r *settingsReader) readLegRow(term lexicon.Term, row, column int) error {
	source, role := "the row from "+r.cellName(row, column), Role(term.Meaning)
	var times []models.Decimal
	for ; r.shape(row, column).numeric(); column++ {
		time, err := r.cellValue(term, RoleFactory, row, column)
		if err != nil {
			return err
		}
		times = append(times, time)
	}
	if len(times) != 1 && len(times) != len(r.in.Factories) || term.Partial {
		r.reading.warn("%s was left out: it is not one %s time for each factory; give them with --%[2]s", source, role)
		return nil
	}
	if !r.claim(role, source) {
		return nil
	}
	return spread(source, times, r.in, legOf(role))
}

// readLegColumn reads a small table of factories by name, with their times in one column.
func (r *settingsReader) readLegColumn(term lexicon.Term, row, column int) error {
	source, role := "the column under "+r.cellName(row, column), Role(term.Meaning)
	times := map[int]models.Decimal{}
	r.taken[row] = true
	for row++; r.shape(row, column).numeric(); row++ {
		f := -1
		for c := max(0, column-4); c < column && f < 0; c++ {
			f = slices.IndexFunc(r.in.Factories, func(factory models.Factory) bool {
				return strings.EqualFold(factory.Name, r.text(row, c)) || strings.EqualFold(lexicon.Read(factory.Name).Name, r.text(row, c))
			})
		}
		if _, repeated := times[f]; f < 0 || repeated {
			r.reading.warn("%s was left out: row %d names no further factory of the table; give the times with --%s", source, r.Rows[row].Number, role)
			return nil
		}
		var err error
		if times[f], err = r.cellValue(term, RoleFactory, row, column); err != nil {
			return err
		}
	}
	if r.claim(role, source) {
		for f, time := range times {
			*legOf(role)(&r.in.Factories[f]) = time
		}
	}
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
