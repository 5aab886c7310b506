package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

// windowStep jobs share a pass over the factories, so that they hand on their finishes in registers.
const windowStep, shortVectorBytes = 4, 2 * lanes

// totals holds a float for each of the 16-bit lanes.
type totals [2]reg.VecVirtual

func tryWindow(name string, step windowStepper) {
	function(name+"AVX2", "func(times, fronts, lags, finishes, probes []uint16, costs, rates, totals []float32, "+
		"order []int32, first, stride int, lateOnly bool)")
	stride, finishes, bytes := integer("stride"), base("finishes"), length("finishes")
	ADDQ(bytes, bytes)
	front, first := base("fronts"), integer("first")
	LEAQ(short(front, first), front)
	loop(0, shortVectorBytes, bytes, func(f reg.GPVirtual) {
		VMOVUPS(avx2.load(at(front)), at(finishes).Idx(f, 1))
		LEAQ(short(front, stride), front)
	})
	paid := base("costs")
	LEAQ(element(first, stride), first)
	sums := totals{avx2.load(element(paid, first)), avx2.load(element(paid, first).Offset(4 * avx2.lanes))}

	loop(0, windowStep, length("order"), func(i reg.GPVirtual) {
		var columns [windowStep]reg.GPVirtual
		var clocks [windowStep]reg.VecVirtual
		row, order := base("times"), base("order")
		for k := range columns {
			columns[k] = GP64()
			MOVLQSX(element(order, i).Offset(4*k), columns[k])
			clocks[k] = avx2.load(short(row, columns[k]))
		}
		step(clocks, columns, row, stride, finishes, bytes)
		for k, clock := range clocks {
			sums.charge(clock, columns[k], stride)
		}
	})

	sums.probe(finishes, bytes)
	for h, sum := range sums {
		VMOVUPS(sum, at(base("totals")).Offset(4*avx2.lanes*h))
	}
	finish()
}

// windowStepper takes the jobs in some columns from their ready times to their deliveries. It may change row.
type windowStepper func(clocks [windowStep]reg.VecVirtual, columns [windowStep]reg.GPVirtual, row, stride, finishes, bytes reg.GPVirtual)

func stepPlain(clocks [windowStep]reg.VecVirtual, columns [windowStep]reg.GPVirtual, row, stride, finishes, bytes reg.GPVirtual) {
	loop(0, shortVectorBytes, bytes, func(f reg.GPVirtual) {
		LEAQ(short(row, stride), row)
		var free Op = at(finishes).Idx(f, 1)
		for k, clock := range clocks {
			VPMAXUW(free, clock, clock)
			VPADDW(short(row, columns[k]), clock, clock)
			free = clock
		}
		VMOVUPS(free, at(finishes).Idx(f, 1))
	})
}

// stepBlocking takes one job at a time, as each needs the next factory's finish of the one before.
func stepBlocking(clocks [windowStep]reg.VecVirtual, columns [windowStep]reg.GPVirtual, row, stride, finishes, bytes reg.GPVirtual) {
	for k, clock := range clocks {
		time, marks := GP64(), copyOf(bytes)
		LEAQ(short(row, columns[k]), time)
		SHRQ(U8(5), marks)
		INCQ(marks)
		IMULQ(stride, marks)
		isJob := avx2.load(short(time, marks))
		LEAQ(short(time, stride), time)
		VPMAXUW(at(finishes), clock, clock)
		VPADDW(at(time), clock, clock)
		loop(shortVectorBytes, shortVectorBytes, bytes, func(f reg.GPVirtual) {
			LEAQ(short(time, stride), time)
			free, left := avx2.load(at(finishes).Idx(f, 1)), YMM()
			VPAND(free, isJob, left)
			VPMAXUW(clock, left, left)
			VMOVUPS(left, at(finishes).Idx(f, 1).Offset(-shortVectorBytes))
			VPMAXUW(free, clock, clock)
			VPADDW(at(time), clock, clock)
		})
		VMOVUPS(clock, at(finishes).Idx(bytes, 1).Offset(-shortVectorBytes))
	}
}

// short addresses a 2-byte element.
func short(pointer, index reg.Register) Mem { return Mem{Base: pointer, Index: index, Scale: 2} }

func floats(times reg.VecVirtual) totals {
	halves := totals{YMM(), YMM()}
	VEXTRACTI128(U8(1), times, halves[1].AsX())
	VPMOVZXWD(times.AsX(), halves[0])
	VPMOVZXWD(halves[1].AsX(), halves[1])
	for _, half := range halves {
		VCVTDQ2PS(half, half)
	}
	return halves
}

func (sums totals) charge(clock reg.VecVirtual, column, stride reg.GPVirtual) {
	due, holding, zero := base("costs"), GP64(), avx2.zero()
	LEAQ(element(due, column), due)
	LEAQ(at(due).Idx(stride, 8), holding)
	for h, end := range floats(clock) {
		offset, over, cost, done := 4*avx2.lanes*h, YMM(), YMM(), newLabel("charged")
		VSUBPS(at(due).Offset(offset), end, over)
		VMAXPS(zero, over, over)
		VMULPS(element(due, stride).Offset(offset), over, cost)
		CMPB(address("lateOnly"), U8(0))
		JNE(LabelRef(done))
		VMULPS(at(holding).Offset(offset), end, end)
		VADDPS(end, cost, cost)
		VCMPPS(less, over, zero, over)
		VANDPS(element(holding, stride).Offset(offset), over, over)
		VADDPS(over, cost, cost)
		Label(done)
		VADDPS(cost, sums[h], sums[h])
	}
}

func (sums totals) probe(finishes, bytes reg.GPVirtual) {
	lag, probes := base("lags"), base("probes")
	next := func() reg.VecVirtual {
		v := YMM()
		VPBROADCASTW(at(lag), v)
		ADDQ(U8(2), lag)
		return v
	}
	loop(0, 1, length("rates"), func(i reg.GPVirtual) {
		time := next()
		loop(0, shortVectorBytes, bytes, func(f reg.GPVirtual) {
			own := avx2.load(at(finishes).Idx(f, 1))
			VPSUBUSW(next(), own, own)
			VPMAXUW(own, time, time)
		})
		VMOVUPS(time, at(probes))
		ADDQ(U8(shortVectorBytes), probes)
		rate := avx2.broadcast(element(base("rates"), i))
		for h, cost := range floats(time) {
			VMULPS(rate, cost, cost)
			VADDPS(cost, sums[h], sums[h])
		}
	})
}
