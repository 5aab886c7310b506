package format

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/notation"
	"github.com/flowbatch/flowbatch/models"
)

// numberReader holds what the cells of a table decide together.
type numberReader struct {
	// marks holds the decimal marks that some cell shows beyond doubt. It is
	// nil until a doubt comes up.
	marks map[byte]bool
	// unit is that of the instance's times, when one is known.
	unit     TimeUnit
	calendar *calendar

	rounded, zeros, guessed, converted tally
}

// number parses a cell. The text that it returns has a decimal point.
func (t *table) number(row, column int) (n notation.Number, plain string, err error) {
	cell := t.Rows[row].Cell(column)
	if cell.Kind != grid.Text || allDigits(cell.Text) {
		return n, cell.Text, nil
	}
	return t.numberIn(notation.Trim(cell.Text), row, column)
}

// numberIn parses text that is all or part of a cell.
func (t *table) numberIn(text string, row, column int) (n notation.Number, plain string, err error) {
	n, ok := notation.ParseNumber(text)
	switch asked := t.askedMark(); {
	case !ok && strings.HasPrefix(text, "="):
		return n, "", fmt.Errorf("the formula %s has no saved value: open the file in a spreadsheet and save it again", quote(text))
	case !ok:
		return n, "", fmt.Errorf("%s is not a number", quote(text))
	case asked != 0 && n.Mark != 0 && n.Mark != asked:
		return n, "", fmt.Errorf("%s is not a number with --decimal %s", quote(text), t.options.DecimalMark)
	case n.Doubt == 0 || asked != 0:
		return n, n.Plain(asked), nil
	}
	mark, sure := t.decimalMark(n.Doubt)
	if mark == 0 {
		return n, "", fmt.Errorf("%s could be %s or %s: settle it with --decimal point or --decimal comma", quote(text), n.Plain('.'), n.Plain(','))
	}
	if !sure {
		t.numbers.guessed.add(func() string {
			return fmt.Sprintf("%s in cell %s was read as %s", quote(text), grid.Reference(t.Rows[row].Number, column), n.Plain(mark))
		})
	}
	return n, n.Plain(mark), nil
}

func (t *table) askedMark() byte {
	switch t.options.DecimalMark {
	case DecimalPoint:
		return '.'
	case DecimalComma:
		return ','
	}
	return 0
}

// decimalMark settles a number such as 1,234 by the table's other numbers, or
// else by the custom of files with that separator. It returns 0 when neither does.
func (t *table) decimalMark(doubt byte) (mark byte, sure bool) {
	if t.numbers.marks == nil {
		t.findMarks()
	}
	point, comma := t.numbers.marks['.'], t.numbers.marks[',']
	switch {
	case point && comma:
		return 0, false
	case point:
		return '.', true
	case comma:
		return ',', true
	case t.separator == ";" && doubt == ',':
		return ',', t.ours
	case t.separator == "," || doubt == '.' && (t.ours || t.separator != ";"):
		return '.', doubt == '.' && (t.ours || t.separator == "," || t.spaced())
	}
	return 0, false
}

func (t *table) findMarks() {
	t.numbers.marks = map[byte]bool{}
	for _, record := range t.records {
		for _, field := range t.fields {
			row, column := t.at(record, field)
			// Position numbers such as 1.1 say nothing of decimals.
			if field.role == RoleName || field.apart || !t.shape(row, column).numeric() || t.Rows[row].Cell(column).Kind != grid.Text {
				continue
			}
			if n, _ := notation.ParseNumber(t.text(row, column)); n.Mark != 0 {
				t.numbers.marks[n.Mark] = true
			}
		}
	}
}

// estimate returns about what a cell holds, or 0, for telling sums and order numbers.
func (t *table) estimate(record, field *line) float64 {
	row, column := t.at(record, field)
	if !t.shape(row, column).numeric() {
		return 0
	}
	// What is learnt here, before the roles are known, must not last.
	guessed := t.numbers.guessed
	n, plain, err := t.number(row, column)
	if t.numbers.guessed = guessed; err != nil {
		plain = n.Plain(notation.Other(n.Doubt))
	}
	value, _ := strconv.ParseFloat(plain, 64) // 0 will do for what is no number
	return value
}

func holdsTime(field *line) bool {
	return field.role == RoleFactory || field.role == RoleReady || field.role == RoleDue
}

// value reads a cell as what its field holds.
func (t *table) value(record, field *line) (models.Decimal, error) {
	row, column := t.at(record, field)
	sh := t.shape(row, column)
	if sh == shapeDate && (field.role == RoleReady || field.role == RoleDue) {
		return t.date(record, field)
	}
	n, plain, err := t.number(row, column)
	switch {
	case err != nil && sh == shapeDate:
		return models.Decimal{}, fmt.Errorf("%w, but a date: a spreadsheet may have changed what was typed", err)
	case err != nil && sh == shapeText && record.role == RoleJob && (field.role == RoleReady || field.role == RoleDue):
		return models.Decimal{}, fmt.Errorf("%w, nor a date with its year: correct it, empty it, or pass %s", err, t.flag(field, RoleIgnore))
	case err != nil:
		return models.Decimal{}, err
	case n.Percent || sh == shapeAmount && holdsTime(field) && !field.chosen || sh == shapeTime && !holdsTime(field):
		return models.Decimal{}, fmt.Errorf("%s is in the wrong kind of unit for %s", quote(t.text(row, column)), describeRole(field.role))
	}
	if plain, err = t.forAllPieces(record, field, t.inUnit(record, field, n, plain)); err != nil {
		return models.Decimal{}, err
	}
	value, err := t.decimal(plain, func() string { return t.place(record, field) })
	if err == nil && value.Sign() < 0 {
		err = fmt.Errorf("%s must not be negative", quote(t.text(row, column)))
	}
	return value, err
}

func describeRole(role Role) string {
	if role == RoleFactory {
		return "a processing time"
	}
	return string(role)
}

func brief(plain string) string {
	value, _, _ := models.ParseDecimal(plain) // the caller reports the error
	return value.String()
}

func (t *table) decimal(plain string, place func() string) (models.Decimal, error) {
	value, rounded, err := models.ParseDecimal(plain)
	if rounded {
		t.numbers.rounded.add(func() string { return fmt.Sprintf("%s is now %s", place(), value) })
	}
	return value, err
}

func (t *table) reportNumbers() {
	n, r := &t.numbers, t.reading
	r.warnRounded(n.rounded)
	if n.guessed.count > 0 {
		r.warn("the decimal mark is in doubt: %s; settle it with --decimal point or --decimal comma", &n.guessed)
	}
	if n.zeros.count > 0 && t.options.EmptyAsZero {
		r.note("an empty cell or a dash was read as 0: %s", &n.zeros)
	} else if n.zeros.count > 0 {
		r.warn("an empty cell or a dash was read as 0: %s; --empty-as-zero confirms it", &n.zeros)
	}
	if n.converted.count > 0 && t.options.TimeUnit != "" {
		r.note("times and rates were converted to %s: %s", n.unit, &n.converted)
	} else if n.converted.count > 0 {
		r.warn("times and rates were converted to %s, and flags count in %[1]s too: %s; --time-unit picks another unit", n.unit, &n.converted)
	}
	n.rounded, n.guessed, n.zeros, n.converted = tally{}, tally{}, tally{}, tally{}
	n.calendar.report(r)
}
