package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowbatch/flowbatch/format/internal/grid"
	"github.com/flowbatch/flowbatch/models"
)

// A matrix is an instance in a research format: a line "n m", then the times.
// Taillard's and OR-Library's files hold several, with words between them.
type matrix struct {
	name            string
	jobs, factories int
	// size is the row that gives n and m, and the times are the rows from first up to end.
	size, first, end int
	layout           matrixLayout
	err              error
}

type matrixLayout string

const (
	byFactory matrixLayout = "a row for each factory"
	byJob     matrixLayout = "a row for each job"
	inPairs   matrixLayout = "a row of factory and time pairs for each job"
	wrapped   matrixLayout = "lines of any length"
)

// findMatrices returns none for a sheet that does not begin with a line of sizes.
func (s *sheet) findMatrices() (found []matrix, stray tally) {
	name := ""
	for row := 0; row < len(s.Rows); row++ {
		numbers, filled := s.census(row)
		if numbers < len(s.shapes[row]) {
			if len(found) == 0 && numbers > 1 && 2*numbers > filled {
				return nil, stray
			}
			name = cmp.Or(s.instanceName(row), name)
			continue
		}
		m, ok := s.matrixAt(row)
		switch {
		case ok:
			m.name, name = name, ""
			found, row = append(found, m), m.end-1
		case len(found) == 0:
			return nil, stray
		default:
			stray.add(func() string { return fmt.Sprintf("line %d", s.Rows[row].Number) })
		}
	}
	return found, stray
}

func (s *sheet) words(row int) []string {
	var words []string
	for c := 0; row >= 0 && c < min(len(s.shapes[row]), 20); c++ {
		words = append(words, strings.Fields(s.text(row, c))...)
	}
	return words
}

// instanceName reads OR-Library's line "instance car1".
func (s *sheet) instanceName(row int) string {
	if words := s.words(row); len(words) == 2 && strings.EqualFold(words[0], "instance") {
		return words[1]
	}
	return ""
}

// announcesSizes is true of Taillard's "number of jobs, number of machines, ..." and of "n m".
func (s *sheet) announcesSizes(row int) bool {
	text := strings.ToLower(strings.Join(s.words(row), " "))
	return text == "n m" || strings.Contains(text, "jobs") && (strings.Contains(text, "machines") || strings.Contains(text, "factories"))
}

// matrixAt reports whether a row of numbers gives the sizes of a matrix, sound or not.
func (s *sheet) matrixAt(row int) (matrix, bool) {
	m := matrix{size: row, first: row + 1}
	width, second := len(s.shapes[row]), s.text(row, 1)
	if width == 1 && row+2 < len(s.Rows) && len(s.shapes[row+1]) == 1 && len(s.shapes[row+2]) > 1 {
		width, second, m.first = 2, s.text(row+1, 0), row+2
	}
	var okJobs, okFactories bool
	m.jobs, okJobs = wholeNumber(s.text(row, 0))
	m.factories, okFactories = wholeNumber(second)
	if !okJobs || !okFactories || width > 5 {
		return m, false
	}
	for m.first < min(len(s.Rows), row+5) && s.lacksNumbers(m.first) {
		m.first++
	}
	announced := s.announcesSizes(row - 1)
	if m.first == len(s.Rows) {
		m.end, m.err = m.first, fmt.Errorf("line %d gives %s, but no times follow", s.Rows[row].Number, m.sizes())
		return m, announced || width == 2 && s.spaced() && !s.hasHeadings(row)
	}
	s.measure(&m)
	next := len(s.shapes[m.first])
	switch {
	case announced:
		return m, true
	case width > 2:
		// Sizes with a seed and bounds, or just the first job of a table.
		return m, m.err == nil && m.layout != wrapped && next != width
	case next == 2:
		return m, m.err == nil && m.layout != wrapped && (s.spaced() || s.Rows[row].Fields > 2) && !s.hasHeadings(row)
	}
	return m, m.err == nil || !s.hasHeadings(row)
}

func (s *sheet) lacksNumbers(row int) bool {
	numbers, _ := s.census(row)
	return numbers == 0
}

// hasHeadings reports whether words stand right above a row, about one for each of its cells.
func (s *sheet) hasHeadings(row int) bool {
	if row == 0 || s.gapAbove(row) || !s.lacksNumbers(row-1) {
		return false
	}
	above := len(s.shapes[row-1])
	return above == 2 && s.instanceName(row-1) == "" || !s.spaced() && above > 2
}

func (m *matrix) sizes() string {
	return count(m.jobs, "job") + " and " + count(m.factories, "factory")
}

