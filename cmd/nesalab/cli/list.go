package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/internal/record"
	"github.com/nesalab/nesalab/internal/suite"
)

// A listing is a line of list --json.
type listing struct {
	Format  int           `json:"format"`
	Kind    string        `json:"kind"`
	Name    string        `json:"name"`
	Summary string        `json:"summary"`
	Params  []listedParam `json:"parameters"`
}

type listedParam struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"`
	Default string   `json:"default"`
	Choices []string `json:"choices,omitempty"`
	Range   string   `json:"range,omitempty"`
	Summary string   `json:"summary,omitempty"`
}

const kindProblem = "problem"

var headings = []struct{ kind, text string }{
	{string(framework.KindOrder), `Orders. A static strategy is ORDER/PERMUTATION; in a configuration, "paper" is the paper's eight.`},
	{string(framework.KindPermutation), "Permutations"},
	{string(framework.KindStrategy), "Dynamic strategies"},
	{string(framework.KindOracle), "Oracles"},
	{string(framework.KindObjective), "Objectives"},
	{kindProblem, `Problems. Together they are the suite "paper".`},
}

func (a *app) listCommand() *cobra.Command {
	var plugins pluginFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List strategies, oracles and problems, with their parameters",
		Example: `  nesalab list
  nesalab list --plugin ./my-heuristic --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := a.openCatalog(cmd, plugins)
			if err != nil {
				return err
			}
			return errors.Join(printListings(cmd.OutOrStdout(), listings(c.Components()), asJSON), c.Close())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a line")
	plugins.addTo(cmd)
	return cmd
}

func listings(components []framework.Component) map[string][]listing {
	byKind := map[string][]listing{}
	for _, c := range components {
		l := listing{record.Format, string(c.Kind()), c.Name, c.Summary, []listedParam{}}
		for _, p := range c.Params {
			l.Params = append(l.Params, listedParam{p.Name, string(p.Type), p.Default, p.Choices, p.Range, p.Summary})
		}
		byKind[l.Kind] = append(byKind[l.Kind], l)
	}
	for _, d := range suite.Paper() {
		l := listing{record.Format, kindProblem, d.Name, d.Summary, []listedParam{}}
		for _, p := range d.Parameters {
			l.Params = append(l.Params, listedParam{Name: p.Name, Type: string(framework.Float), Default: p.Default})
		}
		byKind[l.Kind] = append(byKind[l.Kind], l)
	}
	return byKind
}

func printListings(w io.Writer, byKind map[string][]listing, asJSON bool) error {
	for i, heading := range headings {
		if !asJSON {
			fmt.Fprintf(w, "%s%s\n", strings.Repeat("\n", min(i, 1)), heading.text)
		}
		for _, l := range byKind[heading.kind] {
			if !asJSON {
				l.print(w)
			} else if err := printJSON(w, l); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l listing) print(w io.Writer) {
	lines := l.Summary
	for _, p := range l.Params {
		if l.Kind == kindProblem {
			lines += fmt.Sprintf(" [%s=%s]", p.Name, p.Default)
			continue
		}
		values := p.Choices
		if p.Type != string(framework.Text) || len(values) == 0 {
			values = append([]string{strings.TrimSuffix(p.Type+" in "+p.Range, " in ")}, values...)
		}
		lines += fmt.Sprintf("\n  %s (%s): %s", strings.TrimSuffix(p.Name+"="+p.Default, "="), strings.Join(values, " or "), p.Summary)
	}
	field(w, l.Name, "%s", lines)
}
