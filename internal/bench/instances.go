package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/flowbatch/flowbatch/models"
)

// shape is a kind of instance. Taillard's have no regime.
type shape struct {
	regime          string
	jobs, factories int
}

func (s shape) size() string { return fmt.Sprintf("%d x %d", s.jobs, s.factories) }

type instance struct {
	shape
	name, file string
	// recipe holds the flags of flowbatch generate, for an instance with no file yet.
	recipe []string
	// number is Taillard's, or 0.
	number int
	// known is the best cost that others found, and lp the LP relaxation of position; 0 for none.
	known, lp float64
	// proven says that known is the optimum.
	proven bool
}

func taillard(numbers []int) (list []instance, _ error) {
	for _, number := range numbers {
		in, err := models.Taillard(number)
		if err != nil {
			return nil, err
		}
		list = append(list, instance{
			shape: shape{jobs: len(in.Jobs), factories: len(in.Factories)},
			name:  in.Name, recipe: []string{"--taillard", strconv.Itoa(number)},
			number: number, known: published[number-1],
		})
	}
	return list, nil
}

// classes lists the chosen members of Taillard's classes of 50 jobs or more.
func (b *bench) classes() ([]instance, error) {
	if b.taillard != nil && b.members != nil {
		return nil, errors.New("give -taillard or -members, not both")
	}
	var numbers []int
	for before := 30; before < len(published); before += 10 {
		for _, member := range orElse(b.members, span(6, 10)...) {
			if member < 1 || member > 10 {
				return nil, errors.New("a class has the members 1 to 10")
			}
			numbers = append(numbers, before+member)
		}
	}
	return taillard(orElse(b.taillard, numbers...))
}

// grid crosses the sizes with the three regimes.
func grid(jobs, factories []int) (shapes []shape) {
	for _, n := range jobs {
		for _, f := range factories {
			for _, regime := range []models.Regime{models.Paper, models.Pairs, models.Trucks} {
				shapes = append(shapes, shape{string(regime), n, f})
			}
		}
	}
	return shapes
}

func generated(shapes []shape, seeds []int) (list []instance) {
	for _, s := range shapes {
		for _, seed := range seeds {
			list = append(list, instance{
				shape: s, name: fmt.Sprintf("%s-%dx%d-%d", s.regime, s.jobs, s.factories, seed),
				recipe: []string{"--regime", s.regime, "--jobs", strconv.Itoa(s.jobs), "--factories", strconv.Itoa(s.factories), "--seed", strconv.Itoa(seed)},
			})
		}
	}
	return list
}

func withAttributes(shapes []shape, seeds []int) []instance {
	list := generated(shapes, seeds)
	for i := range list {
		list[i].name += "-all"
		list[i].recipe = append(list[i].recipe, "--with", "all")
	}
	return list
}
