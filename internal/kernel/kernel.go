// Package kernel holds the inner loops of the search and the bound, each in
// plain Go and in AVX2 and AVX-512 assembly chosen at run time.
//
// Those on labels and subsets work in whole numbers. The others only rank and
// screen candidates. They work in float32, which is exact to 2^24 and cannot
// overflow on any valid instance; every cost and bound is then decided in 64-bit
// integers by the caller. All versions do the same IEEE operations in the same
// order, with no fused multiply-add, so they agree to the last bit and a counted
// run is the same on any processor. That is why the Go code wraps each product
// in a conversion: it forbids fusing.
package kernel

import (
	"os"
	"slices"
)

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// Lanes is the number of candidates that a kernel takes side by side.
const Lanes = 16

// Set is an instruction set.
type Set string

// The instruction sets, slowest first.
const (
	Plain  Set = "go"
	AVX2   Set = "avx2"
	AVX512 Set = "avx512"
)

// active is the best set that the processor has, unless FLOWBATCH_KERNEL names
// another that it has too.
var active = func() Set {
	sets := available()
	if wanted := Set(os.Getenv("FLOWBATCH_KERNEL")); slices.Contains(sets, wanted) {
		return wanted
	}
	return sets[len(sets)-1]
}()

// Active returns the instruction set in use.
func Active() Set { return active }

// Pad rounds a count up to a multiple of step.
func Pad(count, step int) int { return (count + step - 1) / step * step }

// Resize returns a slice of that length, reusing memory and keeping no promise about its contents.
func Resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// Larger is max without the care for NaN and -0 that makes the built-in slow.
func Larger(a, b float32) float32 {
	if a > b {
		return a
	}
	return b
}
