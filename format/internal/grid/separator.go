package grid

import (
	"cmp"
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
	var best trial
	// A tie goes to the separator that is less often a part of a name or number.
	for _, candidate := range []string{"\t", ";", ",", "|", Aligned, Spaces} {
		// Cutting at spaces finds more numbers in "Order 7", and proves nothing by it.
		if candidate == Aligned && best.convincing() {
			break
		}
		switch next := try(sample, candidate); {
		case !next.splits, candidate == Aligned && !next.even, candidate == Spaces && best.separator == Aligned:
		case best.separator == "" || next.score() > best.score():
			best = next
		}
	}
	return cmp.Or(best.separator, Spaces), text
}

// A trial is what a separator makes of a text.
type trial struct {
	separator string
	// numbers and uncut count cells.
	numbers, uncut int
	// withDigits counts rows, and cut those of them that have a number and another cell.
	withDigits, cut int
	splits          bool
	// even is set when no cell is uncut, and all rows with numbers have the same length.
	even bool
}

func (t *trial) score() int       { return t.numbers - t.uncut }
func (t *trial) convincing() bool { return t.numbers > 2*t.uncut && 2*t.cut >= t.withDigits }

func try(sample, separator string) trial {
	rows, _ := Split(sample, separator) // a sample is never too large
	t, width := trial{separator: separator, even: true}, 0
	for i := range rows {
		row, before := &rows[i], t.numbers
		for c := range row.Len() {
			t.judge(strings.TrimSpace(row.Cell(c).Text))
		}
		t.splits = t.splits || row.Len() > 1
		if strings.ContainsAny(row.text, digits) && !IsComment(row.text) {
			t.withDigits++
		}
		if t.numbers > before {
			t.even, width = t.even && (width == 0 || width == row.Len()), row.Len()
			t.cut += min(row.Len()-1, 1)
		}
	}
	t.even = t.even && width > 1
	return t
}

const digits = "0123456789"

func (t *trial) judge(text string) {
	spaced := strings.Contains(text, " ")
	switch {
	case !strings.ContainsAny(text, digits):
	// Cut at its commas, "1,5 200,5" would seem to hold 5 200.
	case strings.Trim(text, digits) == "", numeric.MatchString(text) && (t.separator != "," || !spaced || !isDigit(text[len(text)-1])):
		t.numbers++
		t.even = t.even && !spaced
	case uncut.MatchString(text) && !IsComment(text):
		t.uncut++
		t.even = false
	}
}
