package scaffold

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// The go command names a program after its module's last element. That must be
// ASCII, and neither a major version, a Windows device nor a folder in use.
var (
	goodElement     = regexp.MustCompile(`^[A-Za-z][\w-]*$`)
	reservedElement = regexp.MustCompile(`(?i)^(v\d+|con|prn|aux|nul|(com|lpt)\d|results|vendor)$`)
)

const moduleHead = `module example.com/%s

// nesalab is not published, so it comes from your clone.
require %[2]s v0.0.0

replace %[2]s => %[3]q

// The rest is from nesalab's go.mod. "go mod tidy" drops what you do not use.`

// addGo gives the plugin all of the checkout's requirements and checksums, so
// that it builds with what is already in the module cache.
func (d *draft) addGo() error {
	program := d.Name
	if !goodElement.MatchString(program) || reservedElement.MatchString(program) {
		program = "plugin"
	}
	d.Path = "./" + program
	d.then("go", "build")
	d.then("go", "test")

	mod, errMod := os.ReadFile(filepath.Join(d.checkout, "go.mod"))
	sum, errSum := os.ReadFile(filepath.Join(d.checkout, "go.sum"))
	mod = moduleLine.ReplaceAllLiteral(mod, fmt.Appendf(nil, moduleHead, program, modulePath, d.checkout))
	err := errors.Join(errMod, errSum,
		d.render("main.go", 0o666, "go/"+d.Kind+".go"),
		d.render("main_test.go", 0o666, "go/test.go"))
	d.files = append(d.files, file{"go.mod", mod, 0o666}, file{"go.sum", sum, 0o666})
	return err
}
