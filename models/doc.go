// Package models holds the data that every part of flowbatch shares.
//
// An [Instance] is an order book: jobs that pass through factories in series.
// A [Plan] decides who ships together and in which order. A [Schedule] is a
// plan with its times and costs worked out, which package verify does. A
// [Result] is a schedule together with what is known about its quality.
//
// Every time, size and cost is an exact [Decimal].
package models
