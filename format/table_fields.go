package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
)

func (l *line) numbers() int {
	return l.shapes[shapeNumber] + l.shapes[shapeTime] + l.shapes[shapeAmount]
}
func (l *line) words() int  { return l.shapes[shapeText] + l.shapes[shapeDate] }
func (l *line) empty() bool { return l.numbers()+l.words()+l.shapes[shapeMissing] == 0 }

// sortFields gives each field a role: by its heading, then by what it holds,
// and last by how it compares with the others.
func (t *table) sortFields() error {
	jobs := withRole(t.records, RoleJob)
	if len(jobs) == 0 {
		return fmt.Errorf("%w: every row is a heading, a total or a setting", errNoTable)
	}
	t.countShapes(jobs)
	seenFactory := false
	for i, field := range t.fields {
		if t.isInAlphabet(i) {
			field.term = lexicon.Term{Name: field.title, Series: lexicon.Factory}
		}
		if field.role == "" && !t.sortByHeading(field) {
			t.sortByContent(i, seenFactory, len(jobs))
		}
		seenFactory = seenFactory || field.role == RoleFactory
	}
	t.findStage(jobs)
	t.findNumberedLabels(jobs)
	t.findTotalField(jobs)
	t.findOddOnes()
	if len(withRole(t.fields, RoleFactory)) == 0 {
		return fmt.Errorf("no %s of processing times was found; left out: %s; name one with --%[1]s NAME=factory",
			t.fields[0].axis(), sentence(append(t.reading.LeftOut, "the labels"), "and"))
	}
	return nil
}

func (t *table) countShapes(jobs []*line) {
	for _, job := range jobs {
		for _, field := range t.fields {
			field.shapes[t.shapeAt(job, field)]++
		}
	}
}

// isInAlphabet is true of the D in A, B, C, D, which is no due date.
func (t *table) isInAlphabet(i int) bool {
	follows := func(a, b int) bool {
		if a < 0 || b >= len(t.fields) {
			return false
		}
		first, second := t.fields[a].title, t.fields[b].title
		return len(first) == 1 && len(second) == 1 && first[0] > '9' && second[0] == first[0]+1
	}
	return follows(i-1, i) || follows(i, i+1)
}

// sortByHeading reports whether the heading settles a field's role.
func (t *table) sortByHeading(field *line) bool {
	meaning := field.term.Meaning
	switch role := Role(meaning); {
	case field.empty() && field.term.Series != lexicon.Factory && meaning != lexicon.Process:
		t.leaveOut(field, "empty")
	case field.apart && (field.title == "" || meaning.In(lexicon.Capacity, lexicon.DeliveryCost) || 2*field.shapes[shapeBlank] > field.numbers()+field.words()):
		t.leaveOut(field, "beside the table")
	case meaning.In(lexicon.Job, lexicon.Number, lexicon.Description):
		field.role = RoleName
	case slices.Contains(jobAttributes, role):
		t.sortAttribute(field, role)
	case field.numbers() == 0 && field.shapes[shapeDate] == 0 && field.shapes[shapeText] > 0:
		return false
	case meaning.In(lexicon.Capacity, lexicon.DeliveryCost):
		field.role = roleSetting
	case meaning == lexicon.Weight:
		t.leaveInDoubt(field, "it could be a job's size, its cost of holding, or neither", RoleSize, RoleHoldingCost)
	case meaning == lexicon.Moment:
		t.leaveInDoubt(field, "it could be a ready time, a due date or a factory", RoleReady, RoleDue, RoleFactory)
	case meaning.In(lexicon.Transport, lexicon.Setup):
		t.leaveInDoubt(field, "transport and set-up times are a factory's, not a job's; see --transport and --setup", RoleFactory)
	case meaning.In(lexicon.Total, lexicon.Statistic):
		t.leaveOut(field, "a total or other summary")
	case meaning == lexicon.Note && field.numbers() <= field.words()+field.shapes[shapeBlank]:
		t.leaveOut(field, "notes")
	case meaning == lexicon.Measure && !field.term.Partial:
		t.leaveOut(field, "not a time")
	case meaning.In(lexicon.Note, lexicon.Measure, lexicon.Batch):
		t.leaveInDoubt(field, "its heading is not a factory's", RoleFactory)
	default:
		return false
	}
	return true
}

