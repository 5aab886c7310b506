package charset

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// A language is a test of which letters beyond ASCII belong in it.
type language struct {
	has func(rune) bool
	// latin letters mix with ASCII ones in a word; those of other scripts do not.
	latin bool
}

func alphabets(letters ...string) []language {
	var languages []language
	for _, alphabet := range letters {
		languages = append(languages, language{latin: true, has: func(r rune) bool {
			return strings.ContainsRune(alphabet, unicode.ToLower(r))
		}})
	}
	return languages
}

// script takes the letters in some ranges, each given by its two ends.
func script(ranges ...string) []language {
	return []language{{has: func(r rune) bool {
		for _, ends := range ranges {
			if span := []rune(ends); span[0] <= r && r <= span[1] {
				return true
			}
		}
		return false
	}}}
}

var western = alphabets("äöüßé", "àâçéèêëîïôùûœ", "áéíñóúüº", "àáâãçéêíóôõúº", "àèéìòù", "åäöé", "åæøé")

// codePages are in order of preference, which decides a tie.
var codePages = []struct {
	name      string
	encoding  encoding.Encoding
	languages []language
}{
	{"windows-1252", charmap.Windows1252, western},
	{"windows-1250", charmap.Windows1250, alphabets("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")},
	{"windows-1254", charmap.Windows1254, alphabets("çğıiöşü")},
	{"windows-1251", charmap.Windows1251, script("Ая", "ёё", "єї")},
	{"cp850", charmap.CodePage850, western},
	{"macintosh", charmap.Macintosh, western},
	{"euc-kr", korean.EUCKR, []language{{has: commonHangul}}},
	{"shift_jis", japanese.ShiftJIS, script("、ー", "一龥")},
	{"gbk", simplifiedchinese.GBK, script("一龥")},
}

// commonHangul leaves out the rare syllables, whose bytes other code pages use too.
func commonHangul(r rune) bool {
	bytes, err := korean.EUCKR.NewEncoder().String(string(r))
	return err == nil && unicode.Is(unicode.Hangul, r) && bytes[0] >= 0xb0 && bytes[1] >= 0xa1
}

// guess returns the code page in which the text looks most like one language.
func guess(data string) Encoding {
	var sample strings.Builder
	for line := range strings.Lines(data) {
		if !utf8.ValidString(line) && sample.Len() < 4096 {
			sample.WriteString(line[:min(len(line), 4096)])
		}
	}
	best, highest := Encoding{}, -1.0
	for _, page := range codePages {
		text, _ := page.encoding.NewDecoder().String(sample.String()) // bad bytes become U+FFFD
		for _, language := range page.languages {
			if share := language.share([]rune(" " + text + " ")); share > highest {
				best, highest = Encoding{Encoding: page.encoding, Name: page.name, Guessed: true}, share
			}
		}
	}
	return best
}

// share returns the part of the characters beyond ASCII that fit their place.
func (l language) share(text []rune) float64 {
	ascii := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
	fit, all, run := 0, 0, 0
	for i := 1; i < len(text)-1; i++ {
		before, r, after := text[i-1], text[i], text[i+1]
		if r < utf8.RuneSelf {
			run = 0
			continue
		}
		all, run = all+1, run+1
		switch {
		case r == utf8.RuneError:
			return 0
		case strings.ContainsRune("€£°µ²×–’“”„\u00a0", r) && (!unicode.IsLetter(before) || !unicode.IsLetter(after)):
			fit++
		case !l.has(r), unicode.IsLower(before) && unicode.IsUpper(r):
		case l.latin && run <= 3, !l.latin && !ascii(before) && !ascii(after):
			fit++
		}
	}
	return float64(fit) / float64(max(all, 1))
}
