package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/models"
)

func (l *line) numbers() int {
	return l.shapes[shapeNumber] + l.shapes[shapeTime] + l.shapes[shapeAmount]
}
func (l *line) words() int  { return l.shapes[shapeText] + l.shapes[shapeDate] }
func (l *line) empty() bool { return l.numbers()+l.words()+l.shapes[shapeMissing] == 0 }

func (l *line) isNamedFactory() bool {
	return l.term.Series == lexicon.Factory || l.term.Meaning == lexicon.Process
}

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
		if field.term.Meaning == "" && field.term.Series == "" && field.numbers() > 0 && len(t.fields) <= 2*models.MaxFactories {
			field.term.Meaning = lexicon.Misspelt(field.term.Name, lexicon.Size, lexicon.Ready, lexicon.Due, lexicon.HoldingCost, lexicon.LateCost)
			field.term.Partial = field.term.Meaning != ""
		}
		if field.role == "" && !t.takeUnits(field, jobs) && !t.sortByHeading(field, seenFactory) {
			t.sortByContent(i, seenFactory, len(jobs))
		}
		seenFactory = seenFactory || field.role == RoleFactory
	}
	t.findStage(jobs)
	t.findPairs(jobs)
	t.findNumberedLabels(jobs)
	t.findTotalField(jobs)
	t.findCodes(jobs)
	t.settleLegFields(jobs)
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
func (t *table) sortByHeading(field *line, seenFactory bool) bool {
	meaning := field.term.Meaning
	switch role := Role(meaning); {
	case field.empty() && !field.isNamedFactory():
		t.leaveOut(field, "empty")
	case field.apart && (field.title == "" || !field.isRow && t.shape(t.frame.header, field.index).numeric() || meaning.In(lexicon.Capacity, lexicon.DeliveryCost) || 2*field.shapes[shapeBlank] > field.numbers()+field.words()):
		t.leaveOut(field, "beside the table")
	case field.apart && t.repeatsHeading(field):
		t.leaveInDoubt(field, "beside the table, with a heading that is in it", RoleFactory)
	case meaning.In(lexicon.Job, lexicon.Number, lexicon.Description):
		if field.role = RoleName; seenFactory && field.words() == 0 && len(field.title) < 3 {
			t.doubt(field, "was read as a label", RoleName, RoleFactory)
		}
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
		field.role = roleLeg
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

func (t *table) repeatsHeading(field *line) bool {
	return slices.ContainsFunc(t.fields, func(f *line) bool { return f.role == RoleFactory && strings.EqualFold(f.term.Name, field.term.Name) })
}

func (t *table) sortAttribute(field *line, role Role) {
	switch taken := withRole(t.fields, role); {
	case len(taken) > 0 && taken[0].chosen:
		t.leaveOut(field, fmt.Sprintf("%s is %s", t.describe(taken[0]), role))
	case len(taken) > 0:
		t.leaveInDoubt(field, fmt.Sprintf("%s is %s", t.describe(taken[0]), role), role)
	case role != RoleDue && field.numbers()+field.shapes[shapeDate] == 0 && field.shapes[shapeMissing] == 0:
		t.leaveInDoubt(field, "words, not numbers", role)
	default:
		if field.role = role; field.term.Partial || field.term.Unsure || len(field.title) < 3 {
			t.doubt(field, "was read as "+string(role), role, RoleFactory, RoleIgnore)
		}
	}
}

func (t *table) sortByContent(i int, seenFactory bool, jobs int) {
	field := t.fields[i]
	named := field.isNamedFactory()
	timed := field.term.Unit != "" && field.term.Unit != lexicon.OtherUnit
	numbers := field.numbers() + field.shapes[shapeMissing]
	headed := slices.ContainsFunc(t.fields, func(other *line) bool { return other.title != "" })
	numbersFollow := slices.ContainsFunc(t.fields[i+1:], func(next *line) bool {
		return !next.apart && 2*next.numbers() > jobs && (next.term.Meaning == "" || next.term.Meaning == lexicon.Process)
	})
	switch {
	case field.term.Unit == lexicon.OtherUnit && field.shapes[shapeNumber] > 0 && !strings.ContainsAny(field.title, "([%€$£¥"):
		t.leaveInDoubt(field, "its heading is a unit, and not one of time", RoleFactory)
	case field.term.Unit == lexicon.OtherUnit || 2*field.shapes[shapeAmount] > jobs:
		t.leaveOut(field, "its unit is not one of time")
	case field.empty():
		t.leaveInDoubt(field, "empty", RoleFactory)
	case field.shapes[shapeDate] > numbers+field.shapes[shapeText] && !named:
		t.leaveInDoubt(field, "calendar dates", RoleDue, RoleReady)
	case field.apart && field.words() >= numbers:
		t.sortWords(field, seenFactory)
	case field.apart && !named:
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
