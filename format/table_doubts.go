package format

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

// warnOfDoubts looks over a table whose lines have their roles. It changes none.
func (t *table) warnOfDoubts() {
	jobs := withRole(t.records, RoleJob)
	t.warnOddFactories()
	t.warnTimesOfDay()
	t.warnYearlessDates(jobs)
	t.warnClosed(jobs)
	t.warnSwallowedRows(jobs)
}

// warnOddFactories names a factory that is not named as the others are, or that stands away from them.
func (t *table) warnOddFactories() {
	factories := withRole(t.fields, RoleFactory)
	var inSeries, known int
	for _, field := range factories {
		if field.term.Series == lexicon.Factory && field.term.Stem != "" {
			inSeries++
		} else if field.isNamedFactory() {
			known++
		}
	}
	seen, behind := false, false
	for _, field := range t.fields {
		behind = behind || seen && (slices.Contains(jobAttributes, field.role) || field.role == RoleName || field.term.Meaning.In(lexicon.Total, lexicon.Note))
		if field.role != RoleFactory {
			continue
		}
		switch seen = true; {
		case field.chosen || field.isNamedFactory() || len(factories) == 1:
		case behind || inSeries > 1:
			t.doubt(field, "is unlike the other factories, but was read as one", RoleIgnore, RoleFactory)
		case known > 1 && field.term.Unit == "" && (field == factories[0] || field == factories[len(factories)-1]):
			t.reading.note("%s was read as a factory; %s leaves it out", t.describe(field), t.flag(field, RoleIgnore))
		}
	}
}

func (t *table) warnTimesOfDay() {
	for _, field := range withRole(t.fields, RoleReady, RoleDue) {
		at := slices.IndexFunc(t.records, func(r *line) bool { return r.role == RoleJob && timeOfDay.MatchString(t.textAt(r, field)) })
		if at >= 0 && !field.chosen {
			t.doubt(field, fmt.Sprintf("has %s, which was read as a time after time 0; a time of day needs its date and --start-date",
				quote(t.textAt(t.records[at], field))), field.role, RoleIgnore)
		}
	}
}

var timeOfDay = regexp.MustCompile(`^\d\d?:\d\d(?::\d\d)?$`)

var (
	dayAndMonth = regexp.MustCompile(`^(?:0?[1-9]|[12]\d|3[01])\.(0?[1-9]|1[0-2])$`)
	zeroPadded  = regexp.MustCompile(`^0\d\.?\d\d$`)
)

// warnYearlessDates knows a date such as 04.03, which is a number too: by its
// leading zero, or by a field of nothing but days and months. Since 12.5 is
// most often a number, such a field needs a month of two digits, or the
// semicolons that go with decimal commas.
func (t *table) warnYearlessDates(jobs []*line) {
	for _, field := range withRole(t.fields, RoleReady, RoleDue) {
		var padded, telling string
		allDates := true
		for _, job := range jobs {
			text := t.textAt(job, field)
			switch match := dayAndMonth.FindStringSubmatch(text); {
			case zeroPadded.MatchString(text):
				padded = cmp.Or(padded, text)
			case match == nil:
				allDates = allDates && t.isUnset(job, field)
			case len(match[1]) == 2 || t.separator == ";":
				telling = cmp.Or(telling, text)
			}
		}
		if !field.chosen && (padded != "" || allDates && telling != "") {
			t.doubt(field, fmt.Sprintf("has %s, which was read as a number; a date needs its year and --start-date",
				quote(cmp.Or(padded, telling))), field.role, RoleIgnore)
		}
	}
}

// warnClosed names the jobs whose status says that they need no plan.
func (t *table) warnClosed(jobs []*line) {
	var closed tally
	var first *line
	for _, field := range t.fields {
		if field.term.Meaning != lexicon.Note || field.chosen || field.words() == 0 || t.distinct(jobs, field) > 20 {
			continue
		}
		for _, job := range jobs {
			if text := t.textAt(job, field); !job.chosen && lexicon.IsClosed(text) {
				closed.add(func() string { return t.describe(job) + " is " + quote(text) })
				first = cmp.Or(first, job)
			}
		}
	}
	if first != nil {
		t.reading.warn("a job is planned whatever its status: %s; %s leaves it out", &closed, t.flag(first, RoleIgnore))
	}
}

// warnSwallowedRows finds a name in which a stray quote has enclosed other jobs' rows.
func (t *table) warnSwallowedRows(jobs []*line) {
	if t.separator == "" {
		return
	}
	rows := regexp.MustCompile(regexp.QuoteMeta(t.separator) + ` *\d.*\n`)
	for _, field := range withRole(t.fields, RoleName, RoleIgnore) {
		if at := slices.IndexFunc(jobs, func(job *line) bool { return rows.MatchString(t.textAt(job, field)) }); at >= 0 {
			t.reading.warn("%s: %s runs over several lines, and was read as one cell: if they are jobs, take the quote before it away",
				t.place(jobs[at], field), quote(t.textAt(jobs[at], field)))
			return
		}
	}
}

func (t *table) warnHidden(used []*line) {
	var hidden tally
	var first *line
	for _, l := range used {
		if !l.chosen && (l.isRow && t.Rows[l.index].Hidden || !l.isRow && t.HiddenColumns[l.index]) {
			hidden.add(func() string { return t.describe(l) })
			first = cmp.Or(first, l)
		}
	}
	if first != nil {
		t.reading.warn("what is hidden in the sheet was read too: %s; %s leaves it out", &hidden, t.flag(first, RoleIgnore))
	}
}

// warnSerialDates knows dates such as 46083 or 20260302 by their distance from all the work.
func (t *table) warnSerialDates(in *models.Instance) {
	for _, field := range withRole(t.fields, RoleReady, RoleDue) {
		work, earliest := 0.0, 0.0
		for j := range in.Jobs {
			for _, time := range in.Jobs[j].Processing {
				work += time.Float64()
			}
			if value := attributeOf(&in.Jobs[j], field.role); value != nil && (earliest == 0 || value.Float64() < earliest) {
				earliest = value.Float64()
			}
		}
		if !t.ours && !field.chosen && field.shapes[shapeDate] == 0 && earliest > 36000 && earliest > 10*work {
			t.doubt(field, "was read as times from 0, but looks like calendar dates, which need the form 2026-03-02 and --start-date", field.role, RoleIgnore)
		}
	}
}

// warnUnsorted speaks up when the table puts M2 before M1.
func (t *table) warnUnsorted(factories []models.Factory) {
	split := func(f int) (stem string, number int, ok bool) {
		stem = strings.TrimRight(factories[f].Name, "0123456789")
		number, ok = wholeNumber(factories[f].Name[len(stem):])
		return stem, number, ok
	}
	for f := 1; f < len(factories); f++ {
		stem, number, ok := split(f - 1)
		if nextStem, next, nextOK := split(f); ok && nextOK && stem == nextStem && (t.stage != nil || lexicon.Read(factories[f].Name).Series == lexicon.Factory) && next < number {
			t.reading.warn("jobs pass %s before %s, as the table lists them: if that is wrong, put them in order",
				quote(factories[f-1].Name), quote(factories[f].Name))
			return
		}
	}
}
