//go:build unix

package plugins_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
)

func init() {
	mishaps["freeze"] = func() {
		_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
		time.Sleep(time.Hour)
	}
	// "parent FIFO" is a plugin with a child. Both hold the FIFO, and the plugin's pipes.
	roles["parent"] = func() {
		witness, err := os.OpenFile(os.Args[2], os.O_WRONLY, 0)
		if err != nil {
			panic(err)
		}
		child := exec.Command("sleep", "60")
		child.Stdout, child.Stderr, child.ExtraFiles = os.Stdout, os.Stderr, []*os.File{witness}
		if err := child.Start(); err != nil {
			panic(err)
		}
		defer witness.Close() //nolint:errcheck // keeps it from being collected
		plugins.Serve(served()...)
	}
	// "escape FIFO" is a plugin whose child leaves the process group, and holds the
	// plugin's pipes until the FIFO is opened and closed.
	roles["escape"] = func() {
		child := exec.Command("cat", os.Args[2])
		child.Stdout, child.Stderr, child.SysProcAttr = os.Stdout, os.Stderr, &syscall.SysProcAttr{Setsid: true}
		if err := child.Start(); err != nil {
			panic(err)
		}
		plugins.Serve(served()...)
	}
	// "host FIFO FAULT" loads a parent, and sets it to work.
	roles["host"] = func() {
		ctx := context.Background()
		p, err := plugins.Load(ctx, plugins.Config{Command: []string{os.Args[0], "parent", os.Args[2]}, Output: os.Stdout})
		if err != nil {
			panic(err)
		}
		var r rig
		if err := r.Register(p.Components()...); err != nil {
			panic(err)
		}
		_, err = r.search(ctx, definite(5), "faulty:fault="+os.Args[3], framework.Options{})
		fmt.Println("the search has ended:", err)
	}
}

// witness returns the path of a FIFO, and a function that waits until all who
// opened it have ended. Unlike a process id, that is not fooled by a zombie.
func witness(t *testing.T) (path string, allEnd func()) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "fifo")
	must(t, syscall.Mkfifo(path, 0o600))
	ended := make(chan error, 1)
	go func() {
		f, err := os.Open(path)
		if err == nil {
			_, _ = io.Copy(io.Discard, f)
			err = f.Close()
		}
		ended <- err
	}()
	return path, func() {
		select {
		case err := <-ended:
			must(t, err)
		case <-time.After(20 * time.Second):
			t.Error("a process is left")
		}
	}
}

func wantEmpty(t *testing.T, dir string) {
	t.Helper()
	if left, err := os.ReadDir(dir); len(left) > 0 || err != nil {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestNothingOutlivesTheHost(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fault  string
		signal syscall.Signal
	}{
		"exit without Close": {"none", 0},
		"Ctrl-C":             {"hang", syscall.SIGINT},
		"kill -9":            {"hang", syscall.SIGKILL},
		"kill -9 in a flood": {"spew", syscall.SIGKILL},
	} {
		t.Run(name, func(t *testing.T) {
			fifo, allEnd := witness(t)
			temp := shortTempDir(t)
			host := exec.Command(self(t), "host", fifo, c.fault)
			host.Env = append(os.Environ(), "TMPDIR="+temp)
			host.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			start(t, host) // until the plugin's first words
			if c.signal != 0 {
				must(t, syscall.Kill(-host.Process.Pid, c.signal))
			}
			allEnd()
			wantEmpty(t, temp)
		})
	}
}

// The host removes the socket once it has connected. Until then, it is the plugin's job.
func TestPluginCleansUpAfterAHostThatNeverConnected(t *testing.T) {
	temp := shortTempDir(t)
	dir := filepath.Join(temp, "plugin-dir1")
	must(t, os.Mkdir(dir, 0o700))
	cmd := exec.Command(self(t), "serve")
	cmd.Env = append(os.Environ(), "NESALAB_SERVE=plugin", "PLUGIN_UNIX_SOCKET_DIR="+dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	stdin, err := cmd.StdinPipe()
	must(t, err)
	var output lockedBuffer
	cmd.Stdout = &output
	must(t, cmd.Start())
	eventually(t, "it listens", func() bool { return strings.HasPrefix(output.String(), "1|1|unix|"+dir) })
	must(t, stdin.Close())
	wantError(t, cmd.Wait(), "killed")
	wantEmpty(t, temp)
}

func TestCloseLeavesNothing(t *testing.T) {
	for _, signal := range []syscall.Signal{0, syscall.SIGSTOP} {
		temp := shortTempDir(t)
		fifo, allEnd := witness(t)
		t.Run(fmt.Sprint(signal), func(t *testing.T) {
			t.Setenv("TMPDIR", temp)
			r := load(t, plugins.Config{Command: []string{self(t), "parent", fifo}})
			must(t, syscall.Kill(r.pid(t), signal))
			must(t, r.Close())
			allEnd()
			wantEmpty(t, temp)
		})
	}
}

func TestCloseDoesNotWaitForAnEscapedChild(t *testing.T) {
	t.Parallel()
	fifo := filepath.Join(t.TempDir(), "fifo")
	must(t, syscall.Mkfifo(fifo, 0o600))
	must(t, load(t, plugins.Config{Command: []string{self(t), "escape", fifo}}).Close())
	write(t, fifo, "", 0o600) // only now does the child end
}

func TestProcessThatDiesIdleIsReplaced(t *testing.T) {
	r := load(t, plugins.Config{})
	pid := r.pid(t)
	must(t, syscall.Kill(pid, syscall.SIGKILL))
	eventually(t, "it is gone", func() bool { return syscall.Kill(pid, 0) != nil })
	r.compareStrategy(t, "a matrix", definite(5), "@rows", framework.Options{})
}

func write(t *testing.T, path, text string, mode os.FileMode) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), mode))
}

