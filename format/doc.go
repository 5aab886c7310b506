// Package format reads and writes instances and plans.
//
// [ReadInstance] takes JSON, a planner's table (CSV, TSV or an xlsx workbook)
// or one of the research formats (Taillard, OR-Library, VRF, plain matrices),
// and tells them apart by content. With the instance comes a [Reading], which
// says how the file was understood. Show it to the user: a table has no
// schema, and that is where a wrong guess is seen. When a file has two
// readings and neither is clearly meant, the error or warning names the
// command-line flag that settles it, and each flag is a field of [ReadOptions].
//
// [WriteInstance] and [WritePlan] write JSON, CSV, TSV and xlsx. What they
// write, [ReadInstance] and [ReadPlan] read back, in every later release too.
package format
