package plugins_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-plugin"
	"go.uber.org/goleak"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
	"github.com/nesalab/nesalab/plugins/internal/wire"
)

func init() {
	say := func(line string) func() {
		return func() {
			fmt.Fprintln(os.Stderr, "last words")
			fmt.Println(line)
			time.Sleep(time.Hour)
		}
	}
	roles["silent"] = say("Hello.")
	roles["version2"] = say("1|2|unix|nowhere|grpc")
	roles["netrpc"] = say("1|1|unix|nowhere|netrpc")
	roles["deaf"] = say("1|1|unix|nowhere|grpc")
	roles["quit"] = func() {
		fmt.Fprint(os.Stderr, "last words")
		os.Exit(4)
	}
	roles["stranger"] = func() {
		plugin.Serve(&plugin.ServeConfig{
			HandshakeConfig: wire.Handshake, GRPCServer: plugin.DefaultGRPCServer, Plugins: wire.Plugins(echo{}),
		})
	}
	roles["empty"] = func() { plugins.Serve() }
	roles["malformed"] = func() { plugins.Serve(framework.Component{Name: "idle"}) }
	roles["chatty"] = func() {
		fmt.Println(strings.Repeat("long", 100_000))
		fmt.Println("a|b|c|d|e")
		log.Print("a log")
		fmt.Print("no newline")
		plugins.Serve(served()...)
	}
}

func TestWhatIsNoPluginIsRefused(t *testing.T) {
	t.Parallel()
	for role, want := range map[string][]string{
		"silent":    {"did not start within " + patience.String(), "last words"},
		"quit":      {"(exit status 4)", "not a nesalab plugin", "last words"},
		"version2":  {"speaks version 2 of the protocol, and this nesalab speaks version 1"},
		"netrpc":    {`unsupported plugin protocol "netrpc"`},
		"deaf":      {"cannot connect"},
		"stranger":  {"some other program"},
		"empty":     {"offers no components"},
		"malformed": {`component "idle": set exactly one of`},
	} {
		t.Run(role, func(t *testing.T) {
			config := plugins.Config{Command: []string{self(t), role}, Output: &lockedBuffer{}}
			if role == "silent" {
				config.Timeout = patience
			}
			_, err := plugins.Load(t.Context(), config)
			wantError(t, err, append(want, "plugin "+filepath.Base(self(t)))...)
		})
	}
}

func TestLoadCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	_, err := plugins.Load(ctx, plugins.Config{Command: []string{self(t), "silent"}, Output: &lockedBuffer{}})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestPrintsReachTheUser(t *testing.T) {
	r := load(t, plugins.Config{Command: []string{self(t), "chatty"}})
	_, err := r.search(t.Context(), definite(5), "plugin.faulty", framework.Options{})
	must(t, errors.Join(err, r.Close()))
	output, prefix := r.output.String(), "["+filepath.Base(self(t))+"] "
	wantText(t, output, prefix+"longlong", prefix+"a|b|c|d|e\n", " a log\n", prefix+"no newline\n", prefix+"last words\n")
	for line := range strings.Lines(output) {
		if !strings.HasPrefix(line, prefix) || strings.Contains(line, "grpc") || strings.Contains(line, "\x00") {
			t.Errorf("stray line %.100q", line)
		}
	}
}

func TestPin(t *testing.T) {
	program, err := os.ReadFile(self(t))
	must(t, err)
	digest := fmt.Sprintf("%x", sha256.Sum256(program))
	r := load(t, plugins.Config{SHA256: strings.ToUpper(digest)})
	if r.SHA256() != digest || r.Command()[0] != self(t) {
		t.Errorf("loaded %q with SHA-256 %s; want %s", r.Command(), r.SHA256(), digest)
	}

	var output lockedBuffer
	_, err = plugins.Load(t.Context(), plugins.Config{Command: []string{self(t), "chatty"}, SHA256: strings.Repeat("0", 64), Output: &output})
	wantError(t, err, digest, "it was not run")
	if output.String() != "" {
		t.Error("it was run")
	}
}

func TestHostsEnvironmentDoesNotGetInTheWay(t *testing.T) {
	long := filepath.Join(t.TempDir(), strings.Repeat("long", 30))
	must(t, os.Mkdir(long, 0o700))
	t.Setenv("TMPDIR", long)
	t.Setenv(wire.ModeVariable, wire.ModeDebug)
	t.Setenv(plugin.EnvUnixSocketDir, long)
	t.Setenv("PLUGIN_CLIENT_CERT", "another host's")
	load(t, plugins.Config{}).compareStrategy(t, "a matrix", definite(5), "@rows", framework.Options{})
}

func TestNoGoroutineIsLeft(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	r := load(t, plugins.Config{})
	r.pid(t)
	_, err := r.search(t.Context(), definite(5), "plugin.faulty:fault=exit", framework.Options{})
	wantError(t, err, "exit status 3")
	r.pid(t)
	must(t, r.Close())
}

func TestRunByHand(t *testing.T) {
	output, err := exec.Command(self(t), "serve").CombinedOutput()
	wantError(t, err, "exit status 1")
	wantText(t, string(output), "is a plugin for nesalab", "a dynamic strategy that costs nothing", "--plugin", "NESALAB_SERVE=debug")
}

func TestAttachToADebugger(t *testing.T) {
	t.Parallel()
	cmd := exec.Command(self(t), "serve")
	cmd.Env = append(os.Environ(), "NESALAB_SERVE=debug", "TMPDIR="+shortTempDir(t))
	config := plugins.Config{Command: []string{start(t, cmd)}, Timeout: time.Nanosecond}
	revisions := map[string]bool{}
	for range 2 { // it outlives a host
		r := load(t, config)
		r.compareStrategy(t, "a matrix", definite(5), "@build2/@ide", framework.Options{})
		if pid := r.pid(t); pid != cmd.Process.Pid {
			t.Errorf("served by process %d, not %d", pid, cmd.Process.Pid)
		}
		revisions[r.revision(t, "rows")] = true // even though it declares one
		must(t, r.Close())
	}
	if len(revisions) != 2 {
		t.Error("results from a plugin under a debugger would be reused")
	}
	if runtime.GOOS != "windows" {
		must(t, errors.Join(cmd.Process.Signal(os.Interrupt), cmd.Wait()))
		if _, err := os.Stat(filepath.Dir(strings.TrimPrefix(config.Command[0], "unix:"))); err == nil {
			t.Error("the socket's folder is left")
		}
		_, err := plugins.Load(t.Context(), config)
		wantError(t, err, "cannot attach")
	}
}

func TestAuthorsGetNoHeavyDependencies(t *testing.T) {
	deps, err := exec.Command("go", "list", "-deps", ".").Output()
	must(t, err)
	for _, heavy := range []string{"spf13", "gonum.org/v1/plot"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("package plugins depends on %s", heavy)
		}
	}
}
