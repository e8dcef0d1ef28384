// Mylab is a researcher's own binary: all of nesalab's commands, with further
// components inside. There is no second process, and one file to copy to a cluster.
//
//	go build ./plugins/examples/mylab
//	./mylab detect VAREIGVL --strategy build2/backwards
package main

import (
	"context"

	"github.com/nesalab/nesalab/cmd/nesalab/cli"
	"github.com/nesalab/nesalab/framework"
)

// With plugins.Serve in place of cli.Main, this would be a plugin.
func main() {
	cli.Main(framework.Component{
		Name:    "backwards",
		Summary: "the last variable first",
		Permutation: func(context.Context, framework.Setup) (framework.Permutation, error) {
			return framework.PermutationFunc(backwards), nil
		},
	})
}

func backwards(_ context.Context, v framework.View) ([]int, error) {
	perm := make([]int, v.Dim())
	for i := range perm {
		perm[i] = v.Dim() - 1 - i
	}
	return perm, nil
}
