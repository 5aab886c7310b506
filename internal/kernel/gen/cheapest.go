package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

// cheapest takes all vectors of the lanes in one pass, so that their sums do not wait for one another.
func (s set) cheapest() {
	function("cheapest"+s.name, "func(weights, jobs []float32, top []int32, factories, ranks int, indexMask int32)")
	job, end, factories := base("jobs"), length("jobs"), integer("factories")
	LEAQ(element(job, end), end)
	indexMask, index, step := s.broadcast(address("indexMask")), s.zero(), s.ones()
	highest, rank := s.ones(), base("top")
	VPSRLD(U8(1), highest, highest)
	loop(0, s.lanes, length("top"), func(i reg.GPVirtual) { VMOVUPS(highest, element(rank, i)) })

	Label("job")
	CMPQ(job, end)
	JAE(LabelRef("done"))
	keys, weight := make([]reg.VecVirtual, lanes/s.lanes), base("weights")
	for v := range keys {
		keys[v] = s.broadcast(element(job, factories))
	}
	loop(0, 1, factories, func(f reg.GPVirtual) {
		time := s.broadcast(element(job, f))
		for v, key := range keys {
			term := s.vector()
			VMULPS(at(weight).Offset(4*s.lanes*v), time, term)
			VADDPS(term, key, key)
		}
		ADDQ(U32(4*lanes), weight)
	})
	for _, key := range keys {
		VCVTTPS2DQ(key, key)
		VANDNPS(key, indexMask, key)
		VORPS(index, key, key)
	}
	rank = base("top")
	loop(0, 1, address("ranks"), func(reg.GPVirtual) {
		for v, key := range keys {
			held, smaller := s.load(at(rank).Offset(4*s.lanes*v)), s.vector()
			VPMINSD(held, key, smaller)
			VPMAXSD(held, key, key)
			VMOVUPS(smaller, at(rank).Offset(4*s.lanes*v))
		}
		ADDQ(U32(4*lanes), rank)
	})
	VPSUBD(step, index, index)
	LEAQ(element(job, factories).Offset(4), job)
	JMP(LabelRef("job"))

	Label("done")
	finish()
}

func addRows() {
	s := avx2
	function("addRows"+s.name, "func(weights, rows []float32, stride int, scale float32)")
	weights, row, stride, scale := base("weights"), base("rows"), integer("stride"), s.broadcast(address("scale"))
	loop(0, lanes, length("weights"), func(i reg.GPVirtual) {
		for offset := 0; offset < 4*lanes; offset += 4 * s.lanes {
			sum := s.vector()
			VMULPS(at(row).Offset(offset), scale, sum)
			VADDPS(element(weights, i).Offset(offset), sum, sum)
			VMOVUPS(sum, element(weights, i).Offset(offset))
		}
		LEAQ(element(row, stride), row)
	})
	finish()
}
