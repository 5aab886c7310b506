package tune

import (
	"os"
	"strconv"
)

func F(n string, d float64) float64 {
	if v := os.Getenv(n); v != "" {
		x, _ := strconv.ParseFloat(v, 64)
		return x
	}
	return d
}
func S(n string, d float64) float32 { return float32(F(n, d)) }
