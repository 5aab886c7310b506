package format

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/notation"
	"github.com/flowbatch/flowbatch/models"
)

// weeks is a unit that a table may state, though no flag offers it.
const weeks = TimeUnit(lexicon.Weeks)

var secondsIn = map[TimeUnit]int64{Seconds: 1, Minutes: 60, Hours: 60 * 60, Days: 24 * 60 * 60, weeks: 7 * 24 * 60 * 60}

// convert changes a number's unit.
func convert(plain string, from, to TimeUnit) string {
	if from == "" || to == "" {
		return plain
	}
	return scale(plain, big.NewRat(secondsIn[from], secondsIn[to]))
}

// scale keeps more places than an instance may have, so that the rounding that
// follows is noticed. What is no number stays, for the caller to report.
func scale(plain string, factor *big.Rat) string {
	var value models.Decimal
	if value.UnmarshalText([]byte(plain)) != nil {
		return plain
	}
	exact, _ := new(big.Rat).SetString(value.String())
	return exact.Mul(exact, factor).FloatString(12)
}

// inUnit turns a cell's time, or its cost for a unit of time, into the instance's unit.
func (t *table) inUnit(record, field *line, n notation.Number, plain string) string {
	from, to := t.unitAt(record, field, n), t.numbers.unit
	if field.role == RoleHoldingCost || field.role == RoleLateCost {
		from, to = to, unitOf(field.term.Per)
	} else if !holdsTime(field) {
		return plain
	}
	if from == to || from == "" || to == "" {
		return plain
	}
	plain = convert(plain, from, to)
	t.numbers.converted.add(func() string {
		return fmt.Sprintf("%s in %s is %s", quote(t.textAt(record, field)), t.place(record, field), brief(plain))
	})
	return plain
}

// forAllPieces multiplies a time such as "Cut (min/pc)" by the job's quantity.
func (t *table) forAllPieces(record, field *line, plain string) (string, error) {
	if t.quantity == nil || field.term.Per != lexicon.Job || field.role != RoleFactory || field.chosen || record.role != RoleJob {
		return plain, nil
	}
	pieces, err := t.exact(record, t.quantity)
	if err != nil || pieces == nil {
		return "", cmp.Or(err, fmt.Errorf("the time is for one piece, and %s is empty", t.describe(t.quantity)))
	}
	factor, _ := new(big.Rat).SetString(pieces.String())
	return scale(plain, factor), nil
}

// findQuantity looks for the number of pieces, when some times are for one piece.
func (t *table) findQuantity() {
	each := slices.IndexFunc(t.fields, func(f *line) bool { return f.role == RoleFactory && f.term.Per == lexicon.Job && !f.chosen })
	pieces := slices.IndexFunc(t.fields, func(f *line) bool { return f.term.Counted && f.numbers() > 0 })
	switch {
	case each < 0:
	case pieces < 0:
		t.doubt(t.fields[each], "has times for one piece, and no quantity was found, so a job is one piece", RoleFactory)
	default:
		t.quantity = t.fields[pieces]
		t.reading.warn("times for one piece, as in %s, were multiplied by %s: %s takes them as they are",
			t.describe(t.fields[each]), t.describe(t.quantity), t.flag(t.fields[each], RoleFactory))
	}
}

// takeUnits reports whether a field gives each job's unit of time, and notes those units.
func (t *table) takeUnits(field *line, jobs []*line) bool {
	unitIn := func(job *line) lexicon.Meaning { return lexicon.Unit(t.textAt(job, field)) }
	if field.shapes[shapeText] < len(jobs) || field.term.Meaning.In(lexicon.Job, lexicon.Number) || field == t.fields[0] ||
		slices.ContainsFunc(jobs, func(job *line) bool { return !unitIn(job).IsTimeUnit() }) {
		return false
	}
	for _, job := range jobs {
		job.unit = unitOf(unitIn(job))
	}
	field.role = roleUnit
	t.reading.Attributes = append(t.reading.Attributes, t.describe(field)+" as the unit of the processing times")
	return true
}

func unitOf(meaning lexicon.Meaning) TimeUnit {
	if !meaning.IsTimeUnit() {
		return ""
	}
	return TimeUnit(meaning)
}

// unitAt returns the unit of a cell's number: its own, its record's or its field's.
func (t *table) unitAt(record, field *line, n notation.Number) TimeUnit {
	stated := unitOf(field.term.Unit)
	if record.role != RoleJob {
		stated = cmp.Or(unitOf(record.term.Unit), stated)
	} else if field.role == RoleFactory {
		stated = cmp.Or(stated, record.unit)
	}
	switch {
	case n.Parts == 3, n.Parts == 2 && stated == Minutes:
		return Seconds
	case n.Parts == 2:
		return Minutes
	}
	return cmp.Or(unitOf(n.Unit), stated)
}

// chooseUnit takes the finest unit that the table states, so that little is rounded.
func (t *table) chooseUnit() error {
	t.numbers.marks = nil
	if t.numbers.unit = t.options.TimeUnit; t.numbers.unit != "" {
		return nil
	}
	stated := map[TimeUnit]bool{}
	var clock TimeUnit
	var bare, unitless string
	records := withRole(t.records, RoleJob, RoleTransport, RoleSetup)
	for _, field := range slices.DeleteFunc(slices.Clone(t.fields), func(f *line) bool { return !holdsTime(f) }) {
		for _, record := range records {
			sh, n := t.shapeAt(record, field), notation.Number{}
			if sh == shapeTime {
				n, _ = notation.ParseNumber(t.textAt(record, field))
			}
			switch unit := t.unitAt(record, field, notation.Number{Unit: n.Unit}); {
			case sh != shapeNumber && sh != shapeTime:
			case unit != "":
				stated[unit] = true
			case n.Parts == 3 && !strings.HasSuffix(t.textAt(record, field), ":00"):
				clock = Seconds
			case n.Parts > 0:
				clock = cmp.Or(clock, Minutes)
			case unitless == "" && (bare == "" || field.role == RoleFactory) && t.estimate(record, field) != 0:
				bare = cmp.Or(bare, t.place(record, field)+": "+quote(t.textAt(record, field)))
				if field.role == RoleFactory && record.role == RoleJob {
					unitless = t.describe(field)
				}
			}
		}
	}
	for _, unit := range []TimeUnit{weeks, Days, Hours, Minutes, Seconds} {
		if stated[unit] {
			t.numbers.unit = unit
		}
	}
	switch {
	case bare != "" && (len(stated) > 1 || len(stated) == 0 && clock != ""):
		return errors.New(bare + " has no unit, and other times have: say which it is with --time-unit hours, minutes, seconds or days")
	case bare != "" && unitless != "" && len(stated) == 1:
		t.reading.warn("%s states no unit, and was taken to be in %s as other times are: settle it with --time-unit", unitless, t.numbers.unit)
	}
	if t.numbers.unit == "" && clock != "" {
		t.numbers.unit = clock
		t.reading.note("times such as 1:30 were read as hours and minutes, and count in %s, as cost rates and flags then do; --time-unit picks another unit", clock)
	}
	return nil
}
