package models_test

import (
	"encoding/json"
	"flag"
	"math"
	"math/big"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/flowbatch/flowbatch/models"
)

// TestMain fixes the property tests' seed. The flags, which are parsed later, can change it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "5000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

const seventeenNines = 1e17 - 1

// drawDecimal returns one number as a Decimal and as an exact fraction.
func drawDecimal(t *rapid.T, label string) (models.Decimal, *big.Rat) {
	limit := rapid.SampledFrom([]int64{100, 1e8, seventeenNines}).Draw(t, label+" limit")
	units, places := rapid.Int64Range(-limit, limit).Draw(t, label+" units"), rapid.IntRange(0, 8).Draw(t, label+" places")
	return models.NewDecimal(units, places), big.NewRat(units, int64(math.Pow10(places)))
}

func plain(r *big.Rat, places int) string {
	text := strings.TrimSuffix(strings.TrimRight(r.FloatString(places), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return text
}

// fitsAt reports whether a number is a whole count of at most 17 digits of that decimal place.
func fitsAt(r *big.Rat, places int) bool {
	scaled := new(big.Rat).Mul(r, big.NewRat(int64(math.Pow10(places)), 1))
	return places <= 8 && scaled.IsInt() && scaled.Num().CmpAbs(big.NewInt(seventeenNines)) <= 0
}

func TestDecimalArithmeticIsExactOrInvalid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, exactA := drawDecimal(t, "a")
		b, exactB := drawDecimal(t, "b")
		places := max(a.Places(), b.Places())
		aligned := fitsAt(exactA, places) && fitsAt(exactB, places)
		product := new(big.Rat).Mul(exactA, exactB)
		for _, c := range []struct {
			operation string
			got       models.Decimal
			want      *big.Rat
			mustFit   bool
		}{
			{"+", a.Add(b), new(big.Rat).Add(exactA, exactB), aligned},
			{"-", a.Sub(b), new(big.Rat).Sub(exactA, exactB), aligned},
			{"x", a.Mul(b), product, fitsAt(product, a.Places()+b.Places())},
		} {
			if (c.got.Valid() || c.mustFit) && c.got.String() != plain(c.want, 16) {
				t.Fatalf("%s %s %s gives %s, want %s", a, c.operation, b, c.got, plain(c.want, 16))
			}
		}
		if order := exactA.Cmp(exactB); a.Cmp(b) != order || (a == b) != (order == 0) {
			t.Fatalf("%s against %s gives %d, want %d", a, b, a.Cmp(b), order)
		}
	})
}

func TestDecimalConversions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, exact := drawDecimal(t, "d")
		if nearest, _ := exact.Float64(); d.Float64() != nearest || d.Sign() != exact.Sign() || d.String() != plain(exact, 8) {
			t.Fatalf("%s reads as %s, %v and sign %d", plain(exact, 8), d, d.Float64(), d.Sign())
		}
		places := rapid.IntRange(0, 9).Draw(t, "places")
		if units, ok := d.Scaled(places); (ok && models.NewDecimal(units, places) != d) || (!ok && fitsAt(exact, places)) {
			t.Fatalf("%s at %d places gives %d, %t", d, places, units, ok)
		}
		var back models.Decimal
		if data, err := json.Marshal(d); err != nil || json.Unmarshal(data, &back) != nil || back != d {
			t.Fatalf("%s comes back from JSON as %s (%v)", d, back, err)
		}
	})
}

func TestParseDecimalRoundsHalfAwayFromZero(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[-+]?[0-9]{1,19}(\.[0459]{0,12})?([eE][-+]?[12]?[0-9])?`).Draw(t, "text")
		exact, _ := new(big.Rat).SetString(text)
		want := plain(exact, models.InputPlaces)
		nearest, _ := new(big.Rat).SetString(want)
		d, rounded, err := models.ParseDecimal(text)
		// A number may be refused if it has over 17 digits before its rounding drops any zeros.
		_, fraction, _ := strings.Cut(plain(exact, 50), ".")
		if err != nil && !fitsAt(nearest, min(len(fraction), models.InputPlaces)) {
			return
		}
		if err != nil || d.String() != want || rounded != (nearest.Cmp(exact) != 0) {
			t.Fatalf("%s reads as %s, rounded %t (%v), want %s", text, d, rounded, err, want)
		}
	})
}

func TestParseDecimalRefusals(t *testing.T) {
	for want, texts := range map[string][]string{
		"not a number":    {"", " 1", ".", "-", "1e", "e3", "1.2.3", "1,5", "NaN", "Inf", "0x10", "1_000", "--1", "1e1.5", "١"},
		"too many digits": {"1e18", "1e30000", strings.Repeat("9", 400)},
	} {
		for _, text := range texts {
			if d, _, err := models.ParseDecimal(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%.20q gives %s and error %v, want %q", text, d, err, want)
			}
		}
	}
}

func TestOverflowSpreads(t *testing.T) {
	bad, one := models.Int(1e17).Mul(models.Int(1e17)), models.Int(1)
	for i, d := range []models.Decimal{
		bad, bad.Add(one), one.Sub(bad), bad.Sub(bad), bad.Mul(models.Int(0)),
		models.Int(math.MinInt64), models.NewDecimal(1, 9), models.NewDecimal(1, -1),
	} {
		if _, err := json.Marshal(d); d.Valid() || err == nil || !math.IsNaN(d.Float64()) || d.Cmp(one) != 1 || one.Cmp(d) != -1 {
			t.Errorf("case %d passes for the number %s", i, d)
		}
	}
}
