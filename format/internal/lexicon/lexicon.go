// Package lexicon tells what the words in a table's headings and labels mean.
// To teach it a word, add that to words.txt.
package lexicon

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Meaning is the name of a section of words.txt, or empty for an unknown word.
type Meaning string

// The meanings. Those of values have the names of their JSON keys.
const (
	Job          Meaning = "job"
	Number       Meaning = "number" // of an order or a line
	Description  Meaning = "description"
	Factory      Meaning = "factory"
	Process      Meaning = "process" // a likely name for a factory
	Time         Meaning = "time"
	Size         Meaning = "size"
	Ready        Meaning = "ready"
	Due          Meaning = "due"
	HoldingCost  Meaning = "holding_cost"
	LateCost     Meaning = "late_cost"
	Capacity     Meaning = "capacity"
	DeliveryCost Meaning = "delivery_cost"
	Transport    Meaning = "transport"
	Setup        Meaning = "setup"
	Total        Meaning = "total"
	Statistic    Meaning = "statistic"
	Note         Meaning = "note"
	Measure      Meaning = "measure" // a number that is no input here
	Weight       Meaning = "weight"  // a size or a cost rate, or neither
	Moment       Meaning = "moment"  // a ready time or due date, or neither
	Batch        Meaning = "batch"

	Seconds   Meaning = "seconds"
	Minutes   Meaning = "minutes"
	Hours     Meaning = "hours"
	Days      Meaning = "days"
	OtherUnit Meaning = "other_unit"
)

// In reports whether m is one of those.
func (m Meaning) In(those ...Meaning) bool { return slices.Contains(those, m) }

//go:embed words.txt
var source string

type entry struct {
	meaning Meaning
	partial bool
	// rank is the place in the list: of two parts of a heading, the earlier decides.
	rank int
}

var entries = sync.OnceValue(func() map[string]entry {
	all := map[string]entry{}
	var meaning Meaning
	for line := range strings.Lines(source) {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, "["):
			meaning = Meaning(strings.Trim(line, "[]"))
		case line != "" && line[0] != '#':
			for phrase := range strings.SplitSeq(strings.TrimSuffix(line, ","), ", ") {
				key := strings.Join(words(phrase), "")
				if _, taken := all[key]; !taken {
					all[key] = entry{meaning: meaning, partial: phrase[0] == '*', rank: len(all)}
				}
			}
		}
	}
	return all
})

// words splits text into its runs of letters and of digits, in lower case and
// without accents. A sign such as # or € is a word too.
func words(text string) []string {
	var out strings.Builder
	var last rune
	for _, r := range norm.NFKD.String(text[:min(len(text), 200)]) {
		switch {
		case unicode.IsMark(r):
			continue
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			if unicode.IsDigit(r) != unicode.IsDigit(last) || unicode.IsUpper(r) && unicode.IsLower(last) {
				out.WriteByte(' ')
			}
			out.WriteString(strings.ReplaceAll(string(unicode.ToLower(r)), "ß", "ss"))
		case strings.ContainsRune("#%∑", r) || unicode.Is(unicode.Sc, r):
			out.WriteString(" " + string(r) + " ")
		default:
			out.WriteByte(' ')
		}
		last = r
	}
	return strings.Fields(out.String())
}

// Unit returns the unit that text names, if it does nothing else.
func Unit(text string) Meaning {
	// M2 and M3 are machines far more often than areas and volumes.
	if strings.HasSuffix(strings.TrimRight(text, ")]"), "m²") || strings.HasSuffix(strings.TrimRight(text, ")]"), "m³") {
		return OtherUnit
	}
	parts := words(text)
	if len(parts) > 1 && parts[0] == "in" {
		parts = parts[1:]
	}
	// These words mean something else as a whole heading.
	switch key := strings.Join(parts, ""); key {
	case "min":
		return Minutes
	case "std", "hmm", "hhmm", "hhmmss":
		return Hours
	case "mmss":
		return Minutes
	case "d", "day":
		return Days
	case "pcs", "pieces", "units", "pallets", "stuck":
		return OtherUnit
	default:
		if meaning := entries()[key].meaning; meaning.In(Seconds, Minutes, Hours, Days, OtherUnit) {
			return meaning
		}
	}
	return ""
}

