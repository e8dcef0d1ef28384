package problems_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/framework/problems"
)

func ExampleLoad() {
	ctx := context.Background()
	loaded, err := problems.Load(ctx, "FREUROTH", problems.Options{Params: map[string]string{"N": "2"}})
	if err != nil {
		log.Fatal(err)
	}
	p := loaded[0]
	f, err := p.Objective.Eval(ctx, p.Start)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Name, p.Start, f)
	// Output: FREUROTH [0.5 -2] 400.5
}

// A matrix is the Hessian of its problem's objective, at any point.
func ExampleRead() {
	ctx := context.Background()
	file := strings.NewReader("A = [2 3; 3 2];\nB = [1 -1; -1 4];\n")
	loaded, err := problems.Read(ctx, file, "two.m", problems.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range loaded {
		hessian, err := p.Objective.(framework.HessianObjective).Hessian(ctx, p.Start)
		if err != nil {
			log.Fatal(err)
		}
		entry, err := hessian.Entry(ctx, 0, 1)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(p.Name, entry)
	}
	// Output:
	// A 3
	// B -1
}
