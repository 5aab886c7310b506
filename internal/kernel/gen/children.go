package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

func (s set) children(name string, score func(front, slot, slotBytes reg.GPVirtual, zero reg.VecVirtual) reg.VecVirtual) {
	function(name+s.name, "func(fronts, values []float32, open []uint64, times, guide, keys []float32, "+
		"ids, packOrder []uint32, factories, slots, stride, words, first, step, count, room int, threshold float32) (next, total int)")
	node, count, slotBytes := integer("first"), integer("count"), integer("slots")
	SHLQ(U8(2), slotBytes)
	threshold, zero := s.broadcast(address("threshold")), s.zero()

	Label("node")
	CMPQ(node, length("values"))
	JGE(LabelRef("done"))
	CMPQ(count, address("room"))
	JG(LabelRef("done"))
	value := s.broadcast(element(base("values"), node))
	front, open := copyOf(node), copyOf(node)
	IMULQ(address("stride"), front)
	LEAQ(element(base("fronts"), front), front)
	IMULQ(address("words"), open)
	LEAQ(Mem{Base: base("open"), Index: open, Scale: 8}, open)

	loop(0, s.lanes, address("slots"), func(slot reg.GPVirtual) {
		chosen := GP64()
		if s == avx512 {
			MOVWQZX(at(open), chosen)
		} else {
			MOVBQZX(at(open), chosen)
		}
		ADDQ(U32(s.lanes/8), open)
		TESTQ(chosen, chosen)
		JZ(LabelRef("taken"))

		key := score(front, slot, slotBytes, zero)
		VADDPS(value, key, key)
		first := copyOf(node)
		SHLQ(U8(slotBits), first)
		ADDQ(slot, first)
		id := s.spread(first)
		VPADDD(laneNumbers, id, id)
		s.pack(key, id, threshold, chosen)
		VMOVUPS(key, element(base("keys"), count))
		VMOVUPS(id, element(base("ids"), count))
		POPCNTQ(chosen, chosen)
		ADDQ(chosen, count)
		Label("taken")
	})
	ADDQ(address("step"), node)
	JMP(LabelRef("node"))

	Label("done")
	Store(node, Return("next"))
	Store(count, Return("total"))
	finish()
}

// key scores one vector of slots.
func (s set) key(front, slot, slotBytes reg.GPVirtual, zero reg.VecVirtual) reg.VecVirtual {
	time, guide := base("times"), base("guide")
	LEAQ(element(time, slot), time)
	constants := integer("factories")
	IMULQ(slotBytes, constants)
	clock, key, crowding := s.load(at(time)), s.broadcast(at(guide)), s.load(at(time).Idx(constants, 1))
	VMULPS(clock, key, key)
	loop(1, 1, integer("factories"), func(f reg.GPVirtual) {
		ADDQ(slotBytes, time)
		ADDQ(U32(12), guide)
		short := s.broadcast(at(guide).Offset(4))
		VADDPS(clock, short, short)
		VMAXPS(s.broadcast(element(front, f)), clock, clock)
		VADDPS(at(time), clock, clock)
		term := s.broadcast(at(guide))
		VMULPS(clock, term, term)
		VADDPS(term, key, key)
		VSUBPS(clock, short, short)
		VMAXPS(zero, short, short)
		VMULPS(short, short, short)
		VMULPS(s.broadcast(at(guide).Offset(8)), short, short)
		VADDPS(short, crowding, crowding)
	})
	VADDPS(crowding, key, key)
	return key
}

func (s set) blockingKey(front, slot, slotBytes reg.GPVirtual, _ reg.VecVirtual) reg.VecVirtual {
	time, guide := base("times"), base("guide")
	LEAQ(element(time, slot), time)
	constants := integer("factories")
	IMULQ(slotBytes, constants)
	clock, key, before, unevenness := s.load(at(time)), s.zero(), s.zero(), s.load(at(time).Idx(constants, 1))
	leave := func() {
		term, gap := s.broadcast(at(guide)), s.broadcast(at(guide).Offset(4))
		VMULPS(clock, term, term)
		VADDPS(term, key, key)
		VADDPS(before, gap, gap)
		VSUBPS(clock, gap, gap)
		VMULPS(gap, gap, gap)
		VMULPS(s.broadcast(at(guide).Offset(8)), gap, gap)
		VADDPS(gap, unevenness, unevenness)
	}
	loop(1, 1, integer("factories"), func(f reg.GPVirtual) {
		VMAXPS(s.broadcast(element(front, f)), clock, clock)
		leave()
		ADDQ(slotBytes, time)
		ADDQ(U32(12), guide)
		VMOVAPS(clock, before)
		VADDPS(at(time), clock, clock)
	})
	leave()
	VADDPS(unevenness, key, key)
	return key
}

// pack drops from chosen the lanes that miss the threshold, and moves the
// others to the low end of key and id.
func (s set) pack(key, id, threshold reg.VecVirtual, chosen reg.GPVirtual) {
	below, bits := s.mask(), GP64()
	VCMPPS(less, threshold, key, below)
	if s == avx512 {
		KMOVW(below, bits.As32())
	} else {
		VMOVMSKPS(below, bits.As32())
	}
	ANDL(bits.As32(), chosen.As32())
	pack := s.packer(chosen)
	VMOVUPS(pack(key), key)
	VMOVUPS(pack(id), id)
}

// extend takes the running maximum of a vector in three doubling steps.
func extend() {
	s := avx2
	function("extend"+s.name, "func(next, fronts, before, after []float32, ids []uint32, stride int)")
	var back [3]reg.VecVirtual
	for i := range back {
		back[i] = s.load(laneNumbers)
		VPSUBD(s.broadcast(laneNumbers.Offset(4<<i)), back[i], back[i])
		VPMAXSD(s.zero(), back[i], back[i])
	}
	lastLane := s.broadcast(laneNumbers.Offset(4 * (s.lanes - 1)))
	next, stride := base("next"), integer("stride")
	loop(0, 1, length("ids"), func(i reg.GPVirtual) {
		front, slot := GP64(), GP64()
		MOVL(element(base("ids"), i), front.As32())
		MOVQ(front, slot)
		SHRQ(U8(slotBits), front)
		ANDQ(U32(1<<slotBits-1), slot)
		IMULQ(stride, front)
		IMULQ(stride, slot)
		LEAQ(element(base("fronts"), front), front)
		before, after := base("before"), base("after")
		LEAQ(element(before, slot), before)
		LEAQ(element(after, slot), after)
		carry := s.zero()
		loop(0, s.lanes, stride, func(f reg.GPVirtual) {
			delay := s.load(element(front, f))
			VSUBPS(element(before, f), delay, delay)
			for _, order := range back {
				earlier := s.vector()
				VPERMPS(delay, order, earlier)
				VMAXPS(earlier, delay, delay)
			}
			VMAXPS(carry, delay, delay)
			VPERMPS(delay, lastLane, carry)
			VADDPS(element(after, f), delay, delay)
			VMOVUPS(delay, at(next))
			ADDQ(U32(4*s.lanes), next)
		})
	})
	finish()
}
