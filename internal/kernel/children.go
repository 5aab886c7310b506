package kernel

import "math/bits"

// SlotBits is the number of low bits that hold the slot in a child's id; the
// rest hold the parent.
const SlotBits = 9

// FrontStep divides the length of a front, which is padded for whole vectors.
const FrontStep = 8

// Level is one level of a beam: partial plans, and the jobs that may come next.
// The jobs sit in slots, a multiple of Lanes of them.
type Level struct {
	Factories, Slots int
	// Fronts holds for each node, padded to FrontStep, the time at which each
	// factory is free, less the first factory's.
	Fronts []float32
	// Values holds a constant for each node.
	Values []float32
	// Open holds for each node, in whole words, a bit for each slot it may take.
	Open []uint64
	// Times holds a row of Slots values for each factory, then a row of constants.
	Times []float32
	// Guide holds for each factory a weight, a reserve and a penalty.
	Guide []float32
	// With Blocking a job keeps its factory until the next is free.
	Blocking bool
}

// Children scores the children of nodes first, first+step, ... and appends
// those below the threshold to keys and ids, from index count on. With t[f] the
// job's finish at factory f, a child's key is
//
//	the node's and the slot's constants + sum of weight[f] x t[f]
//	+ sum over f > 0 of penalty[f] x max(0, t[f-1] + reserve[f] - t[f])^2
//
// With Blocking, t[f] is when the job leaves the factory. A time that is too long then holds the next
// job up as well, so the penalty is on the square of that difference whatever its sign, with t[-1] = 0.
//
// It stops before a node whose children might not fit, and returns that node,
// or one past the last, and the new count.
func (l *Level) Children(first, step int, threshold float32, keys []float32, ids []uint32, count int) (next, total int) {
	return active.children(l, first, step, threshold, keys, ids[:len(keys)], count)
}

func (l *Level) words() int { return Pad(l.Slots, 64) / 64 }

// room is the count above which a node's children might not fit.
func (l *Level) room(keys []float32) int { return len(keys) - l.Slots - Lanes }

func childrenPlain(l *Level, node, step int, threshold float32, keys []float32, ids []uint32, count int) (next, total int) {
	stride, words := Pad(l.Factories, FrontStep), l.words()
	for ; node < len(l.Values) && count <= l.room(keys); node += step {
		front := l.Fronts[node*stride:][:l.Factories]
		for w, word := range l.Open[node*words:][:words] {
			for ; word != 0; word &= word - 1 {
				slot := w*64 + bits.TrailingZeros64(word)
				if key := l.key(front, slot) + l.Values[node]; key < threshold {
					keys[count], ids[count] = key, uint32(node<<SlotBits|slot)
					count++
				}
			}
		}
	}
	return node, count
}

func (l *Level) key(front []float32, slot int) float32 {
	if l.Blocking {
		return l.blockingKey(front, slot)
	}
	clock := l.Times[slot]
	key, crowding := float32(l.Guide[0]*clock), l.Times[l.Factories*l.Slots+slot]
	for f := 1; f < len(front); f++ {
		guide := l.Guide[3*f : 3*f+3]
		wanted := clock + guide[1]
		clock = Larger(clock, front[f]) + l.Times[f*l.Slots+slot]
		key += float32(guide[0] * clock)
		short := Larger(wanted-clock, 0)
		crowding += float32(float32(short*short) * guide[2])
	}
	return key + crowding
}

func (l *Level) blockingKey(front []float32, slot int) float32 {
	var key, before float32
	unevenness := l.Times[l.Factories*l.Slots+slot]
	for f := range front {
		guide, clock := l.Guide[3*f:3*f+3], before+l.Times[f*l.Slots+slot]
		if f+1 < len(front) {
			clock = Larger(clock, front[f+1])
		}
		key += float32(guide[0] * clock)
		gap := before + guide[1] - clock
		unevenness, before = unevenness+float32(float32(gap*gap)*guide[2]), clock
	}
	return key + unevenness
}

// Extend writes the front of each child in ids to next. All rows have stride
// values, a multiple of FrontStep. For the job in a slot, before holds its time
// spent ahead of each factory, and after its time from the end of the first
// factory to the end of each:
//
//	next[f] = max over g <= f of (front[g] - before[g]) + after[f]
func Extend(next, fronts, before, after []float32, ids []uint32, stride int) {
	active.extend(next[:len(ids)*stride], fronts, before, after, ids, stride)
}

func extendPlain(next, fronts, before, after []float32, ids []uint32, stride int) {
	for i, id := range ids {
		slot := int(id&(1<<SlotBits-1)) * stride
		delay := float32(0)
		for f, free := range fronts[int(id>>SlotBits)*stride:][:stride] {
			delay = Larger(delay, free-before[slot+f])
			next[i*stride+f] = delay + after[slot+f]
		}
	}
}
