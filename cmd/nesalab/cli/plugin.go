package cli

import (
	"github.com/spf13/cobra"

	"github.com/nesalab/nesalab/framework"
)

func (a *app) pluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plugin",
		Short: "Start and test a plugin: a heuristic, an estimator or an objective of your own",
		Example: `  nesalab plugin new my-heuristic --kind permutation --lang python
  nesalab plugin check my-heuristic/plugin.py`,
		// Unless the command runs, cobra answers a mistyped subcommand with help and success.
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(a.pluginNewCommand(), a.pluginCheckCommand())
	return cmd
}

// builtIn returns the components that there are without plugins. Every catalog
// starts with them.
func (a *app) builtIn(cmd *cobra.Command) ([]framework.Component, error) {
	c, err := a.openCatalog(cmd, pluginFlags{})
	if err != nil {
		return nil, err
	}
	return c.Components(), c.Close()
}
