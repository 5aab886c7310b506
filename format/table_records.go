package format

import (
	"math"
	"slices"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
)

// Roles that a line has only while a table is read.
const (
	roleSummary  Role = "summary"  // labelled as a total or an average
	roleWordless Role = "wordless" // a record without numbers
	roleSetting  Role = "setting"
	roleUnit     Role = "unit"
	roleStage    Role = "stage" // the factory of a record, when a job has one for each
	roleLeg      Role = "leg"   // a field of one factory's transport or set-up time
)

// sortRecords sets aside the records that are plainly no jobs.
func (t *table) sortRecords() {
	below := false
	for _, r := range t.records {
		below = below || r.isRow && r.index > t.frame.last && t.gapAbove(r.index)
		numbers := 0
		for _, field := range t.fields {
			if t.shapeAt(r, field).numeric() && !field.apart && field.role != RoleName {
				numbers++
			}
		}
		meaning := r.term.Meaning
		switch {
		case r.chosen:
		case r.isRow && t.frame.header >= 0 && t.sameWords(r.index, t.frame.header) && (numbers == 0 || r.title == t.heading(t.frame.left)):
			t.leaveOut(r, "the headings again")
		case meaning.In(lexicon.Transport, lexicon.Setup) && !r.term.Partial && numbers > 0:
			r.role = Role(meaning)
		case slices.Contains(settings, string(meaning)) && !r.term.Partial:
			t.sortSetting(r, numbers)
		case meaning.In(lexicon.Total, lexicon.Statistic):
			r.role = roleSummary
		case numbers == 0 && (below || r.apart || meaning == lexicon.Note || grid.IsComment(r.title)):
			t.leaveOut(r, "no times")
		case below || r.apart:
			t.leaveInDoubt(r, "apart from the table", RoleJob)
		case numbers == 0:
			r.role = roleWordless
		case strings.HasPrefix(r.title, "# ") || strings.HasPrefix(r.title, "//"):
			t.leaveInDoubt(r, "a comment", RoleJob)
		default:
			r.role = RoleJob
		}
	}
}

func (t *table) sortSetting(r *line, numbers int) {
	if r.role = roleSetting; numbers != 1 {
		t.leaveInDoubt(r, "it has no single value", RoleJob)
	}
}

// settleRecords decides on the doubtful records, now that the factories are known.
func (t *table) settleRecords() {
	factories := withRole(t.fields, RoleFactory)
	lastWhole := -1
	for i, r := range t.records {
		if r.role == RoleJob && !slices.ContainsFunc(factories, func(f *line) bool { return t.shapeAt(r, f) == shapeBlank }) {
			lastWhole = i
		}
	}
	sums := newSums(t, factories)
	below := false
	for i, r := range t.records {
		below = below || r.isRow && i > lastWhole && lastWhole >= 0 && t.gapAbove(r.index)
		switch {
		case r.role == roleSummary:
			t.settleSummary(r, sums, i > lastWhole)
		case r.role == roleWordless:
			t.settleWordless(r, factories)
		case (r.role == RoleTransport || r.role == RoleSetup) && !r.chosen && sums.count > 0 && i < lastWhole:
			t.doubt(r, "stands among the jobs, and was read as the factories' times", r.role, RoleJob)
		case r.role != RoleJob || r.chosen:
		case below && !t.options.EmptyAsZero:
			t.leaveInDoubt(r, "apart from the table, and not complete", RoleJob)
		case r.term.Partial && r.term.Meaning.In(lexicon.Transport, lexicon.Setup):
			t.doubt(r, "was read as a job", Role(r.term.Meaning), RoleJob)
		case !r.term.Partial && r.term.Meaning.In(lexicon.Measure, lexicon.Factory, lexicon.Weight):
			t.doubt(r, "is not named as a job is, but was read as one", RoleIgnore, RoleJob)
		case i == lastWhole:
			t.settleLast(r, sums)
		}
		if r.role == RoleJob {
			sums.add(r)
		}
	}
}

