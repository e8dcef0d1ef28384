package strategies

import (
	"context"
	"errors"

	"github.com/nesalab/nesalab/framework"
)

// A portfolio lets its members take turns, each passing over what the others
// have revealed. Barring the limit on cliques, it takes at most len(p) times
// the iterations of whichever member is best on the matrix.
type portfolio []framework.Strategy

func newPortfolio() portfolio {
	return portfolio{framework.Compose(Build2{}, Ordered{}), framework.Compose(Build1{}, S2Lde{})}
}

func (p portfolio) Next(ctx context.Context, v framework.View) (framework.Pair, error) {
	return nextHidden(ctx, p[v.Iterations()%len(p)], v)
}

func (p portfolio) Close() (err error) {
	for _, member := range p {
		err = errors.Join(err, framework.Close(member))
	}
	return err
}

// nextHidden advances a static strategy to an entry that v does not show yet.
func nextHidden(ctx context.Context, static framework.Strategy, v framework.View) (framework.Pair, error) {
	for {
		pair, err := static.Next(ctx, v)
		if err != nil || hidden(v, pair) {
			return pair, err
		}
	}
}
