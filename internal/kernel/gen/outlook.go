package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"
)

const (
	blendSize = 4
	// rowBytes is the size of a row of lanes.
	rowBytes = 4 * lanes
)

// ones returns a vector with every bit set.
func (s set) ones() reg.VecVirtual {
	r := GP64()
	MOVQ(I32(-1), r)
	return s.spread(r)
}

// jumpIfNegative jumps if every lane is.
func (s set) jumpIfNegative(v reg.VecVirtual, label string) {
	signs := GP32()
	if s == avx512 {
		mask := K()
		VPMOVD2M(v, mask)
		KMOVW(mask, signs)
	} else {
		VMOVMSKPS(v, signs)
	}
	CMPL(signs, U32(1<<s.lanes-1))
	JE(LabelRef(label))
}

func (s set) look() {
	function("look"+s.name, "func(fronts, costs, jobs, blends, viable, least, starts, finishes []int32, factories int, left, limit int32)")
	factories, job, end := integer("factories"), base("jobs"), length("jobs")
	LEAQ(element(job, end), end)
	viable, least, bit := s.zero(), s.ones(), s.ones()
	VPSRLD(U8(31), bit, bit)
	row := base("starts")
	loop(0, 1, factories, func(reg.GPVirtual) {
		VMOVUPS(least, at(row))
		ADDQ(U32(rowBytes), row)
	})
	left, limit := s.broadcast(address("left")), s.broadcast(address("limit"))

	Label("job")
	CMPQ(job, end)
	JAE(LabelRef("done"))
	constant := GP64()
	LEAQ(element(job, factories), constant)
	own, worst := s.runJob(job, constant, factories)
	LEAQ(element(constant, factories), constant)
	bound, dead := s.vector(), s.vector()
	judge := func() {
		VPMULLD(left, worst, bound)
		VPADDD(own, bound, bound)
		VPSUBD(bound, limit, dead)
		s.jumpIfNegative(dead, "next")
	}
	judge()
	s.runBlends(constant, worst)
	judge()

	VPSRAD(U8(31), dead, dead)
	VORPS(dead, bound, bound)
	VPMINUD(bound, least, least)
	VANDNPS(bit, dead, bound)
	VORPS(bound, viable, viable)
	s.lowerStarts(job, factories, dead)

	Label("next")
	VPADDD(bit, bit, bit)
	LEAQ(at(constant).Idx(length("blends"), 1), job)
	JMP(LabelRef("job"))

	Label("done")
	VMOVUPS(viable, at(base("viable")))
	VMOVUPS(least, at(base("least")))
	finish()
}

// runJob stores a job's finishes, and returns its own part of the bound and the worst factory's.
func (s set) runJob(job, constant, factories reg.GPVirtual) (own, worst reg.VecVirtual) {
	front, finishes, clock, worst := base("fronts"), base("finishes"), s.zero(), s.ones()
	VPSLLD(U8(31), worst, worst)
	loop(0, 1, factories, func(f reg.GPVirtual) {
		VPMAXSD(at(front), clock, clock)
		VPADDD(s.broadcast(element(job, f)), clock, clock)
		VMOVUPS(clock, at(finishes))
		term := s.vector()
		VPSLLD(U8(2), clock, term)
		VPADDD(s.broadcast(element(constant, f)), term, term)
		VPMAXSD(term, worst, worst)
		ADDQ(U32(rowBytes), front)
		ADDQ(U32(rowBytes), finishes)
	})
	VPADDD(at(base("costs")), clock, clock)
	VPSLLD(U8(2), clock, clock)
	return clock, worst
}

func (s set) runBlends(constant reg.GPVirtual, worst reg.VecVirtual) {
	blends, finishes := base("blends"), base("finishes")
	loop(0, blendSize, length("blends"), func(i reg.GPVirtual) {
		sum := s.broadcast(at(constant).Idx(i, 1))
		for member := range blendSize {
			offset := GP64()
			MOVL(element(blends, i).Offset(4*member), offset.As32())
			VPADDD(element(finishes, offset), sum, sum)
		}
		VPMAXSD(sum, worst, worst)
	})
}

func (s set) lowerStarts(job, factories reg.GPVirtual, dead reg.VecVirtual) {
	starts, finishes := base("starts"), base("finishes")
	loop(0, 1, factories, func(f reg.GPVirtual) {
		start := s.load(at(finishes))
		VPSUBD(s.broadcast(element(job, f)), start, start)
		VORPS(dead, start, start)
		VPMINUD(at(starts), start, start)
		VMOVUPS(start, at(starts))
		ADDQ(U32(rowBytes), starts)
		ADDQ(U32(rowBytes), finishes)
	})
}

// covered gathers the signs of point - stored: a lane that stays clear covers the point.
func (s set) covered() {
	function("covered"+s.name, "func(blocks, point []int32) bool")
	row, end, point, coordinates := base("blocks"), length("blocks"), base("point"), length("point")
	LEAQ(element(row, end), end)
	found := GP8()
	MOVB(U8(0), found)

	Label("block")
	CMPQ(row, end)
	JAE(LabelRef("done"))
	signs := make([]reg.VecVirtual, lanes/s.lanes)
	for i := range signs {
		signs[i] = s.zero()
	}
	loop(0, 1, coordinates, func(c reg.GPVirtual) {
		value := s.broadcast(element(point, c))
		for i, sign := range signs {
			difference := s.vector()
			VPSUBD(at(row).Offset(4*s.lanes*i), value, difference)
			VORPS(difference, sign, sign)
		}
		ADDQ(U32(rowBytes), row)
	})
	for _, sign := range signs[1:] {
		VANDPS(sign, signs[0], signs[0])
	}
	s.jumpIfNegative(signs[0], "block")
	MOVB(U8(1), found)

	Label("done")
	Store(found, ReturnIndex(0))
	finish()
}
