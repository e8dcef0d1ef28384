// Nesalab detects negative curvature from few Hessian entries or function
// values, and compares ways of doing so. Run `nesalab --help` for its commands.
package main

import "github.com/nesalab/nesalab/cmd/nesalab/cli"

func main() { cli.Main() }
