// Package verify checks plans against the rules of the problem.
//
// It works on the user's own decimals and shares no timing or cost code with
// the solvers, which work on scaled integers with the transport taken out. A
// fault in one is therefore caught by the other.
//
// [Check] takes a plan from a file and names every violation. [Schedule] takes
// a plan from a program. [Enumerate] tries every plan of a tiny instance.
package verify
