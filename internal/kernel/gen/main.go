// Command gen writes the assembly of package kernel. It is a module of its own
// so that avo stays out of users' dependencies. Each function mirrors the plain
// Go kernel of the same name, operation for operation.
package main

import (
	"flag"
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes    = 16
	slotBits = 9

	// Predicates of VCMPPS.
	equal = U8(0)
	less  = U8(1)
)

// set is an instruction set.
type set struct {
	name  string
	lanes int
}

var avx2, avx512 = set{"AVX2", 8}, set{"AVX512", 16}

// laneNumbers holds 0, 1, ..., 15.
var laneNumbers Mem

func main() {
	if flag.Parse(); flag.Arg(0) == "makespan" {
		makespan()
		return
	}
	laneNumbers = GLOBL("laneNumbers", RODATA|NOPTR)
	for lane := range lanes {
		DATA(4*lane, U32(lane))
	}
	for _, s := range []set{avx2, avx512} {
		s.cheapest()
		s.children("children", s.key)
		s.children("blockingChildren", s.blockingKey)
		s.screen()
		s.follow()
		s.look()
		s.relax()
		s.covered()
	}
	addRows()
	extend()
	leastDifference()
	tryWindow("tryWindow", stepPlain)
	tryWindow("tryBlockingWindow", stepBlocking)
	stepFronts()
	joinFronts()
	gather()
	Generate()
}

func function(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func (s set) vector() reg.VecVirtual {
	if s == avx512 {
		return ZMM()
	}
	return YMM()
}

func (s set) load(from Mem) reg.VecVirtual {
	v := s.vector()
	VMOVUPS(from, v)
	return v
}

func (s set) broadcast(from Op) reg.VecVirtual {
	v := s.vector()
	VBROADCASTSS(from, v)
	return v
}

func (s set) zero() reg.VecVirtual {
	v := s.vector()
	VXORPS(v, v, v)
	return v
}

// spread returns the low 32 bits of a register in every lane.
func (s set) spread(from reg.GPVirtual) reg.VecVirtual {
	x := XMM()
	VMOVD(from.As32(), x)
	return s.broadcast(x)
}

// mask returns a register for the result of a comparison.
func (s set) mask() reg.Register {
	if s == avx512 {
		return K()
	}
	return YMM()
}

// replace overwrites the lanes of v that the mask selects.
func (s set) replace(v reg.VecVirtual, with Op, mask reg.Register) {
	if s == avx512 {
		VBLENDMPS(with, v, mask, v)
	} else {
		VBLENDVPS(mask, with, v, v)
	}
}

// address returns a parameter's place on the stack, which saves a register.
func address(name string) Mem {
	basic, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func integer(name string) reg.GPVirtual {
	r := GP64()
	Load(Param(name), r)
	return r
}

func base(name string) reg.GPVirtual {
	r := GP64()
	Load(Param(name).Base(), r)
	return r
}

func length(name string) reg.GPVirtual {
	r := GP64()
	Load(Param(name).Len(), r)
	return r
}

func copyOf(from reg.GPVirtual) reg.GPVirtual {
	r := GP64()
	MOVQ(from, r)
	return r
}

func at(pointer reg.Register) Mem { return Mem{Base: pointer} }

// element addresses a 4-byte element.
func element(pointer, index reg.Register) Mem { return Mem{Base: pointer, Index: index, Scale: 4} }

var labels int

func newLabel(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// loop emits: for i := first; i < end; i += step { body(i) }.
func loop(first, step int, end Op, body func(i reg.GPVirtual)) {
	top, test := newLabel("loop"), newLabel("test")
	i := GP64()
	MOVQ(U32(first), i)
	JMP(LabelRef(test))
	Label(top)
	body(i)
	ADDQ(U32(step), i)
	Label(test)
	CMPQ(i, end)
	JL(LabelRef(top))
}