// settleSummary lets the arithmetic decide, since a customer may be called Total or Max.
func (t *table) settleSummary(r *line, sums *sums, atEnd bool) {
	timed := slices.ContainsFunc(sums.fields, func(f *line) bool { return t.shapeAt(r, f).numeric() })
	switch {
	case !timed || sums.summarise(r, r.term.Meaning == lexicon.Statistic):
		t.leaveOut(r, "a total or other summary")
		sums.restart()
	case !r.term.Partial && (atEnd || sums.count == 0 && r.term.Meaning == lexicon.Total):
		t.leaveInDoubt(r, "named as a summary, though its numbers do not add up", RoleJob)
	default:
		r.role = RoleJob
		t.doubt(r, "is named like a summary, but its numbers do not add up, so it was read as a job", RoleIgnore, RoleJob)
	}
}

// settleWordless tells a subheading or footnote from a job whose times are faulty.
func (t *table) settleWordless(r *line, factories []*line) {
	var words, missing int
	for _, field := range factories {
		if sh := t.shapeAt(r, field); sh == shapeMissing {
			missing++
		} else if sh.worded() && t.textAt(r, field) != r.title {
			words++
		}
	}
	if missing > 0 || words == len(factories) && (r.isRow || r.title != "") {
		r.role = RoleJob
		return
	}
	t.leaveInDoubt(r, "no times", RoleJob)
}

// settleLast looks for a total that is unlabelled, or labelled in an unknown language.
func (t *table) settleLast(r *line, sums *sums) {
	if sums.count < 2 || !sums.summarise(r, false) {
		return
	}
	names, previous := withRole(t.fields, RoleName), sums.last
	labelled := func(r *line) bool {
		return slices.ContainsFunc(names, func(f *line) bool { return t.shapeAt(r, f) != shapeBlank })
	}
	inSeries := r.term.Stem != "" && r.term.Stem == previous.term.Stem || r.title == "" && labelled(r)
	switch evidence := (sums.count - 1) * len(sums.fields); {
	case labelled(previous) && !labelled(r), evidence >= 6 && !inSeries:
		t.leaveInDoubt(r, "the sum of the jobs before it", RoleJob)
	case evidence >= 3:
		t.doubt(r, "is the sum of the jobs before it, but was read as a job", RoleIgnore, RoleJob)
	}
}

// sums follows the jobs' times in a few factories, to know a summary by its numbers.
type sums struct {
	table                 *table
	fields                []*line
	all, recent, low, top []float64
	count                 int
	last                  *line
}

func newSums(t *table, factories []*line) *sums {
	factories = factories[:min(len(factories), 8)]
	n := len(factories)
	return &sums{
		table: t, fields: factories, all: make([]float64, n), recent: make([]float64, n),
		low: slices.Repeat([]float64{math.Inf(1)}, n), top: make([]float64, n),
	}
}

func (s *sums) add(r *line) {
	s.count, s.last = s.count+1, r
	for i, field := range s.fields {
		value := s.table.estimate(r, field)
		s.all[i] += value
		s.recent[i] += value
		s.low[i], s.top[i] = min(s.low[i], value), max(s.top[i], value)
	}
}

func (s *sums) restart() { clear(s.recent) }

// summarise reports whether a record holds the sums, or else the means or extremes.
func (s *sums) summarise(r *line, statistic bool) bool {
	holds := func(values []float64, divisor, tolerance float64) bool {
		for i, field := range s.fields {
			if s.table.shapeAt(r, field) != shapeBlank && !near(s.table.estimate(r, field), values[i]/divisor, tolerance) {
				return false
			}
		}
		return slices.Max(values) > 0
	}
	if statistic {
		return s.count > 0 && (holds(s.all, float64(s.count), 0.051) || holds(s.low, 1, 0) || holds(s.top, 1, 0))
	}
	return holds(s.all, 1, 0) || holds(s.recent, 1, 0)
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance+1e-9*math.Abs(b) }