func (t *table) sortAttribute(field *line, role Role) {
	switch taken := withRole(t.fields, role); {
	case len(taken) > 0 && taken[0].chosen:
		t.leaveOut(field, fmt.Sprintf("%s is %s", t.describe(taken[0]), role))
	case len(taken) > 0:
		t.leaveInDoubt(field, fmt.Sprintf("%s is %s", t.describe(taken[0]), role), role)
	case role == RoleReady && field.numbers()+field.shapes[shapeDate] == 0 && field.shapes[shapeMissing] == 0:
		t.leaveInDoubt(field, "words, not times", role)
	default:
		if field.role = role; field.term.Partial || len(field.title) < 3 {
			t.doubt(field, "was read as "+string(role), role, RoleFactory, RoleIgnore)
		}
	}
}

func (t *table) sortByContent(i int, seenFactory bool, jobs int) {
	field := t.fields[i]
	named := field.term.Series == lexicon.Factory || field.term.Meaning == lexicon.Process
	timed := field.term.Unit != "" && field.term.Unit != lexicon.OtherUnit
	numbers := field.numbers() + field.shapes[shapeMissing]
	headed := slices.ContainsFunc(t.fields, func(other *line) bool { return other.title != "" })
	numbersFollow := slices.ContainsFunc(t.fields[i+1:], func(next *line) bool {
		return !next.apart && 2*next.numbers() > jobs && (next.term.Meaning == "" || next.term.Meaning == lexicon.Process)
	})
	switch {
	case field.term.Unit == lexicon.OtherUnit || 2*field.shapes[shapeAmount] > jobs:
		t.leaveOut(field, "its unit is not one of time")
	case field.empty():
		t.leaveInDoubt(field, "empty", RoleFactory)
	case field.shapes[shapeDate] > numbers+field.shapes[shapeText] && !named:
		t.leaveInDoubt(field, "calendar dates", RoleDue, RoleReady)
	case field.apart && field.words() >= numbers:
		t.sortWords(field, seenFactory)
	case field.apart && field.term.Series != lexicon.Factory:
		t.leaveInDoubt(field, "an empty column sets it apart from the table", RoleFactory)
	case (named || timed) && (seenFactory || numbers > 0), field.numbers() > 0 && seenFactory && numbersFollow && field.title != "":
		field.role = RoleFactory
	case field.words() > numbers, field.words() == numbers && !seenFactory && field.title != "" && i == 0:
		t.sortWords(field, seenFactory)
	case headed && field.title == "" && !seenFactory:
		field.role = RoleName
	case headed && field.title == "" && !numbersFollow:
		t.leaveInDoubt(field, "no heading", RoleFactory)
	case 2*numbers < jobs && !numbersFollow && seenFactory && !t.options.EmptyAsZero:
		t.leaveInDoubt(field, "mostly empty", RoleFactory)
	default:
		field.role = RoleFactory
	}
}

// sortWords takes words before the times as labels, and those after them as notes.
func (t *table) sortWords(field *line, seenFactory bool) {
	numberLike := field.numbers() > 0
	for _, job := range withRole(t.records, RoleJob)[:1] {
		text := t.textAt(job, field)
		numberLike = numberLike || text != "" && strings.Trim(text, "0123456789.,:/- hms") == "" && strings.ContainsAny(text, "0123456789")
	}
	switch {
	case !seenFactory && field.term.Meaning != lexicon.Note && !grid.IsComment(field.title) || !seenFactory && field == t.fields[0]:
		if field.role = RoleName; numberLike && field != t.fields[0] && field.title != "" {
			t.doubt(field, "has cells that are not numbers, and was read as a label", RoleFactory, RoleName)
		} else if field.numbers() > 0 {
			t.doubt(field, "has words and numbers, and was read as a label", RoleFactory, RoleName)
		}
	case numberLike && !field.apart:
		t.leaveInDoubt(field, "most of its cells are not numbers", RoleFactory)
	default:
		t.leaveOut(field, "words")
	}
}

