package beam

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

// branch adds a batch of each size to the pool at a position. It reports false if the budget ends.
func (b *Beam) branch(pool *layer, position int) bool {
	added, size := false, 2
	for _, size = range slices.Backward(b.batchSizes.sizes[position]) {
		added = b.addBatch(pool, position, size) || added
	}
	// The jobs that are left may be too large for so many to a vehicle.
	for size = max(1, size-1); !added && size > 0; size-- {
		added = b.addBatch(pool, position, size)
	}
	return !b.budget.Done()
}

// addBatch fills a batch job by job, and adds the results, if any, to the pool at its end.
func (b *Beam) addBatch(pool *layer, position, size int) bool {
	b.aim(position, size)
	if b.guide.jobs != nil {
		b.expected = b.forecast(pool, b.leader(position), float32(size))
	}
	parents := pool
	for missing := size - 1; missing >= 0; missing-- {
		b.slots.load(b, missing)
		var children *layer
		if ids := b.pick(parents, position, size, missing); len(ids) > 0 {
			children = b.grow(parents, ids, position, size, missing)
		}
		if parents != pool {
			b.recycle(parents)
		}
		if parents = children; children == nil {
			return false
		}
	}
	if end := b.pools[position+size]; end != nil {
		end.absorb(parents)
		b.recycle(parents)
	} else {
		b.pools[position+size] = parents
	}
	return true
}

// grow builds the chosen children. While a batch is open, a node's front has the
// batch's time ahead of each factory taken off, and its sums hold the time from
// the first factory on; the next job then looks like a batch of one.
func (b *Beam) grow(parents *layer, ids []uint32, position, size, missing int) *layer {
	children, words := b.newLayer(len(ids), missing > 0), b.slots.words
	b.slots.price(b, position, missing > 0)
	lowest := float32(math.MaxFloat32)
	for i, id := range ids {
		parent, slot := split(id)
		job := b.slots.jobs[slot]
		children.values[i] = parents.values[parent] + b.gains[slot]
		open := children.open[i*words:][:words]
		for w, word := range parents.open[parent*words:][:words] { //nolint:staticcheck // copy is a call, for a word or two
			open[w] = word
		}
		open[slot/64] &^= 1 << (slot % 64)
		children.hashes[i] = parents.hashes[parent] ^ b.hashKeys[2*job]
		children.links[i] = b.tree.add(parents.links[parent], job, missing == 0)
	}
	if missing > 0 {
		b.hold(parents, children, ids)
	} else {
		kernel.Extend(children.fronts, parents.fronts, b.slots.before, b.slots.after, ids, b.stride)
	}
	if b.guide.jobs != nil {
		b.advance(parents, children, ids)
	}
	if b.level.Blocking {
		b.block(parents, children, ids, position)
	}
	if missing == 0 {
		b.ship(parents, children, ids, size)
	}
	// Values stay near 0, where float32 is finest.
	for _, value := range children.values {
		if value < lowest {
			lowest = value
		}
	}
	for i := range children.values {
		children.values[i] -= lowest
	}
	children.offset = parents.offset + float64(lowest)
	return children
}

// hold leaves the children's batch open.
func (b *Beam) hold(parents, children *layer, ids []uint32) {
	stride, factories := b.stride, b.p.F
	for i, id := range ids {
		parent, slot := split(id)
		front, sums := children.fronts[i*stride:][:stride], children.sums[i*factories:][:factories]
		before, after := b.slots.before[slot*stride:][:stride], b.slots.after[slot*stride:][:factories]
		for f, free := range parents.fronts[parent*stride:][:stride] {
			front[f] = free - before[f]
		}
		children.mates[i] = b.hashKeys[2*b.slots.jobs[slot]+1]
		if !parents.holding {
			copy(sums, after)
			continue
		}
		children.mates[i] ^= parents.mates[parent]
		for f, sum := range parents.sums[parent*factories:][:factories] {
			sums[f] = sum + after[f]
		}
	}
}

// ship closes the children's batch.
func (b *Beam) ship(parents, children *layer, ids []uint32, size int) {
	stride, factories := b.stride, b.p.F
	for i, id := range ids {
		front := children.fronts[i*stride:][:factories]
		if parents.holding {
			parent, _ := split(id)
			var counted float32
			for f, sum := range parents.sums[parent*factories:][:factories] {
				front[f] += sum
				counted += float32(sum * b.level.Guide[3*f])
			}
			children.values[i] -= counted
		}
		if b.guide.jobs != nil {
			b.deliver(children, i, size)
		} else {
			children.values[i] += float32(float32(size) * front[factories-1])
		}
	}
}

func split(id uint32) (parent, slot int) {
	return int(id >> kernel.SlotBits), int(id & (1<<kernel.SlotBits - 1))
}

// aim sets the kernel's guide for a batch of that size at a position.
func (b *Beam) aim(position, size int) {
	left, guide := b.p.N-position-size, b.level.Guide
	param, equal := b.pass.Parameters.at(b.p.F, left), b.urgency[position+size]/float32(b.p.F)
	if b.p.MaxBatch > 1 {
		// The kernel takes an open batch's time off the front, so it cannot see the work in hand.
		param[penalty] = 0
	}
	for f, weight := range b.weightsAt(position + size) {
		guide[3*f], guide[3*f+1] = weight, param[reserve]
		guide[3*f+2] = param[penalty] * max(0, equal+float32(param[smooth]*(weight-equal)))
	}
	if b.level.Blocking {
		guide[2] = 0
	}
	guide[3*(b.p.F-1)] += b.urgency[position] - b.urgency[position+size]
}
