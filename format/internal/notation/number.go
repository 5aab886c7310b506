// Package notation reads numbers, durations and dates as people write them in tables.
package notation

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/flowbatch/flowbatch/format/internal/lexicon"
)

// Trim takes off what cannot be seen around a cell's text, and the wrapping
// ="007" by which exports keep a spreadsheet from changing it.
func Trim(text string) string {
	text = strings.TrimFunc(text, func(r rune) bool {
		return r == 0 || r == '\x1a' || r == '\ufeff' || r == '\u200b' || r == '\u200e' || unicode.IsSpace(r)
	})
	if len(text) > 3 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`) {
		return text[2 : len(text)-1]
	}
	return text
}

// Number is a number whose decimal mark may still be in doubt.
type Number struct {
	// Mark is '.' or ',' when the number shows which is the decimal mark, else 0.
	Mark byte
	// Doubt is the mark in a number such as 1,234, which could be either.
	Doubt byte
	// Unit is the one written with the number.
	Unit    lexicon.Meaning
	Percent bool
	// Parts is 2 for 1:30 and 3 for 1:30:00. The number is then 90 or 5400: the
	// count of its last part.
	Parts int

	sign, digits, exponent string
}

// Plain returns the number with a decimal point and no other marks. The
// decimal mark that is given settles a doubt.
func (n Number) Plain(mark byte) string {
	if n.Mark != 0 {
		mark = n.Mark
	}
	return n.sign + strings.Map(func(r rune) rune {
		switch {
		case r == rune(mark):
			return '.'
		case r < '0':
			return -1
		}
		return r
	}, n.digits) + n.exponent
}

var (
	signs    = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	exponent = regexp.MustCompile(`^[eE][-+]?\d{1,4}`)
	clock    = regexp.MustCompile(`^(\d{1,9}):([0-5]\d)(?::([0-5]\d))?(?: ?h)?$`)
	spelled  = regexp.MustCompile(`^(\d{1,9}) ?h ?([0-5]?\d) ?(?:m|min)?$`)
)

// ParseNumber reads trimmed text such as 12, 1 234,5, 90 min, 1:30 or €4.
func ParseNumber(text string) (n Number, ok bool) {
	if text == "" || len(text) > 100 {
		return n, false
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		text = signs.Replace(width.Fold.String(text))
	}
	if first, size := utf8.DecodeRuneInString(text); unicode.Is(unicode.Sc, first) {
		n.Unit, text = lexicon.OtherUnit, strings.TrimLeft(text[size:], " ")
	}
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		n.sign, text = text[:1], text[1:]
	}
	end := 0
	for i := 0; i < len(text) && (isDigit(text[i]) || strings.IndexByte(".,' ", text[i]) >= 0); i++ {
		if isDigit(text[i]) {
			end = i + 1
		}
	}
	n.digits = text[:end]
	if end == 0 || !n.findMark() {
		return n, false
	}
	rest := text[end:]
	if rest == "" || rest == "." && n.Mark == 0 {
		return n, true
	}
	if n.exponent = exponent.FindString(rest); n.exponent != "" {
		n.Mark, n.Doubt = max(n.Mark, n.Doubt), 0
		return n, n.exponent == rest
	}
	if match := clock.FindStringSubmatch(text); match != nil {
		n.Parts = n.sexagesimal(match[1:])
		return n, true
	}
	if match := spelled.FindStringSubmatch(text); match != nil {
		n.sexagesimal(match[1:])
		n.Unit = lexicon.Minutes
		return n, true
	}
	n.Percent = strings.TrimSpace(rest) == "%"
	// 3D and 2H are names, and 12-h is nothing.
	if word := strings.TrimSpace(rest); len(rest) == 1 && unicode.IsUpper(rune(rest[0])) || strings.ContainsAny(word, "-+/()?<>~*") {
		return n, false
	}
	n.Unit = lexicon.Unit(rest)
	return n, n.Unit != ""
}

func (n *Number) sexagesimal(parts []string) (count int) {
	var total int64
	for _, part := range parts {
		if value, err := strconv.ParseInt(part, 10, 64); err == nil {
			total, count = 60*total+value, count+1
		}
	}
	n.digits = strconv.FormatInt(total, 10)
	return count
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// findMark reports whether the marks make a number, and notes what they show.
func (n *Number) findMark() bool {
	last := strings.LastIndexAny(n.digits, ".,' ")
	if last < 0 {
		return true
	}
	mark, whole := n.digits[last], n.digits[:last]
	thousands := grouped(n.digits, mark)
	if mark == ' ' || mark == '\'' {
		return thousands
	}
	first := strings.IndexAny(whole, ".,' ")
	switch {
	case first < 0 && thousands:
		n.Doubt = mark
	case thousands:
		n.Mark = Other(mark)
	case first < 0 || whole[first] != mark && grouped(whole, whole[first]):
		n.Mark = mark
	default:
		return false
	}
	return true
}

// Other returns the comma for the point, and the point for the comma.
func Other(mark byte) byte { return '.' + ',' - mark }

// grouped reports whether mark, and nothing else, sets digits apart in threes.
func grouped(digits string, mark byte) bool {
	if len(digits)%4 == 0 || digits[0] == '0' {
		return false
	}
	for i := range len(digits) {
		if between := (len(digits)-i)%4 == 0; between && digits[i] != mark || !between && !isDigit(digits[i]) {
			return false
		}
	}
	return true
}
