package format

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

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
	if m, ok := s.matrixInWords(); ok {
		return []matrix{m}, stray
	}
	name, titles := "", 0
	for row := 0; row < len(s.Rows); row++ {
		numbers, filled := s.census(row)
		if numbers < len(s.shapes[row]) {
			// One such line may be a title, "Week 12 2026". More are a table with labels.
			if len(found) == 0 && numbers > 1 && 2*numbers > filled {
				if titles++; titles > 1 {
					return nil, stray
				}
			}
			name = cmp.Or(s.instanceName(row), name)
			continue
		}
		m, ok := s.matrixAt(row)
		switch {
		case ok && (titles == 0 || len(found) > 0 || m.err == nil && m.layout != wrapped):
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

var statedSizes = regexp.MustCompile(
	`(?i)\b(?:n|jobs)[\s:=]+(\d+)\D*?\b(?:m|machines|factories)[\s:=]+(\d+)|(\d+) jobs\D+(\d+) (?:machines|factories)`)

// matrixInWords finds a sound matrix under lines such as "jobs: 20" and "machines: 5".
func (s *sheet) matrixInWords() (matrix, bool) {
	var m matrix
	var head []string
	for ; m.first < min(len(s.Rows), 10) && !s.shape(m.first, 0).numeric() || m.first < min(len(s.Rows), 2) && s.shape(m.first, 1) == shapeText; m.first++ {
		head = append(head, s.words(m.first)...)
	}
	match := statedSizes.FindStringSubmatch(strings.Join(head, " "))
	if match == nil || m.first == len(s.Rows) {
		return m, false
	}
	m.jobs, _ = wholeNumber(match[1] + match[3])
	m.factories, _ = wholeNumber(match[2] + match[4])
	m.size = m.first - 1
	s.measure(&m)
	return m, m.err == nil && m.layout != wrapped && m.end == len(s.Rows) && (len(s.shapes[m.size]) != len(s.shapes[m.first]) || !s.lacksNumbers(m.size))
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
	return text == "n m" || !strings.ContainsAny(text, "0123456789") && strings.Contains(text, "jobs") && (strings.Contains(text, "machines") || strings.Contains(text, "factories"))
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
