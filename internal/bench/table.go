package main

import (
	"fmt"
	"math"
	"strings"
)

// column computes a cell from the rows of one group.
type column[T any] struct {
	heading string
	cell    func([]row[T]) string
}

// A grouping names the line of a table that an instance counts in.
type grouping func(instance) string

func byName(in instance) string      { return in.name }
func bySize(in instance) string      { return in.size() }
func byRegime(in instance) string    { return in.regime }
func byJobs(in instance) string      { return fmt.Sprint(in.jobs, " jobs") }
func byFactories(in instance) string { return fmt.Sprint(in.factories, " factories") }
func together(instance) string       { return "All" }

// printTable prints a line for each group of each grouping, in the order in which they first occur.
func printTable[T any](rows []row[T], columns []column[T], groupings ...grouping) {
	headings := []string{"Instances"}
	for _, c := range columns {
		headings = append(headings, c.heading)
	}
	fmt.Print("\n", tableHead(headings...))
	for _, key := range groupings {
		var names []string
		groups := map[string][]row[T]{}
		for _, r := range rows {
			name := key(r.instance)
			if groups[name] == nil {
				names = append(names, name)
			}
			groups[name] = append(groups[name], r)
		}
		for _, name := range names {
			cells := []string{name}
			for _, c := range columns {
				cells = append(cells, c.cell(groups[name]))
			}
			fmt.Print(tableLine(cells...))
		}
	}
}

func tableHead(headings ...string) string {
	return tableLine(headings...) + strings.Repeat("|---", len(headings)) + "|\n"
}

func tableLine(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func printTitle(suite, format string, values ...any) {
	fmt.Printf("\n### %s\n\n%s\n", suite, fmt.Sprintf(format, values...))
}

func mean[T any](heading, format string, value func(row[T]) float64) column[T] {
	return column[T]{heading, func(rows []row[T]) string {
		sum := 0.0
		for _, r := range rows {
			sum += value(r)
		}
		return fmt.Sprintf(format, sum/float64(len(rows)))
	}}
}

func most[T any](heading, format string, value func(row[T]) float64) column[T] {
	return column[T]{heading, func(rows []row[T]) string {
		largest := math.Inf(-1)
		for _, r := range rows {
			largest = max(largest, value(r))
		}
		return fmt.Sprintf(format, largest)
	}}
}

func count[T any](heading string, holds func(row[T]) bool) column[T] {
	return column[T]{heading, func(rows []row[T]) string {
		n := 0
		for _, r := range rows {
			if holds(r) {
				n++
			}
		}
		return fmt.Sprintf("%d of %d", n, len(rows))
	}}
}

// text is for tables with one instance a line.
func text[T any](heading string, cell func(row[T]) string) column[T] {
	return column[T]{heading, func(rows []row[T]) string { return cell(rows[0]) }}
}

// above and below are in per cent of the reference.
func above(value, reference float64) float64 { return 100 * (value - reference) / reference }
func below(value, reference float64) float64 { return 100 * (reference - value) / reference }