// findNumberedLabels looks among the leading factories for line and order numbers.
func (t *table) findNumberedLabels(jobs []*line) {
	factories := withRole(t.fields, RoleFactory)
	for ; len(factories) > 1; factories = factories[1:] {
		field := factories[0]
		if field.chosen || field.term.Series == lexicon.Factory || field.term.Meaning == lexicon.Process || field.term.Unit != "" ||
			field.term.Stem != "" && field.term.Stem == factories[1].term.Stem {
			return
		}
		var texts []string
		for _, job := range jobs {
			texts = append(texts, t.textAt(job, field))
		}
		// A total has no number of its own.
		if len(texts) > 2 && texts[len(texts)-1] == "" {
			texts = texts[:len(texts)-1]
		}
		unlabelled := len(withRole(t.fields, RoleName)) == 0
		switch look := lookOf(texts); {
		case look.counting && (len(texts) > 3 || field.title != "" && unlabelled && len(texts) > 2):
			t.reading.note("%s counts the jobs, so it was read as a label; %s reads it as times", t.describe(field), t.flag(field, RoleFactory))
		case look.counting && unlabelled:
			t.doubt(field, "counts the jobs, so it was read as a label", RoleFactory, RoleName)
		case look.distinct && (look.padded || look.consecutive && len(texts) > 3 || t.dwarfs(look.least, jobs, factories[1:]) ||
			unlabelled && field.title != "" && isSeries(factories[1:])):
			t.doubt(field, "looks like order numbers, so it was read as a label", RoleFactory, RoleName)
		default:
			if look.distinct && look.rising && len(texts) > 4 && unlabelled {
				t.doubt(field, "rises as order numbers do, but was read as times", RoleName, RoleFactory)
			}
			return
		}
		field.role = RoleName
	}
}

// A look is what a list of whole numbers has in common with order numbers.
type look struct {
	distinct, rising, consecutive, counting, padded bool
	least                                           int
}

func lookOf(texts []string) look {
	var values []int
	l := look{}
	for _, text := range texts {
		value, ok := wholeNumber(text)
		if !ok {
			return look{}
		}
		values, l.padded = append(values, value), l.padded || len(text) > 2 && text[0] == '0' && allDigits(text)
	}
	l.rising = slices.IsSorted(values)
	slices.Sort(values)
	n := len(values)
	l.least, l.distinct = values[0], len(slices.Compact(slices.Clone(values))) == n
	l.consecutive = l.distinct && n > 1 && values[n-1]-values[0] == n-1 && (l.rising || n > 6)
	l.counting = l.consecutive && l.rising && l.least <= 1
	return l
}

// dwarfs reports whether a number is far above every time in some factories.
func (t *table) dwarfs(number int, jobs, factories []*line) bool {
	if number < 1000 {
		return false
	}
	for _, job := range jobs {
		for _, field := range factories {
			if 10*t.estimate(job, field) > float64(number) {
				return false
			}
		}
	}
	return true
}

// isSeries is true of M1, M2, M3.
func isSeries(fields []*line) bool {
	return len(fields) > 1 && !slices.ContainsFunc(fields, func(f *line) bool { return f.term.Stem == "" || f.term.Stem != fields[0].term.Stem })
}

// findTotalField looks at both ends for the sum of the other times.
func (t *table) findTotalField(jobs []*line) {
	factories := withRole(t.fields, RoleFactory)
	if len(factories) < 3 || len(jobs) < 2 || isSeries(factories) {
		return
	}
	for _, field := range []*line{factories[len(factories)-1], factories[0]} {
		worked := 0
		differs := slices.ContainsFunc(jobs, func(job *line) bool {
			sum := 0.0
			for _, other := range factories {
				sum += t.estimate(job, other)
			}
			if sum > 0 {
				worked++
			}
			return !near(2*t.estimate(job, field), sum, 0)
		})
		switch {
		case differs || field.chosen || worked < 2:
			continue
		case worked > 3 || worked > 2 && len(factories) > 3:
			t.leaveInDoubt(field, "the sum of the other times", RoleFactory)
		default:
			t.doubt(field, "is the sum of the other times, but was read as a factory", RoleIgnore, RoleFactory)
		}
		return
	}
}

// findOddOnes warns of a factory that is not named as the others are, or that
// stands away from them.
func (t *table) findOddOnes() {
	factories := withRole(t.fields, RoleFactory)
	named := slices.DeleteFunc(slices.Clone(factories), func(f *line) bool { return f.term.Series != lexicon.Factory || f.term.Stem == "" })
	behind := false
	seen := false
	for _, field := range t.fields {
		behind = behind || seen && (slices.Contains(jobAttributes, field.role) || field.term.Meaning.In(lexicon.Total, lexicon.Note))
		if field.role != RoleFactory {
			continue
		}
		seen = true
		if field.chosen || field.term.Series == lexicon.Factory || field.term.Meaning == lexicon.Process {
			continue
		}
		if behind || len(named) > 1 {
			t.doubt(field, "is unlike the other factories, but was read as one", RoleIgnore, RoleFactory)
		}
	}
}