// measure finds a matrix's layout and end, or what is wrong with it.
func (s *sheet) measure(m *matrix) {
	isTimes := func(row int) bool {
		if row >= len(s.Rows) {
			return false
		}
		numbers, filled := s.census(row)
		return 2*numbers > filled || s.shape(row, 0).numeric() && 2*numbers == filled
	}
	width, rows := len(s.shapes[m.first]), 0
	switch {
	case width == 2*m.factories && s.isPairs(m.first):
		m.layout, rows = inPairs, m.jobs
	case width == m.jobs:
		m.layout, rows = byFactory, m.factories
	case width == m.factories:
		m.layout, rows = byJob, m.jobs
	}
	for m.end = m.first; m.end-m.first < rows && isTimes(m.end) && len(s.shapes[m.end]) == width; {
		m.end++
	}
	whole := rows > 0 && m.end-m.first == rows
	if whole && (!isTimes(m.end) || len(s.shapes[m.end]) != width || width == 2 && s.gapAbove(m.end)) && m.jobs <= models.MaxJobs {
		return
	}
	odd, cells := m.end, 0
	for m.end = m.first; isTimes(m.end); m.end++ {
		cells += len(s.shapes[m.end])
	}
	gives := fmt.Sprintf("line %d gives %s", s.Rows[m.size].Number, m.sizes())
	switch {
	case m.jobs > models.MaxJobs:
		m.err = within(gives, errTooManyJobs)
	case m.factories > models.MaxFactories:
		m.err = within(gives, errTooManyFactories)
	case rows == 0 && cells > 0 && cells == m.jobs*m.factories:
		m.layout = wrapped
	case rows == 0:
		m.err = fmt.Errorf("%s, but line %d has %s", gives, s.Rows[m.first].Number, count(width, "value"))
	case whole:
		m.err = fmt.Errorf("%s, but line %d has further times", gives, s.Rows[odd].Number)
	case odd < m.end:
		m.err = fmt.Errorf("%s, but line %d has %s, not %d", gives, s.Rows[odd].Number, count(len(s.shapes[odd]), "value"), width)
	default:
		m.err = fmt.Errorf("%s, but the times end after %s of %d", gives, count(odd-m.first, "row"), rows)
	}
}

