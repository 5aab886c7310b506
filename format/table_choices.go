package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// applyChoices gives lines the roles that the options name.
func (t *table) applyChoices() error {
	for _, rows := range []bool{false, true} {
		choices := t.options.Columns
		if rows {
			choices = t.options.Rows
		}
		for _, key := range slices.Sorted(maps.Keys(choices)) {
			if err := t.applyChoice(rows, strings.TrimSpace(key), choices[key]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *table) applyChoice(rows bool, key string, role Role) error {
	axis, lines := (&line{isRow: rows}).axis(), t.lines(rows)
	number, err := strconv.Atoi(key)
	var found []*line
	if err != nil {
		found = t.titled(rows, key)
	}
	var titles []string
	for _, l := range lines {
		if len(found) == 0 && (strings.EqualFold(t.key(l), key) || !rows && number == l.index+1) {
			found = append(found, l)
		}
		titles = append(titles, cmp.Or(l.title, t.key(l)))
	}
	forRecords := slices.Contains([]Role{RoleJob, RoleTransport, RoleSetup}, role)
	switch {
	case len(found) == 0 && rows && role == RoleIgnore && t.frame.skipped[number]:
	case len(found) == 0:
		return fmt.Errorf("--%s %s: the table has no such %[1]s: it has %[3]s", axis, quote(key), sentence(quoteAll(titles), "and"))
	case role != RoleIgnore && forRecords != (rows != t.flipped):
		return fmt.Errorf("--%s %s: a %[1]s cannot be %[3]q with the table this way round: see --jobs-in", axis, quote(key), role)
	}
	for _, l := range found {
		if l.role, l.chosen = role, true; role == RoleIgnore {
			t.leaveOut(l, "as asked")
		}
	}
	return nil
}
