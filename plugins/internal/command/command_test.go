//go:build unix

package command_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nesalab/nesalab/plugins/internal/command"
)

// folder returns a study's folder, whose bin is all of PATH. Nothing in it is run.
func folder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "bin"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"bin/python3", "bin/python3.9", "bin/env", "bin/solver", "built", "python3", "bare.py"} {
		write(t, dir, name, name, 0o700)
	}
	write(t, dir, "own.py", "#!/opt/python\n", 0o700)
	write(t, dir, "plain.py", "#!/opt/python\n", 0o600)
	write(t, dir, "data.txt", "1", 0o600)
	t.Setenv("PATH", filepath.Join(dir, "bin"))
	t.Setenv(command.PythonVariable, "")
	return dir
}

func write(t *testing.T, dir, name, text string, mode os.FileMode) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), mode); err != nil {
		t.Fatal(err)
	}
}

func identify(t *testing.T, words, dir string) (command.Command, command.Identity) {
	t.Helper()
	c, err := command.Resolve(strings.Fields(words), dir)
	if err != nil {
		t.Fatal(err)
	}
	id, err := c.Identify()
	if err != nil {
		t.Fatal(err)
	}
	return c, id
}

func TestResolve(t *testing.T) {
	dir := folder(t)
	for words, want := range map[string]struct{ args, name string }{
		"built":                      {"@built", "built"},
		"built data.txt":             {"@built data.txt", "built"},
		"solver data.txt":            {"@bin/solver data.txt", "solver"},
		"own.py":                     {"@own.py", "own.py"},
		"bare.py":                    {"@bin/python3 @bare.py", "bare.py"},
		"plain.py data.txt":          {"@bin/python3 @plain.py data.txt", "plain.py"},
		"python3 -u plain.py":        {"@bin/python3 -u plain.py", "plain.py"}, // not the folder's python3
		"env bin/python3.9 plain.py": {"@bin/env bin/python3.9 plain.py", "plain.py"},
		"python3 -m mine data.txt":   {"@bin/python3 -m mine data.txt", "python3 -m mine"},
	} {
		c, _ := identify(t, words, dir)
		if args := strings.ReplaceAll(strings.Join(c.Args, " "), dir+"/", "@"); args != want.args || c.Name() != want.name {
			t.Errorf("%s: runs %q, named %q; want %+v", words, args, c.Name(), want)
		}
	}

	t.Setenv(command.PythonVariable, "python3.9")
	if c, _ := identify(t, "plain.py", dir); filepath.Base(c.Args[0]) != "python3.9" {
		t.Errorf("runs %q in spite of %s", c.Args, command.PythonVariable)
	}
}

func TestResolveRefuses(t *testing.T) {
	dir := folder(t)
	t.Setenv(command.PythonVariable, "python9")
	for words, want := range map[string]string{
		"":          "the command is empty",
		"solver":    "does not exist", // a mistyped file must not run something from PATH
		"nothing x": `no program "nothing" is on PATH`,
		"bin":       "is a folder",
		os.DevNull:  "is not a regular file",
		"data.txt":  "is not executable",
		"plain.py":  "cannot find python9",
	} {
		if _, err := command.Resolve(strings.Fields(words), dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", words, err, want)
		}
	}
}

func TestRevisionFollowsContentsAndNotPlaces(t *testing.T) {
	revision := func(dir, declared string) string {
		_, id := identify(t, "plain.py --table=data.txt", dir)
		return id.Revision(declared, "")
	}
	for edited, changesDeclared := range map[string]bool{"plain.py": false, "bin/python3": false, "data.txt": true} {
		first := folder(t)
		hashed, declared := revision(first, ""), revision(first, "v1")
		dir := folder(t)
		if revision(dir, "") != hashed {
			t.Error("moving the folder changed the revision")
		}
		write(t, dir, edited, "edited", 0o600)
		if revision(dir, "") == hashed {
			t.Errorf("editing %s kept the revision", edited)
		}
		if changed := revision(dir, "v1") != declared; changed != changesDeclared {
			t.Errorf("editing %s: a declared revision changed = %t", edited, changed)
		}
	}
}

func TestPinThatCannotHold(t *testing.T) {
	dir := folder(t)
	for _, c := range []struct{ words, pin, want string }{
		{"built", "abc", "is not a SHA-256"},
		{"python3 -m mine data.txt", strings.Repeat("0", 64), "names no script to pin"},
	} {
		cmd, id := identify(t, c.words, dir)
		if err := cmd.CheckPin(id, c.pin); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.words, err, c.want)
		}
	}
}