// isPairs reports whether every second value of a row numbers the factories, from 0 or 1, in any order.
func (s *sheet) isPairs(row int) bool {
	var numbers []int
	for c := 0; c < len(s.shapes[row]); c += 2 {
		number, ok := wholeNumber(s.text(row, c))
		if !ok {
			return false
		}
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	if len(numbers) == 1 {
		return numbers[0] == 0 || numbers[0] == 1 && s.text(row+1, 0) == "1"
	}
	// A row of times could look so by chance, but hardly two.
	return counts(len(numbers), func(i int) string { return strconv.Itoa(numbers[i]) }) &&
		(row+1 == len(s.Rows) || len(s.shapes[row+1]) != len(s.shapes[row]) || s.text(row+1, 0) == s.text(row, 0) || len(numbers) > 2)
}

// readMatrices reads the matrix that the options pick.
func readMatrices(s *sheet, found []matrix, name string, options *ReadOptions, reading *Reading) (*models.Instance, error) {
	names := make([]string, len(found))
	for i, m := range found {
		if names[i] = cmp.Or(m.name, name); m.name == "" && len(found) > 1 {
			names[i] = fmt.Sprintf("%s-%d", name, i+1)
		}
	}
	picked, err := pick("--instance", options.Instance, names)
	if err != nil {
		return nil, err
	}
	if len(found) > 1 {
		reading.Instances = names
		if options.Instance == "" {
			reading.warn("the file holds %d instances, and the first, %s, was read: pick one with --instance NAME or --instance NUMBER", len(found), quote(names[0]))
		}
	}
	m := found[picked]
	if m.err != nil {
		if s.isLabelled(m) {
			return s.readLabelledMatrix(m, names[picked], *options, reading)
		}
		return nil, m.err
	}
	reading.Format = strings.Replace(reading.Format, "table", "matrix with "+string(m.layout), 1)
	t, err := s.matrixTable(m, options, reading)
	if err != nil {
		return nil, err
	}
	return t.build(names[picked])
}

func (s *sheet) matrixTable(m matrix, options *ReadOptions, reading *Reading) (*table, error) {
	t := &table{sheet: s, options: options, reading: reading, flipped: m.layout == byFactory || m.layout == wrapped}
	if options.JobsIn != "" && m.layout != inPairs {
		t.flipped = options.JobsIn == JobsInColumns
	}
	switch {
	case m.layout == wrapped:
		if options.JobsIn == "" {
			reading.warn("the lines do not show the matrix's rows, so the times were read factory by factory: --jobs-in rows reads them job by job")
		}
		if err := t.unwrap(&m); err != nil {
			return nil, err
		}
	case m.layout == inPairs:
		if err := s.checkRoutes(m); err != nil {
			return nil, err
		}
	case m.jobs == m.factories && m.jobs > 1 && options.JobsIn == "":
		reading.warn("the matrix is square, and was read as Taillard's are, a row for each factory: --jobs-in rows reads a row for each job")
	case m.jobs != m.factories && t.flipped != (m.layout == byFactory):
		reading.warn("line %d gives %s, but --jobs-in %s reads them the other way round", s.Rows[m.size].Number, m.sizes(), options.JobsIn)
	}
	if len(t.shapes[m.first]) == 2 && len(s.shapes[m.size]) == 2 {
		reading.note("line %d was read as the numbers of jobs and factories; --header-row 0 reads it as times", s.Rows[m.size].Number)
	}
	for row := m.first; row < m.end; row++ {
		t.records = append(t.records, &line{index: row, isRow: true})
	}
	for c := range t.shapes[m.first] {
		if m.layout != inPairs || c%2 == 1 {
			t.fields = append(t.fields, &line{index: c})
		}
	}
	if t.flipped {
		t.records, t.fields = t.fields, t.records
	}
	for _, record := range t.records {
		record.role = RoleJob
	}
	for _, field := range t.fields {
		field.role = RoleFactory
	}
	// Headings under the sizes name the factories.
	if header := m.first - 1; !t.flipped && header > m.size && m.layout == byJob && len(s.shapes[header]) == m.factories && !strings.Contains(strings.Join(s.words(header), ""), ":") {
		for _, field := range t.fields {
			field.title = s.text(header, field.index)
		}
	}
	return t, t.applyChoices()
}

// unwrap puts the times of a matrix into rows of the right length.
func (t *table) unwrap(m *matrix) error {
	width := m.factories
	if t.flipped {
		width = m.jobs
	}
	var builder grid.Builder
	var rows []grid.Row
	column := 0
	for row := m.first; row < m.end; row++ {
		for c, sh := range t.shapes[row] {
			if !sh.numeric() {
				return fmt.Errorf("row %d, column %d: %s is not a number", t.Rows[row].Number, c+1, quote(t.text(row, c)))
			}
			if err := builder.Put(column, t.Rows[row].Cell(c)); err != nil {
				return err
			}
			if column = (column + 1) % width; column == 0 {
				rows = append(rows, builder.Row(t.Rows[row].Number))
			}
		}
	}
	t.sheet, m.first, m.end = newSheet(&grid.Sheet{Rows: rows}, t.separator), 0, len(rows)
	return nil
}

func (s *sheet) checkRoutes(m matrix) error {
	for row := m.first + 1; row < m.end; row++ {
		for c := 0; c < 2*m.factories; c += 2 {
			if s.text(row, c) != s.text(m.first, c) {
				return fmt.Errorf("row %d, column %d: factory %s stands where the first job has %s: every job must pass the factories in one order",
					s.Rows[row].Number, c+1, quote(s.text(row, c)), quote(s.text(m.first, c)))
			}
		}
	}
	return nil
}

// isLabelled reports whether the rows under a line of sizes have labels or further columns.
func (s *sheet) isLabelled(m matrix) bool {
	if m.first == len(s.Rows) || errors.Is(m.err, errTooManyJobs) || errors.Is(m.err, errTooManyFactories) {
		return false
	}
	width := len(s.shapes[m.first])
	return m.layout == "" && (width > m.factories || width > m.jobs) &&
		(s.shape(m.first, 0) == shapeText || m.first > m.size+1 && !s.announcesSizes(m.size-1) ||
			counts(m.end-m.first, func(i int) string { return s.text(m.first+i, 0) }))
}

// readLabelledMatrix reads the rows as a table, and holds it against the sizes.
func (s *sheet) readLabelledMatrix(m matrix, name string, options ReadOptions, reading *Reading) (*models.Instance, error) {
	if rows := m.end - m.first; options.JobsIn == "" && m.jobs != m.factories && rows > 0 {
		if options.JobsIn = JobsInColumns; rows == m.jobs {
			options.JobsIn = JobsInRows
		}
	}
	rest := *s.Sheet
	rest.Rows = slices.Clone(s.Rows[m.size+1:])
	in, err := readTable(newSheet(&rest, s.separator), nil, name, &options, reading)
	if err == nil && (len(in.Jobs) != m.jobs || len(in.Factories) != m.factories) {
		read := matrix{jobs: len(in.Jobs), factories: len(in.Factories)}
		return nil, fmt.Errorf("line %d gives %s, but the table has %s", s.Rows[m.size].Number, m.sizes(), read.sizes())
	}
	return in, err
}

// pick returns the index of a name, or of a number from 1. With none wanted it is the first.
func pick(flag, wanted string, names []string) (int, error) {
	if wanted == "" {
		return 0, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) }); i >= 0 {
		return i, nil
	}
	if number, err := strconv.Atoi(wanted); err == nil && number >= 1 && number <= len(names) {
		return number - 1, nil
	}
	return 0, fmt.Errorf("%s %s: there is no such one: the file has %d, named %s", flag, quote(wanted), len(names), sentence(quoteAll(names), "and"))
}
