package plugins

import (
	"os"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/internal/server"
)

// Serve makes the program a plugin that offers the components. Call it from
// main. It does not return: the program exits when its host does.
//
// Whatever the program prints reaches the user. Run by hand, it says what it
// offers. Run with NESALAB_SERVE=debug, as from a debugger, it prints an address
// to give to nesalab in place of the plugin's file, and serves until interrupted.
//
// Several copies of the program may run at once. An objective is made in each
// copy that evaluates it, so its values must not depend on earlier calls.
func Serve(components ...framework.Component) {
	os.Exit(server.Main(components))
}
