package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

// rowBytes is the size of a row of lanes.
const rowShift, rowBytes = 6, 4 * lanes

// ones returns a vector with every bit set.
func (s set) ones() reg.VecVirtual {
	r := GP64()
	MOVQ(I32(-1), r)
	return s.spread(r)
}

// signs returns a bit for each negative lane.
func (s set) signs(v reg.VecVirtual) reg.GPVirtual {
	signs := GP64()
	if s == avx512 {
		mask := K()
		VPMOVD2M(v, mask)
		KMOVW(mask, signs.As32())
	} else {
		VMOVMSKPS(v, signs.As32())
	}
	return signs
}

// jumpIfNegative jumps if every lane is.
func (s set) jumpIfNegative(v reg.VecVirtual, label string) {
	CMPL(s.signs(v).As32(), U32(1<<s.lanes-1))
	JE(LabelRef(label))
}

// beyond returns -1 in the lanes of the vector from first on that lie past count, else 0.
func (s set) beyond(first reg.GPVirtual, count Op) reg.VecVirtual {
	last := GP64()
	MOVQ(count, last)
	SUBQ(first, last)
	DECQ(last)
	v := s.spread(last)
	VPSUBD(laneNumbers, v, v)
	VPSRAD(U8(31), v, v)
	return v
}

// rowAt returns the address of an index in a parameter.
func rowAt(name string, index reg.GPVirtual) reg.GPVirtual {
	row := base(name)
	LEAQ(element(row, index), row)
	return row
}

// packer returns a function that moves the chosen lanes of a vector to its low end.
func (s set) packer(chosen reg.GPVirtual) func(reg.VecVirtual) reg.VecVirtual {
	mask := s.mask()
	if s == avx512 {
		KMOVW(chosen.As32(), mask)
	} else {
		offset := copyOf(chosen)
		SHLQ(U8(3), offset)
		VMOVUPS(element(base("packOrder"), offset), mask)
	}
	return func(v reg.VecVirtual) reg.VecVirtual {
		packed := s.vector()
		if s == avx512 {
			VCOMPRESSPS_Z(v, mask, packed)
		} else {
			VPERMPS(v, mask, packed)
		}
		return packed
	}
}

func (s set) follow() {
	function("follow"+s.name, "func(to, from, marks, times []int32, packOrder []uint32, count, toBytes, labels, fromBytes int, bit, rate, fixed int32) int")
	count, times := integer("count"), base("times")
	bit, rate, fixed := s.broadcast(address("bit")), s.broadcast(address("rate")), s.broadcast(address("fixed"))
	loop(0, s.lanes, address("labels"), func(first reg.GPVirtual) {
		// A marked lane has its bit left, and only then is 0 - bit negative.
		marked, past := s.zero(), s.beyond(first, address("labels"))
		VANDNPS(bit, past, past)
		VANDPS(at(rowAt("marks", first)), past, past)
		VPSUBD(past, marked, marked)
		chosen := s.signs(marked)
		TESTL(chosen.As32(), chosen.As32())
		JZ(LabelRef("next"))

		pack, from, to, clock := s.packer(chosen), rowAt("from", first), rowAt("to", count), s.zero()
		emit := func(v reg.VecVirtual) {
			VMOVUPS(pack(v), at(to))
			ADDQ(address("fromBytes"), from)
			ADDQ(address("toBytes"), to)
		}
		loop(0, 1, length("times"), func(f reg.GPVirtual) {
			VPMAXSD(at(from), clock, clock)
			VPADDD(s.broadcast(element(times, f)), clock, clock)
			emit(clock)
		})
		VPMULLD(rate, clock, clock)
		VPADDD(fixed, clock, clock)
		VPADDD(at(from), clock, clock)
		emit(clock)
		emit(s.load(at(from)))
		POPCNTQ(chosen, chosen)
		ADDQ(chosen, count)
		Label("next")
	})
	Store(count, ReturnIndex(0))
	finish()
}

func (s set) look() {
	function("look"+s.name, "func(rows, batches, cuts, marks, least, finishes []int32, factories, labels, strideBytes int, rate, limit int32)")
	factories, stride, end := integer("factories"), integer("strideBytes"), rowAt("batches", length("batches"))
	rate, limit := s.broadcast(address("rate")), s.broadcast(address("limit"))
	loop(0, s.lanes, address("labels"), func(first reg.GPVirtual) {
		batch, marks, bit, past := base("batches"), s.zero(), s.ones(), s.beyond(first, address("labels"))
		VPSRLD(U8(31), bit, bit)
		Label("batch")
		CMPQ(batch, end)
		JAE(LabelRef("done"))

		row, finishes, own := rowAt("rows", first), base("finishes"), s.zero()
		loop(0, 1, factories, func(f reg.GPVirtual) {
			VPMAXSD(at(row), own, own)
			VPADDD(s.broadcast(element(batch, f)), own, own)
			VMOVUPS(own, at(finishes))
			ADDQ(stride, row)
			ADDQ(U32(rowBytes), finishes)
		})
		VPMULLD(rate, own, own)
		VPADDD(at(row), own, own)
		room := s.vector()
		VPSUBD(own, limit, room)
		bound, dead := s.highestCut(batch, factories, room, past)

		VPSRAD(U8(31), dead, dead)
		VANDNPS(bit, dead, room)
		VORPS(room, marks, marks)
		least, finishes := rowAt("least", first), base("finishes")
		lower := func(v reg.VecVirtual) {
			VORPS(dead, v, v)
			VPMINUD(at(least), v, v)
			VMOVUPS(v, at(least))
		}
		loop(0, 1, factories, func(f reg.GPVirtual) {
			start := s.load(at(finishes))
			VPSUBD(s.broadcast(element(batch, f)), start, start)
			lower(start)
			ADDQ(stride, least)
			ADDQ(U32(rowBytes), finishes)
		})
		VPADDD(own, bound, bound)
		lower(bound)

		Label("next")
		VPADDD(bit, bit, bit)
		LEAQ(element(batch, factories).Offset(rowBytes), batch)
		JMP(LabelRef("batch"))
		Label("done")
		VMOVUPS(marks, at(rowAt("marks", first)))
	})
	finish()
}

// highestCut also returns a vector that is negative where a cut exceeds room,
// and jumps to the next batch once all of it is.
func (s set) highestCut(batch, factories reg.GPVirtual, room, past reg.VecVirtual) (highest, dead reg.VecVirtual) {
	constants, cut, finishes, highest, dead := GP64(), base("cuts"), base("finishes"), s.zero(), s.vector()
	LEAQ(element(batch, factories), constants)
	const cutsPerTest = 4
	loop(0, cutsPerTest, U8(lanes), func(k reg.GPVirtual) {
		for i := range cutsPerTest {
			sum, terms, top := s.broadcast(element(constants, k).Offset(4*i)), GP64(), newLabel("term")
			MOVL(at(cut), terms.As32())
			Label(top)
			offset, term := GP64(), s.broadcast(at(cut).Offset(8))
			MOVL(at(cut).Offset(4), offset.As32())
			VPMULLD(element(finishes, offset), term, term)
			VPADDD(term, sum, sum)
			ADDQ(U8(8), cut)
			DECL(terms.As32())
			JNZ(LabelRef(top))
			ADDQ(U8(4), cut)
			VPMAXSD(sum, highest, highest)
		}
		VPSUBD(highest, room, dead)
		VORPS(past, dead, dead)
		s.jumpIfNegative(dead, "next")
	})
	return highest, dead
}
