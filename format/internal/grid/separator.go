package grid

import (
	"regexp"
	"strings"
)

var (
	declaration = regexp.MustCompile(`^(?i)"?sep=(.)"?[,;\t]*(?:\r|\n|$)`)
	numeric     = regexp.MustCompile(`^[-+]?(?:\d{1,3}(?:[., '\x{a0}\x{202f}]\d{3})+|\d*)(?:[.,:]?\d+)(?:[eE][-+]?\d+|:\d\d| ?\pL{1,3})?$`)
	// uncut matches the trace of a separator that was not used, next to a number.
	uncut = regexp.MustCompile(`[;\t|]\s*"?\d|\d"?\s*[;\t|]|,\s*"?\d|\d"?,|^\d\S* +\d`)
)

// Separator finds the separator of a text's cells. It returns the text without
// a first line such as "sep=;", which names one.
func Separator(text string) (separator, rest string) {
	if match := declaration.FindStringSubmatch(text[:min(len(text), 1000)]); match != nil {
		// The line end stays, and with it the numbers of the lines.
		return match[1], text[len(strings.TrimRight(match[0], "\r\n")):]
	}
	sample := text[:min(len(text), 32<<10)]
	best := 0
	// A tie goes to the separator that is less often a part of a name or number.
	for _, candidate := range []string{"\t", ";", ",", "|", Aligned, Spaces} {
		rows, _ := Split(sample, candidate) // a sample is never too large
		score, even := judge(rows)
		switch {
		case candidate == Aligned && !even, candidate == Spaces && separator == Aligned:
		case !splits(rows):
		case separator == "" || score > best:
			separator, best = candidate, score
		}
	}
	if separator == "" {
		return Spaces, text
	}
	return separator, text
}

func splits(rows []Row) bool {
	for i := range rows {
		if rows[i].Len() > 1 {
			return true
		}
	}
	return false
}

// judge counts the cells that are numbers, less those that look uncut. Rows are
// even when none is uncut and all with numbers have the same length.
func judge(rows []Row) (score int, even bool) {
	even = true
	width := 0
	for i := range rows {
		row, numbers := &rows[i], 0
		for c := range row.Len() {
			switch text := strings.TrimSpace(row.Cell(c).Text); {
			case numeric.MatchString(text):
				numbers++
				even = even && !strings.Contains(text, " ")
			case uncut.MatchString(text) && !IsComment(text):
				score--
				even = false
			}
		}
		if numbers > 0 {
			even = even && (width == 0 || width == row.Len())
			width = row.Len()
		}
		score += numbers
	}
	return score, even && width > 1
}
