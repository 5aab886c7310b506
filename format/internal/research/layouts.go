package research

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/flowbatch/flowbatch/format/internal/assemble"
	"github.com/flowbatch/flowbatch/format/internal/cells"
	"github.com/flowbatch/flowbatch/format/internal/lexicon"
	"github.com/flowbatch/flowbatch/format/internal/remark"
	"github.com/flowbatch/flowbatch/models"
)

// arrangement says how a matrix holds the times.
type arrangement string

const (
	byFactory    arrangement = "a row for each factory"
	byJob        arrangement = "a row for each job"
	inPairs      arrangement = "a row of factory and time pairs for each job"
	numbered     arrangement = "a numbered row for each job"
	wrapped      arrangement = "lines of any length"
	weightedRows arrangement = "times, weights and due dates in one factory"
)

// A body is the rows of numbers that follow the sizes without a label.
type body struct {
	*file
	rows []int
	n, m int
}

// A fit is how a layout explains the first rows of a body.
type fit struct {
	arrangement
	times []int
	// parts are what the layout has besides the times.
	parts []part
	used  int
}

// layouts has the longer ones first, so that no part of one passes for a further instance.
var layouts = []func(body) (fit, bool){withSetups, withReldue, lineFirst, lineLast, pairs, factoryRows, jobRows}

// block returns count rows from one on, if they all have that width.
func (b body) block(from, count, width int) ([]int, bool) {
	if from+count > len(b.rows) || count < 1 {
		return nil, false
	}
	rows := b.rows[from : from+count]
	return rows, !slices.ContainsFunc(rows, func(row int) bool { return b.Len(row) != width })
}

// factoryRows is Taillard's layout.
func factoryRows(b body) (fit, bool) {
	rows, ok := b.block(0, b.m, b.n)
	return fit{arrangement: byFactory, times: rows, used: b.m}, ok
}

func jobRows(b body) (fit, bool) {
	rows, ok := b.block(0, b.n, b.m)
	return fit{arrangement: byJob, times: rows, used: b.n}, ok
}

// pairs is the layout of OR-Library and of Vallada, Ruiz and Framinan.
func pairs(b body) (fit, bool) {
	rows, ok := b.block(0, b.n, 2*b.m)
	return fit{arrangement: inPairs, times: rows, used: b.n}, ok && b.isPairs()
}