func TestScriptIsPinnedAcrossRestarts(t *testing.T) {
	dir := t.TempDir()
	script := fmt.Sprintf("echo \"in $PWD\"; '%s' serve\n", self(t))
	write(t, filepath.Join(dir, "wrap.sh"), script, 0o600)
	config := plugins.Config{Command: []string{"sh", "wrap.sh"}, Dir: dir}
	config.SHA256 = load(t, config).SHA256()
	r := load(t, config)
	wantText(t, r.output.String(), "[wrap.sh] in ", filepath.Base(dir))
	for range 2 { // the second needs a restart, and its check
		_, err := r.search(t.Context(), definite(5), "plugin.faulty:fault=exit", framework.Options{})
		wantError(t, err, "plugin wrap.sh: ", "exit status 3")
	}

	write(t, filepath.Join(dir, "wrap.sh"), script+"# edited\n", 0o600)
	_, err := r.search(t.Context(), definite(5), "plugin.rows", framework.Options{})
	wantError(t, err, "wrap.sh has changed since it was loaded")
	_, err = plugins.Load(t.Context(), config)
	wantError(t, err, "wrap.sh has SHA-256")
}

func TestRebuildBehindAWrapperIsNoticed(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "wrap.sh"), "exec ./real serve\n", 0o600)
	// A shell copies it: a file that this process had open could be busy in another test's fork.
	build := func(suffix string) {
		cmd := exec.Command("sh", "-c", `cp "$0" new && echo "$1" >>new && mv new real`, self(t), suffix)
		cmd.Dir = dir
		must(t, cmd.Run())
	}
	config := plugins.Config{Command: []string{"sh", "wrap.sh"}, Dir: dir}
	build("first")
	before := load(t, config)
	if load(t, config).revision(t, "nosy") != before.revision(t, "nosy") {
		t.Error("the same build has two revisions")
	}

	build("second")
	after := load(t, config)
	if after.revision(t, "nosy") == before.revision(t, "nosy") {
		t.Error("two builds have the same revision")
	}
	if got := after.revision(t, "rows"); got != "v7" {
		t.Errorf("the revision that the author declared has become %q", got)
	}
	_, err := before.search(t.Context(), definite(5), "plugin.faulty:fault=exit", framework.Options{})
	wantError(t, err, "exit status 3")
	_, err = before.search(t.Context(), definite(5), "plugin.rows", framework.Options{})
	wantError(t, err, "its code has changed since it was loaded")
}

func TestFileThatCannotBeRun(t *testing.T) {
	dir := t.TempDir()
	for text, want := range map[string]string{
		"1 2\n2 1\n":              "is it a program built for",
		"#!/no/such/program\n":    "check the interpreter named after #!",
		"#!/bin/sh\necho hi\n":    "(exit status 0) without the handshake",
		"#!/bin/sh\nkill -9 $$\n": "(signal: killed)",
	} {
		write(t, filepath.Join(dir, "thing"), text, 0o700)
		_, err := plugins.Load(t.Context(), plugins.Config{Command: []string{"thing"}, Dir: dir, Output: io.Discard})
		wantError(t, err, "plugin thing: ", want)
	}
}

func TestFind(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	write(t, in("build.sh"), "", 0o700)
	write(t, in("setup.py"), "", 0o700)
	write(t, in("nesalab-plugin-a.go"), "", 0o600)
	write(t, in("nesalab-plugin-a~"), "", 0o700)
	must(t, os.Mkdir(in("nesalab-plugin-folder"), 0o700))
	write(t, in("nesalab-plugin-folder/nesalab-plugin-deep"), "", 0o700)
	_, err := plugins.Find(dir)
	wantError(t, err, "has no plugins", "nesalab-plugin-*")

	write(t, in("nesalab-plugin-b.py"), "", 0o600)
	write(t, in("nesalab-plugin-a"), "", 0o700)
	for path, want := range map[string][]string{
		dir:            {in("nesalab-plugin-a"), in("nesalab-plugin-b.py")},
		in("build.sh"): {in("build.sh")},
		"unix:socket":  {"unix:socket"},
	} {
		if got, err := plugins.Find(path); !slices.Equal(got, want) || err != nil {
			t.Errorf("Find(%q) = %q, %v; want %q", path, got, err, want)
		}
	}
}