// Term is what a heading or label says.
type Term struct {
	Meaning Meaning
	// Partial is set when the meaning is that of a part: "total" in "Total Oil".
	Partial bool
	// Unit is the one that the text ends in, and Name the text without it.
	Unit Meaning
	Name string
	// Stem is the text without its number, for one of a series: "m" for "M3".
	Stem string
	// Series is Job or Factory when the stem says which.
	Series Meaning
}

var (
	bracketed = regexp.MustCompile(`^(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*:?$`)
	suffixed  = regexp.MustCompile(`^(.+?)(?:[\s_,/]+in)?[\s_,/]+([^\s_,/]+)$`)
	numbering = regexp.MustCompile(`(?:nummer|nr|numero|号)$`)
)

// Read looks a heading or label up.
func Read(text string) Term {
	term := Term{Name: text}
	if len(text) > 200 {
		return term
	}
	core := text
	if match := bracketed.FindStringSubmatch(text); match != nil {
		core, term.Unit = match[1], Unit(match[2])
		if strings.ContainsAny(match[2], "€$£¥%") || match[2] == "m2" || match[2] == "m3" {
			term.Unit = OtherUnit
		}
	} else if match := suffixed.FindStringSubmatch(text); match != nil && !lettered(match[2]) && whole(words(text)) == "" {
		if term.Unit = Unit(match[2]); term.Unit != "" {
			core = match[1]
		}
	}
	if term.Unit != "" {
		term.Name = core
	}
	parts := words(core)
	if term.Meaning = whole(parts); term.Meaning == "" {
		term.Meaning = part(parts)
		term.Partial = term.Meaning != ""
	}
	if term.Meaning.In(Seconds, Minutes, Hours, Days, OtherUnit) {
		// "H" and "T" are more likely names than units.
		if len(text) > 1 || !unicode.IsLetter(rune(text[0])) {
			term.Unit = term.Meaning
		}
		term.Meaning = ""
	}
	term.Stem, term.Series = series(parts)
	return term
}

// lettered is true of the D in "Line D", which is no unit.
func lettered(word string) bool {
	return len(word) == 1 && unicode.IsLetter(rune(word[0])) && word != "h" && word != "s"
}

func whole(parts []string) Meaning { return entries()[strings.Join(parts, "")].meaning }

func part(parts []string) Meaning {
	best := entry{rank: len(entries())}
	for from := range parts {
		for to := from + 1; to <= min(len(parts), from+3); to++ {
			if e := entries()[strings.Join(parts[from:to], "")]; e.partial && e.rank < best.rank {
				best = e
			}
		}
	}
	if best.meaning != "" || len(parts) == 0 {
		return best.meaning
	}
	// "Order no", "Nr zlecenia", "Auftragsnummer", "Unnamed: 0".
	first, last := parts[0], parts[len(parts)-1]
	marks := []string{"id", "no", "nr", "num", "number", "numero", "numer", "code", "#", "номер"}
	switch {
	case slices.Contains(marks, last) || numbering.MatchString(last):
		if whole(parts[:len(parts)-1]) == Factory {
			return Factory
		}
		return Number
	case first == "unnamed", len(parts) > 1 && !isNumber(last) && (slices.Contains(marks, first) || first == "n"):
		return Number
	}
	return ""
}

func isNumber(word string) bool { return strings.TrimFunc(word, unicode.IsDigit) == "" }

func series(parts []string) (stem string, of Meaning) {
	if len(parts) < 2 {
		return "", ""
	}
	last := parts[len(parts)-1]
	parts = parts[:len(parts)-1]
	before := parts[len(parts)-1]
	meaning := whole([]string{before})
	switch {
	case !isNumber(last) && (len(last) > 1 || !meaning.In(Job, Factory)):
		return "", ""
	case meaning == Factory || whole(parts) == Factory || slices.Contains([]string{"m", "f", "mc", "mach", "wc"}, before):
		of = Factory
	case meaning == Job || before == "j":
		of = Job
	}
	return strings.Join(parts, " "), of
}
