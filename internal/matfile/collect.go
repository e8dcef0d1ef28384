package matfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nesalab/nesalab/internal/matfile/array"
	"github.com/nesalab/nesalab/internal/suggest"
)

const (
	longestList = 8     // of names or notices in a message
	mostHints   = 10000 // names kept for "did you mean"
	overhead    = 256   // bytes to account for each array, however small
)

// A collector is the [array.Sink] that makes a [File].
type collector struct {
	symmetrize bool
	pattern    pattern
	budget     array.Budget

	file    File
	uses    map[string]int // how often each name has been given out
	known   []string       // the names that could be picked
	skipped []string       // wanted, but not square matrices
	wanted  int            // arrays that the pattern matches
	last    array.Array    // the latest of them
}

func collect(data []byte, opts Options, budget array.Budget) (*File, error) {
	pattern, err := compile(opts.Select)
	if err != nil {
		return nil, err
	}
	c := &collector{symmetrize: opts.Symmetrize, pattern: pattern, budget: budget, uses: map[string]int{}}
	if err := list(data, c); err != nil {
		return nil, err
	}
	// A scalar among other variables is a function value or a count. Alone,
	// it can only be meant as a matrix.
	if stack, ok := c.last.Stack(); ok && stack.N == 1 && c.wanted == 1 {
		c.skipped = nil
		if err := c.load(c.last, stack); err != nil {
			return nil, err
		}
	}
	if len(c.file.Matrices) == 0 {
		return nil, c.nothingFound()
	}
	c.file.Notices = abridge(c.file.Notices)
	if len(c.skipped) > 0 {
		c.notice(nil, "skipped what is not a square matrix: "+strings.Join(abridge(c.skipped), ", "))
	}
	return &c.file, nil
}

func (c *collector) Budget() *array.Budget { return &c.budget }

func (c *collector) Enters(path array.Path) bool {
	c.remember(path)
	return c.pattern.enters(path)
}

func (c *collector) remember(path array.Path) {
	if len(path) > 0 && len(c.known) < mostHints {
		c.known = append(c.known, path.String())
	}
}

func (c *collector) Put(a array.Array) error {
	if err := c.budget.Spend(1, overhead+len(a.Path.String())); err != nil {
		return err
	}
	matches := c.pattern.matches(a.Path)
	if matches {
		c.wanted++
		c.last = a
	}
	if stack, ok := a.Stack(); ok && stack.N > 1 {
		if c.Enters(a.Path) {
			return c.load(a, stack)
		}
	} else if matches && (a.Other != "" || array.Count(a.Shape) > 0) {
		c.skipped = append(c.skipped, fmt.Sprintf("%s (%s)", a.Path, describe(a)))
	}
	return nil
}

// load adds the wanted pages of a stack to the file.
func (c *collector) load(a array.Array, stack array.Stack) error {
	if len(a.Shape) == 2 && !c.pattern.matches(a.Path) {
		return nil
	}
	if stack.N > array.MaxDim {
		return a.Path.Wrap(fmt.Errorf("dimension %d is too large: the limit is %d", stack.N, array.MaxDim))
	}
	data, err := a.Load()
	if err == nil {
		err = c.budget.Spend(stack.Pages, overhead+len(a.Path.String()))
	}
	if err != nil {
		return c.blame(a.Path, err)
	}
	for _, notice := range data.Notices {
		c.notice(a.Path, notice)
	}
	for page := range stack.Pages {
		path := stack.Path(page)
		if c.remember(path); !c.pattern.matches(path) {
			continue
		}
		s := symmetrizer{n: stack.N, data: data, force: c.symmetrize, budget: &c.budget}
		m, err := s.matrix(stack, page)
		if err != nil {
			return c.blame(path, err)
		}
		for _, notice := range s.notices {
			c.notice(path, notice)
		}
		c.file.Matrices = append(c.file.Matrices, Named{c.unique(path), m})
	}
	return nil
}

// blame names the array that failed, which may be one the user never meant.
func (c *collector) blame(path array.Path, err error) error {
	if len(path) > 0 && c.pattern.text == "" {
		err = fmt.Errorf("%w (FILE#NAME picks another matrix)", err)
	}
	return path.Wrap(err)
}

// unique tells apart the variables of one name that appending to a file leaves.
func (c *collector) unique(path array.Path) string {
	base := path.String()
	name := base
	for c.uses[name] > 0 {
		c.uses[base]++
		name = fmt.Sprintf("%s~%d", base, c.uses[base])
	}
	if c.uses[name]++; name != base {
		c.notice(path, "the name is used again, so this one is called "+name)
	}
	return name
}

func (c *collector) notice(path array.Path, text string) {
	if len(path) > 0 {
		text = path.String() + ": " + text
	}
	c.file.Notices = append(c.file.Notices, text)
}

func (c *collector) nothingFound() error {
	switch name := c.pattern.text; {
	case c.wanted == 1:
		return c.last.Path.Wrap(notAMatrix(c.last))
	case len(c.skipped) > 0:
		return errors.New("no square matrix among " + strings.Join(abridge(c.skipped), ", "))
	case name == "" || c.wanted > 0:
		return errors.New("no square matrix: the contents are empty")
	case len(c.known) == 0:
		return fmt.Errorf("no matrix is named %q: the file has no named matrices", name)
	default:
		hint := suggest.Hint(name, c.known)
		if hint == "" {
			hint = "; the names are " + strings.Join(abridge(slices.Compact(c.known)), ", ")
		}
		return fmt.Errorf("no matrix is named %q%s", name, hint)
	}
}

func notAMatrix(a array.Array) error {
	switch {
	case a.Other != "" || len(a.Shape) < 2 || array.Count(a.Shape) == 0:
		return fmt.Errorf("not a matrix of numbers, but %s", describe(a))
	case len(a.Shape) == 2:
		return fmt.Errorf("not square: %s", describe(a))
	}
	return fmt.Errorf("not a stack of square matrices: %s", describe(a))
}

func describe(a array.Array) string {
	switch {
	case a.Other != "":
		return a.Other
	case array.Count(a.Shape) == 0:
		return "empty"
	case array.Count(a.Shape) == 1:
		return "a scalar"
	case len(a.Shape) == 1:
		return fmt.Sprintf("a vector of %d", a.Shape[0])
	}
	return array.Dimensions(a.Shape)
}

func abridge(items []string) []string {
	if len(items) <= longestList {
		return items
	}
	return append(items[:longestList:longestList], fmt.Sprintf("and %d more", len(items)-longestList))
}
