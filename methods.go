package flowbatch

import (
	"context"
	"fmt"
)

// solve runs the chosen method, which reports to the tracker.
func (r *run) solve(_ context.Context) error {
	return fmt.Errorf("method %s is not built yet", r.options.Method)
}