// isPairs reports whether every second value of the first row numbers the factories, from 0 or 1, in any order.
func (b body) isPairs() bool {
	var numbers []int
	for c := 0; c < b.Len(b.rows[0]); c += 2 {
		number, ok := cells.Whole(b.Text(b.rows[0], c))
		if !ok {
			return false
		}
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	// A row of times could look so by chance, but hardly two.
	again := b.Text(b.rows[min(1, len(b.rows)-1)], 0) == b.Text(b.rows[0], 0)
	if len(numbers) == 1 {
		return numbers[0] == 0 || numbers[0] == 1 && again && len(b.rows) > 1
	}
	return cells.CountUp(len(numbers), func(i int) string { return strconv.Itoa(numbers[i]) }) && (again || len(numbers) > 2 || b.n != 2*b.m)
}

// matrix tries the layouts that have nothing but times, from a row on.
func (b body) matrix(from int) (fit, bool) {
	if b.rows = b.rows[from:]; len(b.rows) > 0 {
		for _, layout := range []func(body) (fit, bool){pairs, factoryRows, jobRows} {
			if f, ok := layout(b); ok {
				f.used += from
				return f, true
			}
		}
	}
	return fit{}, false
}

// withSetups has, after the times, a square of sequence-dependent set-ups for each factory.
func withSetups(b body) (fit, bool) {
	f, ok := b.matrix(0)
	rows, follow := b.block(f.used, b.n*b.m, b.n)
	if f.arrangement == byFactory && b.n == b.m {
		f.arrangement = byJob
	}
	f.parts, f.used = []part{{key: lexicon.Changeover, rows: rows}}, f.used+len(rows)
	return f, ok && follow && b.n > 2
}

// withReldue has, after the times, a line such as "-1 150 -1 3" for each job.
func withReldue(b body) (fit, bool) {
	f, ok := b.matrix(0)
	rows, follow := b.block(f.used, b.n, 4)
	f.parts, f.used = []part{{key: keyReldue, rows: rows}}, f.used+len(rows)
	return f, ok && follow && b.Text(rows[0], 2) == "-1"
}

// lineFirst has a line of due dates, or of machine counts, before the times.
func lineFirst(b body) (fit, bool) {
	f, ok := b.matrix(1)
	f, ok = b.withLine(f, ok, 0)
	// Published files of tardiness have a row for each job, which a square does not show.
	if ok && b.n == b.m && f.arrangement == byFactory && hasDueDates(f.parts[0]) {
		f.arrangement = byJob
	}
	return f, ok
}

func lineLast(b body) (fit, bool) {
	f, ok := b.matrix(0)
	f.used++
	return b.withLine(f, ok && f.used <= len(b.rows), f.used-1)
}

// withLine tells a line without a label by its length, and by its numbers beside the times.
func (b body) withLine(f fit, ok bool, at int) (fit, bool) {
	if !ok || b.n < 3 {
		return f, false
	}
	row, top, least := b.rows[at], 0.0, b.mean(f.times[0])
	for _, other := range f.times {
		top, least = max(top, b.mean(other)), min(least, b.mean(other))
	}
	width, mean, alike := b.Len(row), b.mean(row), b.Len(row) == b.Len(f.times[0])
	switch {
	case width == b.m && mean <= 10 && (2*mean < least || !alike && width != b.n) && (at == 0 || at == len(b.rows)-1):
		f.parts = []part{{key: lexicon.Parallel, rows: []int{row}}}
	case width == b.n && (!alike || mean > 1.5*top):
		// Published files of tardiness have the due dates first.
		f.parts = []part{{key: lexicon.Due, rows: []int{row}, guessed: at > 0 || alike || mean < least}}
	default:
		return f, false
	}
	return f, true
}

func (f *file) mean(row int) (sum float64) {
	numbers := cells.Numbers{Sheet: f.Sheet}
	for c := range f.Len(row) {
		sum += numbers.Estimate(row, c)
	}
	return sum / float64(f.Len(row))
}

// numbers reports whether some rows begin with 1, 2, 3 or with 0, 1, 2.
func (f *file) numbers(rows []int) bool {
	return cells.CountUp(len(rows), func(i int) string { return f.Text(rows[i], 0) })
}

// size counts a part's values.
func (f *file) size(p part) int { return f.count(p.rows) - p.skip*len(p.rows) }

func (f *file) count(rows []int) (n int) {
	for _, row := range rows {
		n += f.Len(row)
	}
	return n
}

// explain returns the layout that accounts for all of a body, or for all up to
// the sizes of a further instance. Its error says where the body departs from the nearest.
func (b body) explain(sizes string) (fit, error) {
	if b.n > models.MaxJobs {
		return fit{}, remark.Within(sizes, assemble.ErrTooManyJobs)
	}
	for _, layout := range layouts {
		if f, ok := layout(b); ok && (f.used == len(b.rows) || b.beginsInstance(b.rows[f.used:]) &&
			(b.Len(b.rows[f.used]) != b.Len(f.times[0]) || b.GapAbove(b.rows[f.used]))) {
			return f, nil
		}
	}
	width, line := b.Len(b.rows[0]), func(i int) int { return b.Rows[b.rows[i]].Number }
	if f, ok := b.matrix(0); ok && b.Len(b.rows[f.used]) != width {
		return f, nil
	} else if ok {
		return fit{}, fmt.Errorf("%s, but line %d has further times", sizes, line(f.used))
	}
	want := map[int]int{2 * b.m: b.n, b.m: b.n}
	if want[b.n] = b.m; width == 2*b.m && b.isPairs() {
		want[width] = b.n
	} else if width != b.n && width != b.m {
		delete(want, width)
	}
	odd := slices.IndexFunc(b.rows, func(row int) bool { return b.Len(row) != width })
	switch {
	case b.m > models.MaxFactories:
		return fit{}, remark.Within(sizes, assemble.ErrTooManyFactories)
	case want[width] == 0 && b.count(b.rows) == b.n*b.m:
		return fit{arrangement: wrapped, times: b.rows, used: len(b.rows)}, nil
	case want[width] == 0 && width == 1 && len(b.rows) > b.n:
		return fit{}, fmt.Errorf("%s, but line %d has 1 value: if it counts parallel machines or plants, flowbatch cannot state those", sizes, line(0))
	case want[width] == 0:
		return fit{}, fmt.Errorf("%s, but line %d has %s", sizes, line(0), remark.Count(width, "value"))
	case odd >= 0:
		return fit{}, fmt.Errorf("%s, but line %d has %s, not %d", sizes, line(odd), remark.Count(b.Len(b.rows[odd]), "value"), width)
	}
	return fit{}, fmt.Errorf("%s, but the times end after %s of %d: the file seems cut short", sizes, remark.Count(len(b.rows), "row"), want[width])
}

// sizes reads "n m", with up to three numbers more, or n and m on a line each. It returns the rows after them.
func (f *file) sizes(rows []int) (b body, ok bool) {
	width, second, used := f.Len(rows[0]), f.Text(rows[0], 1), 1
	if width == 1 && len(rows) > 1 && f.Len(rows[1]) == 1 && (len(rows) == 2 || f.Len(rows[2]) > 1) {
		second, used = f.Text(rows[1], 0), 2
	}
	n, okJobs := cells.Whole(f.Text(rows[0], 0))
	m, okFactories := cells.Whole(second)
	return body{file: f, rows: rows[used:], n: n, m: m}, okJobs && okFactories && width <= 5 && n > 0 && m > 0 && max(n, m) < 1e9
}

func (f *file) beginsInstance(rows []int) bool {
	b, ok := f.sizes(rows)
	if !ok || len(b.rows) == 0 {
		return false
	}
	_, first := lineFirst(b)
	_, plain := b.matrix(0)
	return first || plain
}
