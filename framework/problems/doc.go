// Package problems loads what there is to examine: matrix files, SIF files,
// formulas and the built-in suite. Each becomes an objective with a start point.
package problems
