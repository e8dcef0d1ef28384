// Package server is the plugin's side of the protocol, for plugins in Go.
package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"text/tabwriter"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/tap"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/internal/wire"
)

// Main does what the environment asks of a plugin, and returns its exit status.
func Main(components []framework.Component) int {
	err := new(framework.Registry).Register(components...)
	switch mode := os.Getenv(wire.ModeVariable); {
	case err != nil:
	case mode == wire.ModePlugin:
		err = serveHost(components)
	case mode == wire.ModeDebug:
		err = serveDebugger(components)
	default:
		introduce(os.Stderr, os.Args[0], components)
		return 1
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func serveHost(components []framework.Component) error {
	if err := watchHost(); err != nil {
		return err
	}
	plugin.Serve(config(components))
	return nil
}

func serveDebugger(components []framework.Component) error {
	dir, err := os.MkdirTemp(wire.SocketRoot(), "nesalab")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // nothing more can be done
	if err := os.Setenv(plugin.EnvUnixSocketDir, dir); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	listening, closed := make(chan *plugin.ReattachConfig), make(chan struct{})
	c := config(components)
	c.Test = &plugin.ServeTestConfig{Context: ctx, ReattachConfigCh: listening, CloseCh: closed}
	go plugin.Serve(c)
	select {
	case at := <-listening:
		fmt.Fprintln(os.Stderr, "Serving until interrupted. Give nesalab this address with --plugin:")
		fmt.Printf("%s:%s\n", at.Addr.Network(), at.Addr)
		<-closed
		return nil
	case <-closed:
		return errors.New("could not listen for nesalab")
	}
}

func config(components []framework.Component) *plugin.ServeConfig {
	// go-plugin reroutes os.Stdout and os.Stderr over the connection, which
	// loses the last words before a crash. The host reads the real ones, so
	// they are put back before the first call.
	stdout, stderr := os.Stdout, os.Stderr
	restore := sync.OnceFunc(func() { os.Stdout, os.Stderr = stdout, stderr })
	return &plugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		Plugins:         wire.Plugins(newService(components)),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: stderr, DisableTime: true}),
		GRPCServer: func(opts []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(opts,
				grpc.MaxRecvMsgSize(math.MaxInt32),
				grpc.StaticStreamWindowSize(wire.Window),
				grpc.StaticConnWindowSize(wire.Window),
				grpc.InTapHandle(func(ctx context.Context, _ *tap.Info) (context.Context, error) {
					restore()
					return ctx, nil
				}))...)
		},
	}
}

// introduce tells someone who ran the plugin by hand what it is.
func introduce(w io.Writer, program string, components []framework.Component) {
	fmt.Fprintf(w, "%s is a plugin for nesalab, which starts it when it is needed. It offers:\n\n", filepath.Base(program))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, c := range components {
		fmt.Fprintf(table, "  %s\t%s\t%s\n", c.Kind(), c.Name, c.Summary)
	}
	_ = table.Flush()
	fmt.Fprintf(w, "\nTo use it:    nesalab list --plugin %s\n", program)
	fmt.Fprintf(w, "To test it:   nesalab plugin check %s\n", program)
	fmt.Fprintf(w, "To debug it:  start it with %s=%s\n", wire.ModeVariable, wire.ModeDebug)
}
