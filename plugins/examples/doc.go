// Package examples has short plugins to read and to copy from, each in a folder
// of its own. docs/plugins.md lists them, and this package's tests run them.
package examples
