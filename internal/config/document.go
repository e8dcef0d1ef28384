package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"go.yaml.in/yaml/v3"

	"github.com/nesalab/nesalab/internal/textenc"
)

// Limits on a configuration.
const (
	MaxSize  = 16 << 20  // bytes
	maxNodes = 2_000_000 // values, with aliases written out
	maxDepth = 64
)

// parse reads YAML, JSON or TOML into a plain tree. Viper's own readers would
// lose the places, the case of keys, large seeds and duplicates.
func parse(name string, data []byte) (*yaml.Node, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("%s: a configuration is limited to %d MiB", name, MaxSize>>20)
	}
	text, err := textenc.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	read := parseYAML
	if strings.EqualFold(filepath.Ext(name), ".toml") {
		read = parseTOML
	}
	root, err := read(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return flatten(name, root)
}

func parseYAML(text []byte) (*yaml.Node, error) {
	var root *yaml.Node
	for dec := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var doc yaml.Node
		switch err := dec.Decode(&doc); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, errors.New("it is empty")
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, errors.New(plainer.Replace(err.Error()))
		case doc.Content[0].Tag == "!!null":
		case root != nil:
			return nil, fmt.Errorf("line %d: a second YAML document begins; put all experiments in one", doc.Line)
		default:
			root = doc.Content[0]
		}
	}
}

// plainer rewords the YAML parser's errors for the usual mistakes.
var plainer = strings.NewReplacer(
	"yaml: ", "",
	"did not find expected alphabetic or numeric character", "text that starts with * or &, such as a glob, needs quotes",
	"found character that cannot start any token", "found a tab in the indentation, or a character such as @ that needs quotes",
)

func parseTOML(text []byte) (*yaml.Node, error) {
	var data map[string]any
	if err := toml.Unmarshal(text, &data); err != nil {
		if at, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := at.Position()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		return nil, err
	}
	return nodeOf(data), nil
}

func nodeOf(data any) *yaml.Node {
	switch data := data.(type) {
	case map[string]any:
		n := &yaml.Node{Kind: yaml.MappingNode}
		for _, key := range slices.Sorted(maps.Keys(data)) {
			n.Content = append(n.Content, nodeOf(key), nodeOf(data[key]))
		}
		return n
	case []any:
		n := &yaml.Node{Kind: yaml.SequenceNode}
		for _, item := range data {
			n.Content = append(n.Content, nodeOf(item))
		}
		return n
	case string:
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: data}
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(data)}
}

// flatten copies a tree with its aliases and merges written out, and without
// comments. It refuses a key that comes twice.
func flatten(name string, root *yaml.Node) (*yaml.Node, error) {
	f := flattener{reader: reader{file: name}}
	root = f.copy(root, 0)
	return root, f.err
}

type flattener struct {
	reader
	nodes int
}

func (f *flattener) fail(at *yaml.Node, format string, args ...any) {
	value{reader: &f.reader, node: at}.fail(format, args...)
}

func (f *flattener) copy(n *yaml.Node, depth int) *yaml.Node {
	if f.nodes++; f.nodes > maxNodes || depth > maxDepth {
		f.fail(n, "a configuration is limited to %d values, nested %d deep, with aliases written out", maxNodes, maxDepth)
	}
	if f.err != nil {
		return &yaml.Node{}
	}
	if n.Kind == yaml.AliasNode {
		return f.copy(n.Alias, depth+1)
	}
	c := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value, Line: n.Line, Column: n.Column}
	for _, child := range n.Content {
		c.Content = append(c.Content, f.copy(child, depth+1))
	}
	if c.Kind == yaml.MappingNode {
		c.Content = f.merge(c.Content)
	}
	return c
}

// merge resolves "<<" keys among a mapping's keys and values.
func (f *flattener) merge(content []*yaml.Node) (merged []*yaml.Node) {
	var inherited []*yaml.Node
	seen := map[string]*yaml.Node{}
	for pair := range slices.Chunk(content, 2) {
		key, item := pair[0], pair[1]
		switch first := seen[key.Value]; {
		case key.Kind != yaml.ScalarNode:
			f.fail(key, "a key must be a single word")
		case first != nil:
			f.fail(key, "the key %q is already given on line %d", key.Value, first.Line)
		case key.Tag != "!!merge":
			merged, seen[key.Value] = append(merged, key, item), key
		default:
			for _, parent := range (value{reader: &f.reader, node: item}).list() {
				if parent.keys() != nil {
					inherited = append(inherited, parent.node.Content...)
				}
			}
		}
	}
	for pair := range slices.Chunk(inherited, 2) {
		if key := pair[0]; seen[key.Value] == nil {
			merged, seen[key.Value] = append(merged, pair...), key
		}
	}
	return merged
}
