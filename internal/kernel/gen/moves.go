package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

// The scratch area holds three vectors for each value of a row.
const (
	finishOffset = 0
	anchorOffset = 4 * lanes
	targetOffset = 8 * lanes
	columnBytes  = 12 * lanes
)

func (s set) screen() {
	function("screen"+s.name, "func(front, setups, rows, between, targets, anchorCommon, anchorOwn, targetCommon, targetOwn, "+
		"tail, scratch, costs []float32, anchorStride, targetStride, anchor int, origin float32)")
	factories := length("front")
	s.spreadRow("anchor", anchorOffset, factories)
	s.spreadRow("target", targetOffset, factories)
	column := base("scratch")
	loop(0, 1, factories, func(f reg.GPVirtual) {
		VMOVUPS(s.broadcast(element(base("front"), f)), at(column).Offset(finishOffset))
		ADDQ(U32(columnBytes), column)
	})

	cost := s.screenRows(factories)

	column = base("scratch")
	loop(0, 1, factories, func(f reg.GPVirtual) {
		term := s.broadcast(element(base("tail"), f))
		VMULPS(at(column).Offset(finishOffset), term, term)
		VADDPS(term, cost, cost)
		ADDQ(U32(columnBytes), column)
	})
	VMOVUPS(cost, at(base("costs")))
	finish()
}

// spreadRow works out a LaneRow into the scratch area.
func (s set) spreadRow(name string, offset int, factories reg.GPVirtual) {
	column, common, own, stride, width := base("scratch"), base(name+"Common"), base(name+"Own"), integer(name+"Stride"), GP64()
	LEAQ(at(factories).Offset(2), width)
	loop(0, 1, width, func(c reg.GPVirtual) {
		value := s.broadcast(element(common, c))
		VADDPS(at(own), value, value)
		VMOVUPS(value, at(column).Offset(offset))
		LEAQ(element(own, stride), own)
		ADDQ(U32(columnBytes), column)
	})
}

// rowNumber returns a register's value as a float in every lane.
func (s set) rowNumber(r reg.GPVirtual) reg.VecVirtual {
	v := s.spread(r)
	VCVTDQ2PS(v, v)
	return v
}

func (s set) screenRows(factories reg.GPVirtual) reg.VecVirtual {
	targets, anchor, low, high := s.load(at(base("targets"))), s.rowNumber(integer("anchor")), s.vector(), s.vector()
	VMINPS(targets, anchor, low)
	VMAXPS(targets, anchor, high)
	cost, origin := s.zero(), s.broadcast(address("origin"))
	row, between, setups, end, r := base("rows"), base("between"), base("setups"), length("rows"), GP64()
	LEAQ(element(row, end), end)
	XORQ(r, r)

	Label("row")
	number, own, shifted, under := s.rowNumber(r), s.mask(), s.mask(), s.mask()
	VCMPPS(less, number, low, shifted)
	VCMPPS(less, high, number, under)
	if s == avx512 {
		KANDW(under, shifted, shifted)
	} else {
		VANDPS(under, shifted, shifted)
	}
	VCMPPS(equal, targets, number, own)
	offset := GP64()
	MOVQ(U32(targetOffset), offset)
	CMPQ(r, address("anchor"))
	JNE(LabelRef("chosen"))
	VCMPPS(equal, number, number, own)
	MOVQ(U32(anchorOffset), offset)
	Label("chosen")

	pick := func(value func(row reg.Register) Mem, column Mem) reg.VecVirtual {
		v := s.broadcast(value(row))
		s.replace(v, s.broadcast(value(between)), shifted)
		s.replace(v, column.Idx(offset, 1), own)
		return v
	}
	column, lastColumns := base("scratch"), GP64()
	IMUL3Q(U32(columnBytes), factories, lastColumns)
	ADDQ(column, lastColumns)

	clock := s.broadcast(at(setups))
	VADDPS(at(column), clock, clock)
	VADDPS(pick(at, at(column)), clock, clock)
	earliest := pick(func(row reg.Register) Mem { return element(row, factories) }, at(lastColumns))
	VSUBPS(origin, earliest, earliest)
	VMAXPS(earliest, clock, clock)
	VMOVUPS(clock, at(column))
	loop(1, 1, factories, func(f reg.GPVirtual) {
		ADDQ(U32(columnBytes), column)
		free := s.broadcast(element(setups, f))
		VADDPS(at(column), free, free)
		VMAXPS(free, clock, clock)
		VADDPS(pick(func(row reg.Register) Mem { return element(row, f) }, at(column)), clock, clock)
		VMOVUPS(clock, at(column))
	})
	weight := pick(func(row reg.Register) Mem { return element(row, factories).Offset(4) }, at(lastColumns).Offset(columnBytes))
	VMULPS(clock, weight, weight)
	VADDPS(weight, cost, cost)

	LEAQ(element(row, factories).Offset(8), row)
	LEAQ(element(between, factories).Offset(8), between)
	INCQ(r)
	CMPQ(row, end)
	JB(LabelRef("row"))
	return cost
}
