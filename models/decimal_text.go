package models

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// ParseDecimal reads a number as an instance states it, such as "12.5", "-3"
// or "1.2e3". Digits past [InputPlaces] are rounded, half away from zero, and
// rounded reports whether that changed the value.
func ParseDecimal(text string) (d Decimal, rounded bool, err error) {
	return parse(text, InputPlaces)
}

// MarshalJSON writes d as a JSON number with every digit.
func (d Decimal) MarshalJSON() ([]byte, error) {
	if !d.Valid() {
		return nil, errors.New("a number overflowed")
	}
	return []byte(d.String()), nil
}

// UnmarshalJSON reads a JSON number to eight places, the precision of a cost.
func (d *Decimal) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	return d.UnmarshalText(data)
}

// UnmarshalText reads a number to eight places, the precision of a cost.
func (d *Decimal) UnmarshalText(text []byte) error {
	value, _, err := parse(string(text), maxPlaces)
	if err != nil {
		return err
	}
	*d = value
	return nil
}

func parse(text string, places int) (Decimal, bool, error) {
	digits, point, negative, ok := scan(text)
	if !ok {
		return Decimal{}, false, fmt.Errorf("%.40q is not a number", text)
	}
	keep := min(len(digits), max(0, point+places))
	rounded := keep < len(digits)
	units := int64(0)
	for i := 0; i < max(keep, point) && digits != "" && units <= maxUnits; i++ {
		units *= 10
		if i < keep {
			units += int64(digits[i] - '0')
		}
	}
	if rounded && point+places >= 0 && digits[keep] >= '5' {
		units++
	}
	if negative {
		units = -units
	}
	d := NewDecimal(units, min(places, max(0, keep-point)))
	if units > maxUnits || units < -maxUnits || !d.Valid() {
		return Decimal{}, false, fmt.Errorf("%.40q has too many digits: use coarser units", text)
	}
	return d, rounded, nil
}

// scan splits a number into its significant digits and the count of them that
// stand before the point, which an exponent can put out of their range.
func scan(text string) (digits string, point int, negative, ok bool) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		negative, text = text[0] == '-', text[1:]
	}
	exponent := int64(0)
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		var err error
		if exponent, err = strconv.ParseInt(text[at+1:], 10, 16); err != nil {
			return "", 0, false, false
		}
		text = text[:at]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits = whole + fraction
	if digits == "" || strings.ContainsFunc(digits, func(r rune) bool { return r < '0' || r > '9' }) {
		return "", 0, false, false
	}
	digits = strings.TrimLeft(digits, "0")
	return strings.TrimRight(digits, "0"), len(digits) - len(fraction) + int(exponent), negative, true
}
