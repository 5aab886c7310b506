package formulation

import "fmt"

// The sizes of number from which a floating-point solver's "optimal" is no proof.
const (
	// GLPK takes 1 - 1e-5 for 1, which then excuses a whole unit of time or size.
	hazardousFactor = 100_000
	// GLPK prunes within 1e-7 of the objective, which then is half a step of cost.
	hazardousCost = 5_000_000
	// CBC looks only for plans that are better by 1e-5.
	hazardousStep = 1e-4
)

// Hazard says why solvers' tolerances are too coarse for this model, given the
// cost of some plan in solver units. It is empty when they are not.
func (m *MIP) Hazard(cost int64) string {
	switch largest, step := m.Largest(), m.price(1); {
	case largest >= hazardousFactor && m.Kind == Batch:
		return fmt.Sprintf("the model's big M or another coefficient is as large as %d", largest)
	case largest >= hazardousFactor:
		return fmt.Sprintf("the model has a coefficient as large as %d", largest)
	case cost >= hazardousCost || step.Float64() < hazardousStep:
		return fmt.Sprintf("plans can differ by as little as %s in a cost of %s, which is below solvers' tolerances",
			m.p.UserCost(1).Sub(m.p.UserCost(0)), m.p.UserCost(cost))
	}
	return ""
}
