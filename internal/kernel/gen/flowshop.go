package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

// rows is a pointer to a row. The parameter of its name plus "Step" gives the bytes to the next.
type rows struct {
	name    string
	pointer reg.GPVirtual
}

func newRows(name string) rows { return rows{name, integer(name)} }

func (r rows) at(offset reg.Register) Mem { return at(r.pointer).Idx(offset, 1) }

func nextRows(all ...rows) {
	for _, r := range all {
		ADDQ(address(r.name+"Step"), r.pointer)
	}
}

// passFactories runs a job after a front, and hands on when it leaves each factory. Factories lie onward bytes apart.
func passFactories(before, setups, times rows, onward Op, leave func(time reg.VecVirtual, offset reg.Register)) {
	clock, free, offset, blocked := avx2.zero(), avx2.load(at(before.pointer)), GP64(), base("blocked")
	XORQ(offset, offset)
	run := func() {
		VPADDUSW(setups.at(offset), free, free)
		VPMAXUW(free, clock, clock)
		VPADDUSW(times.at(offset), clock, clock)
	}
	loop(1, 1, length("blocked"), func(reg.GPVirtual) {
		next, left := copyOf(offset), YMM()
		ADDQ(onward, next)
		run()
		VMOVUPS(before.at(next), free)
		VPAND(at(blocked), free, left)
		VPMAXUW(clock, left, left)
		leave(left, offset)
		MOVQ(next, offset)
		ADDQ(U8(shortVectorBytes), blocked)
	})
	run()
	leave(clock, offset)
}

func stepFronts() {
	function("stepFrontsAVX2", "func(blocked [][16]uint16, after, before, setups, times *[16]uint16, "+
		"afterStep, beforeStep, setupsStep, timesStep, onward, count int)")
	after, before, setups, times, onward := newRows("after"), newRows("before"), newRows("setups"), newRows("times"), integer("onward")
	loop(0, 1, address("count"), func(reg.GPVirtual) {
		passFactories(before, setups, times, onward, func(time reg.VecVirtual, offset reg.Register) { VMOVUPS(time, after.at(offset)) })
		nextRows(after, before, setups, times)
	})
	finish()
}

func joinFronts() {
	function("joinFrontsAVX2", "func(blocked [][16]uint16, keys, extras, least, chosen, heads, before, times, after, tails *[16]uint16, "+
		"headsStep, beforeStep, timesStep, afterStep, tailsStep, first, count int)")
	heads, before, times, after, tails := newRows("heads"), newRows("before"), newRows("times"), newRows("after"), newRows("tails")
	keys, extras := integer("keys"), integer("extras")
	least, chosen, index, minusOne := avx2.load(at(integer("least"))), avx2.load(at(integer("chosen"))), YMM(), YMM()
	VPBROADCASTW(avx2.spread(integer("first")).AsX(), index)
	VPCMPEQW(index, index, minusOne)
	loop(0, 1, address("count"), func(reg.GPVirtual) {
		end, stays := avx2.zero(), YMM()
		passFactories(heads, before, times, U8(shortVectorBytes), func(time reg.VecVirtual, offset reg.Register) {
			VPADDUSW(after.at(offset), time, time)
			VPADDUSW(tails.at(offset), time, time)
			VPMAXUW(time, end, end)
		})
		VPADDUSW(at(extras), end, end)
		VMOVUPS(end, at(keys))
		VPMINUW(least, end, end)
		VPCMPEQW(least, end, stays)
		VPBLENDVB(stays, chosen, index, chosen)
		VMOVAPS(end, least)
		VPSUBW(minusOne, index, index)
		ADDQ(U8(shortVectorBytes), keys)
		ADDQ(U8(shortVectorBytes), extras)
		nextRows(heads, before, times, after, tails)
	})
	VMOVUPS(least, at(integer("least")))
	VMOVUPS(chosen, at(integer("chosen")))
	finish()
}

// gather transposes gatherStep factories at a time, with half of the lanes in each half of a vector.
func gather() {
	const gatherStep = 8
	function("gatherAVX2", "func(rows [][16]uint16, table []uint16, starts [][16]int32, offsets *[16]int32, factories int)")
	row, start, offsets, factories := base("rows"), base("starts"), integer("offsets"), integer("factories")
	loop(0, 1, length("starts"), func(reg.GPVirtual) {
		to := copyOf(row)
		loop(0, gatherStep, factories, func(f reg.GPVirtual) {
			table := base("table")
			LEAQ(short(table, f), table)
			values := func(lane int) Mem {
				index := GP64()
				MOVL(at(start).Offset(4*lane), index.As32())
				ADDL(at(offsets).Offset(4*lane), index.As32())
				return short(table, index)
			}
			var vectors [gatherStep]reg.VecVirtual
			for lane := range vectors {
				vectors[lane] = YMM()
				VMOVUPS(values(lane), vectors[lane].AsX())
				VINSERTI128(U8(1), values(lane+gatherStep), vectors[lane], vectors[lane])
			}
			// Three perfect shuffles transpose eight by eight.
			for range 3 {
				from := vectors
				for i := range gatherStep / 2 {
					vectors[2*i], vectors[2*i+1] = YMM(), YMM()
					VPUNPCKLWD(from[i+gatherStep/2], from[i], vectors[2*i])
					VPUNPCKHWD(from[i+gatherStep/2], from[i], vectors[2*i+1])
				}
			}
			for i, v := range vectors {
				VMOVUPS(v, at(to).Offset(i*shortVectorBytes))
			}
			ADDQ(U32(gatherStep*shortVectorBytes), to)
		})
		IMUL3Q(U8(shortVectorBytes), factories, to)
		ADDQ(to, row)
		ADDQ(U8(4*lanes), start)
	})
	finish()
}
