package present

import (
	"fmt"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

// warnings returns those about a whole experiment.
func warnings(s *score.Study) []string {
	all := append(sharedWarnings(s), jobWarnings(s.Jobs, "")...)
	return append(all, coverageWarnings(s.UnevenOracles, len(s.Dropped) > 0)...)
}

// sharedWarnings returns those that bear on every table of an experiment.
func sharedWarnings(s *score.Study) []string {
	all := slices.Clone(s.Notices)
	for _, name := range slices.Concat(s.Strategies, s.Optimizers) {
		if len(s.Rows) > 0 && !slices.Contains(s.Methods, name) {
			all = append(all, name+" has no results.")
		}
	}
	return all
}

// jobWarnings says what went amiss. consequence ends the sentence on failures.
func jobWarnings(j score.Jobs, consequence string) (all []string) {
	if j.Failed > 0 {
		all = append(all, fmt.Sprintf("%d of %s failed%s.", j.Failed, Count(j.All, "job"), consequence))
	}
	if j.Limited > 0 {
		all = append(all, Count(j.Limited, "job")+" hit the limit on cliques, and may have taken more iterations for it.")
	}
	return all
}

func coverageWarnings(uneven, filtered bool) []string {
	if !uneven {
		return nil
	}
	text := "The oracles do not cover the same cases, so their figures do not compare. "
	if filtered {
		text += "Filters judge each oracle by its own matrix, and so can drop the very cases that it gets wrong. "
	}
	return []string{text + "Run them all on the same cases, with `filters: none`."}
}

// WarningTable returns warnings in the form that programs read.
func WarningTable(experiment string, warnings []string) *table.Table {
	rows := make([][]table.Cell, len(warnings))
	for i, w := range warnings {
		rows[i] = []table.Cell{table.String(w)}
	}
	return &table.Table{
		Kind: "warning", Experiment: experiment, Title: "Warnings",
		Columns: []table.Column{{Key: "message"}}, Rows: slices.Values(rows),
	}
}
