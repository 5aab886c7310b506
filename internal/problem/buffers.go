package problem

import "slices"

// Buffers holds a batch, and its factory with it, until the next factory has room.
type Buffers struct {
	alike
	// After holds the size of the buffer that each factory feeds, or Unlimited.
	After []int
	// For a buffer of k, the state has when the next factory was free of each
	// of the k batches before the last, oldest first, from this slot on.
	slots []int
}

// Unlimited stands for a buffer that never holds a batch back.
const Unlimited = -1

func newBuffers(b *builder) Rule {
	r := &Buffers{After: slices.Repeat([]int{Unlimited}, b.F), slots: make([]int, b.F)}
	for f, next := range b.in.Factories[1:] {
		switch {
		case next.Buffer == nil:
		case *next.Buffer < b.N-1:
			r.After[f] = *next.Buffer
		case b.in.Factories[f].Vehicles > 0:
			// It never fills, but a batch that waits for a vehicle still blocks the factory.
			r.After[f] = b.N - 1
		}
		r.slots[f] = b.timeSlots(max(0, r.After[f]))
	}
	if slices.Max(r.After) == Unlimited {
		return nil
	}
	return r
}

// Blocking returns the rule of buffers if it is that of the blocking flow shop, and otherwise nil:
// every buffer is 0, and jobs travel alone and need no set-ups.
func (p *Problem) Blocking() *Buffers {
	r := Find[*Buffers](p)
	if r == nil || p.MaxBatch > 1 || p.HasSetups || slices.ContainsFunc(r.After[:p.F-1], func(size int) bool { return size != 0 }) {
		return nil
	}
	return r
}

// Name implements [Rule].
func (*Buffers) Name() string { return "buffer" }

// Keeps implements [Rule].
func (*Buffers) Keeps() Property {
	return OnlyDelays | Monotone | BoundedLag | ReadyOrder | PlainCost | PlainBatches | LinearCost | EqualJobs | IdleStart
}

// Release implements [Holder].
func (r *Buffers) Release(s State, factory int) int64 {
	switch r.After[factory] {
	case Unlimited:
		return 0
	case 0:
		return s[factory+1]
	}
	return s[r.slots[factory]]
}

// Leave implements [Holder]. Times that can hold no later batch are raised, so that more states compare.
func (r *Buffers) Leave(s State, factory int, _ []int, time int64) {
	size := r.After[factory]
	if size == Unlimited {
		return
	}
	s[factory] = time
	if waiting := s[r.slots[factory]:][:size]; size > 0 {
		for i, free := range waiting[1:] {
			waiting[i] = max(free, time)
		}
		waiting[size-1] = max(s[factory+1], time)
	}
}
