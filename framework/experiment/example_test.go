package experiment_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/nesalab/nesalab/framework/experiment"
)

// A study is run twice, the second time with one more strategy.
func Example() {
	out, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(out) }()

	for _, strategies := range []string{"[build2/ordered]", "[build2/ordered, build1/ide]"} {
		summary, err := runStudy(experiment.Options{
			File: "testdata/example.yaml",
			Set:  []string{"out=" + out, "experiments.planted.strategies=" + strategies},
		})
		fmt.Println("ran", summary.Ran, "reused", summary.Reused, "error", err)
	}
	// Output:
	// ran 10 reused 0 error <nil>
	// ran 10 reused 10 error <nil>
}

func runStudy(opts experiment.Options) (experiment.Summary, error) {
	ctx := context.Background()
	study, err := experiment.Load(ctx, opts)
	if err != nil {
		return experiment.Summary{}, err
	}
	defer func() { _ = study.Close() }()
	return study.Run(ctx, experiment.RunOptions{})
}
