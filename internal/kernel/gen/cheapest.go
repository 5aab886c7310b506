package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

func (s set) cheapest() {
	function("cheapest"+s.name, "func(weights, jobs []float32, top []int32, factories, ranks int, indexMask int32)")
	job, end, factories := base("jobs"), length("jobs"), integer("factories")
	LEAQ(element(job, end), end)
	indexMask, index, minusOne := s.broadcast(address("indexMask")), s.zero(), GP64()
	MOVQ(I32(-1), minusOne)
	step := s.spread(minusOne)

	Label("job")
	CMPQ(job, end)
	JAE(LabelRef("done"))
	key, weight := s.broadcast(element(job, factories)), base("weights")
	loop(0, 1, factories, func(f reg.GPVirtual) {
		time := s.broadcast(element(job, f))
		VMULPS(at(weight), time, time)
		VADDPS(time, key, key)
		ADDQ(U32(4*lanes), weight)
	})
	VCVTTPS2DQ(key, key)
	VANDNPS(key, indexMask, key)
	VORPS(index, key, key)
	rank := base("top")
	loop(0, 1, address("ranks"), func(reg.GPVirtual) {
		held, smaller := s.load(at(rank)), s.vector()
		VPMINSD(held, key, smaller)
		VPMAXSD(held, key, key)
		VMOVUPS(smaller, at(rank))
		ADDQ(U32(4*lanes), rank)
	})
	VPSUBD(step, index, index)
	LEAQ(element(job, factories).Offset(4), job)
	JMP(LabelRef("job"))

	Label("done")
	finish()
}
