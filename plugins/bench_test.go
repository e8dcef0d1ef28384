package plugins_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
	"github.com/nesalab/nesalab/plugins/internal/pb"
	"github.com/nesalab/nesalab/plugins/internal/wire"
)

// compare times two things by turns, so that the machine's load falls on both.
func compare(b *testing.B, base, measured func(), unit string, per int) {
	b.Helper()
	timed := func(f func()) time.Duration {
		began := time.Now()
		f()
		return time.Since(began)
	}
	base()
	measured()
	var baseTime, measuredTime time.Duration
	for b.Loop() {
		baseTime += timed(base)
		measuredTime += timed(measured)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(baseTime.Seconds()*1e6/float64(b.N*per), "base-µs/"+unit)
	b.ReportMetric(measuredTime.Seconds()*1e6/float64(b.N*per), "plugin-µs/"+unit)
	b.ReportMetric(float64(measuredTime)/float64(baseTime), "ratio")
}

// BenchmarkStatic compares a whole search whose order and permutation are in a
// plugin with the same in-process. The target is a ratio of at most 1.5.
//
// The matrix is positive definite. "none" is the whole search, which is what the
// target is about. It ends by working out λ, which costs the same both ways, so
// "entries" stops just short of that.
func BenchmarkStatic(b *testing.B) {
	const n = 500
	r, a := load(b, plugins.Config{}), definite(n)
	for _, order := range []string{"build1", "build2"} {
		for k, name := range []string{"none", "entries"} {
			opts := framework.Options{MaxIterations: k * (n*(n-1)/2 - 1)}
			b.Run(order+"/"+name, func(b *testing.B) { r.compareSearches(b, a, "@"+order+"/@s2lde", opts) })
		}
	}
}

// BenchmarkLarge is the same for a whole search at n = 2000.
func BenchmarkLarge(b *testing.B) {
	load(b, plugins.Config{}).compareSearches(b, definite(2000), "@build1/@s2lde", framework.Options{})
}

func (r *rig) compareSearches(b *testing.B, a dense, text string, opts framework.Options) {
	b.Helper()
	search := func(text string) func() {
		return func() {
			_, err := r.search(b.Context(), a, text, opts)
			must(b, err)
		}
	}
	compare(b, search(inProcess(text)), search(inPlugin(text)), "search", 1)
}

// BenchmarkDynamic compares an iteration of a search whose strategy is in a
// plugin with a round trip of empty messages on a bare gRPC stream to another
// process, with the same settings. The target is a ratio of at most 1.3.
func BenchmarkDynamic(b *testing.B) {
	const n, steps = 40, 40 * 39 / 2
	r, a, stream := load(b, plugins.Config{}), definite(n), dialEcho(b)
	bare := func() {
		for range steps {
			err := stream.Send(&pb.HostMessage{})
			if err == nil {
				_, err = stream.Recv()
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	}
	compare(b, bare, func() {
		_, err := r.search(b.Context(), a, "plugin.rows", framework.Options{})
		must(b, err)
	}, "step", steps)
}

type echo struct {
	pb.UnimplementedPluginServiceServer
}

func (echo) Run(stream pb.PluginService_RunServer) error {
	for {
		if _, err := stream.Recv(); err != nil {
			return err
		}
		if err := stream.Send(&pb.PluginMessage{}); err != nil {
			return err
		}
	}
}

func init() {
	roles["echo"] = func() {
		listener, err := net.Listen("unix", os.Args[2])
		if err != nil {
			panic(err)
		}
		server := grpc.NewServer(grpc.StaticStreamWindowSize(wire.Window), grpc.StaticConnWindowSize(wire.Window))
		pb.RegisterPluginServiceServer(server, echo{})
		go server.Serve(listener) //nolint:errcheck // the client would fail
		fmt.Println("listening")
		_, _ = io.Copy(io.Discard, os.Stdin)
	}
}

func dialEcho(b *testing.B) pb.PluginService_RunClient {
	b.Helper()
	socket := filepath.Join(shortTempDir(b), "echo")
	start(b, exec.Command(self(b), "echo", socket))
	conn, err := grpc.NewClient("unix:"+socket, grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithStaticStreamWindowSize(wire.Window), grpc.WithStaticConnWindowSize(wire.Window))
	must(b, err)
	b.Cleanup(func() { must(b, conn.Close()) })
	stream, err := pb.NewPluginServiceClient(conn).Run(b.Context())
	must(b, err)
	return stream
}
