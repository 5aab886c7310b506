package formulation

import (
	"fmt"
	"strings"
)

const positionColumns = `u_k_s    1 if a batch of s jobs fills places k to k+s-1 of the job order
x_j_k_s  1 if job j is in that batch
i_q_f    how long factory f stands idle before place q, set-up apart
w_q_f    how long the batch that covers place q waits at factory f
d_q      when that batch finishes at the last factory`

const batchColumns = `y_b      1 if batch b is used; the used ones come first
x_j_b    1 if job j is in batch b
c_b_f    when batch b finishes at factory f
d_j      when job j's batch finishes at the last factory`

const clockComment = `Times are in units of %s of the instance's. Each factory's clock is set back
by the transport time that leads to it, so transport appears in no row. A time
that does not affect the cost may be later than it need be: use flowbatch
import, which rebuilds every time from the binary columns.`

// describe explains the model to someone who opens its file. It holds numbers
// only, and none of the user's names.
func (m *MIP) describe() []string {
	p := m.p
	var text strings.Builder
	say := func(lines string) { text.WriteString(lines + "\n") }
	say(fmt.Sprintf("flowbatch: formulation %s; jobs: %d; factories: %d; most jobs in a batch: %d.", m.Kind, p.N, p.F, p.MaxBatch))
	if m.units == UserUnits {
		say("The objective is the plan's cost, in the instance's own units.")
	}
	say("Jobs j and factories f count from 1, in the instance's order.\n")
	if m.Kind == Position {
		say(positionColumns)
	} else {
		say(batchColumns)
	}
	if m.Kind == Position && p.HasReady {
		say("c_q      when it finishes at the first factory")
		say("r_k_s    the earliest that ready times let batch k_s leave the first factory")
	}
	if p.HasDue && m.Kind == Position {
		say("t_q      how late the job in place q is")
	} else if p.HasDue {
		say("t_j      how late job j is")
	}
	if p.UserCost(0).Sign() != 0 {
		say("one      fixed at 1; carries the constant cost: holding in transport, less that before ready times")
	}
	say("mark     fixed at a checksum, by which flowbatch import knows this model's solutions\n")
	say(fmt.Sprintf(clockComment, p.TimeUnit))
	if p.HasSizes {
		say("Sizes and the capacity are scaled to whole numbers with no common factor.")
	}
	if p.HasReady {
		say("A batch's jobs run in order of ready time, which is best.")
	}
	if p.MaxBatch < p.N {
		say(fmt.Sprintf("Presolve: a batch of more than %d does not fit a vehicle, or costs no less", p.MaxBatch))
		say("than its two halves, so some optimal plan has none.")
	}
	return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
}
