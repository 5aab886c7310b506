// Package charset turns a text file's bytes into UTF-8.
package charset

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// UTF8 is the name of the encoding that needs no mention.
const UTF8 = "UTF-8"

// Encoding is a way to store text.
type Encoding struct {
	encoding.Encoding
	Name string
	// Guessed is set when only the look of the text speaks for it.
	Guessed bool
}

var marked = []struct {
	mark string
	Encoding
}{
	{"\xef\xbb\xbf", Encoding{Encoding: unicode.UTF8BOM, Name: UTF8}},
	{"\xff\xfe\x00\x00", Encoding{Encoding: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), Name: "UTF-32"}},
	{"\x00\x00\xfe\xff", Encoding{Encoding: utf32.UTF32(utf32.BigEndian, utf32.UseBOM), Name: "UTF-32"}},
	{"\xff\xfe", Encoding{Encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), Name: "UTF-16"}},
	{"\xfe\xff", Encoding{Encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM), Name: "UTF-16"}},
}

// Unicode returns the encoding that a file's first bytes show, by a byte-order
// mark or by the zeros of UTF-16.
func Unicode(head string) (Encoding, bool) {
	for _, m := range marked {
		if strings.HasPrefix(head, m.mark) {
			return m.Encoding, true
		}
	}
	head = head[:min(len(head), 4096)]
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	for side, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if 4*zeros[side] > len(head) && zeros[side] > 8*zeros[1-side] {
			return Encoding{Encoding: unicode.UTF16(order, unicode.IgnoreBOM), Name: "UTF-16"}, true
		}
	}
	return Encoding{}, false
}

// Named returns the encoding of that name.
func Named(name string) (Encoding, error) {
	if found, err := htmlindex.Get(name); err == nil {
		return Encoding{Encoding: found, Name: name}, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return Encoding{Encoding: found, Name: name}, nil
	}
	return Encoding{}, fmt.Errorf("%q is not known: use a name such as utf-8, windows-1250, cp850 or shift_jis", name)
}

// Decode returns data as UTF-8. A byte-order mark decides the encoding, then
// the name, if there is one, and then the look of the text.
func Decode(data, name string) (string, Encoding, error) {
	found, known := Unicode(data)
	if found.Name == UTF8 {
		data, known, name = data[len(marked[0].mark):], false, ""
	}
	switch {
	case known:
	case name != "":
		var err error
		if found, err = Named(name); err != nil {
			return "", found, err
		}
	case utf8.ValidString(data):
		return data, Encoding{Name: UTF8}, checkText(data, 16)
	case found.Name == UTF8 || mostlyUTF8(data):
		return mend(data), Encoding{Name: "UTF-8 with some windows-1252", Guessed: true}, checkText(data, 16)
	default:
		if err := checkText(data, 1024); err != nil {
			return "", found, err
		}
		found = guess(data)
	}
	text, err := found.NewDecoder().String(data)
	if err != nil {
		return "", found, err
	}
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 && !known {
		return "", found, fmt.Errorf("line %d is not valid %s: name the file's code page with --encoding", 1+strings.Count(text[:at], "\n"), found.Name)
	}
	return text, found, checkText(text, 16)
}

// checkText refuses a binary file, by the control codes in its first bytes.
func checkText(text string, length int) error {
	head, codes := text[:min(len(text), length)], 0
	for i := range len(head) {
		if head[i] < ' ' && !strings.ContainsRune("\t\n\r\x1b", rune(head[i])) {
			codes++
		}
	}
	if codes > 2 && 32*codes > len(head) {
		return errors.New("this is neither text nor an xlsx workbook")
	}
	return nil
}

func mostlyUTF8(data string) bool {
	balance := 0
	for _, r := range data {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

// mend reads the stray bytes in a UTF-8 text as windows-1252.
func mend(data string) string {
	var text strings.Builder
	for i, r := range data {
		if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(data[i])
		}
		text.WriteRune(r)
	}
	return text.String()
}
