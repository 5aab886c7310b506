package track

import "math/rand/v2"

// NewRandom returns the random numbers of one thread. Its state has cache lines to itself:
// those of several threads would otherwise lie side by side, and each draw would stall the others.
func NewRandom(seed uint64, thread int) *rand.Rand {
	const cacheLine = 128
	padded := new(struct {
		_      [cacheLine]byte
		source rand.PCG
		_      [cacheLine]byte
	})
	padded.source.Seed(seed, uint64(thread))
	return rand.New(&padded.source)
}
