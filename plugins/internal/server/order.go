package server

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/internal/pb"
	"github.com/nesalab/nesalab/plugins/internal/wire"
)

// batchTime is how long a slow order works before it sends what it has.
const batchTime = 20 * time.Millisecond

// An order is pulled a batch at a time: a coroutine switch for each entry would
// cost more than the host's whole search.
type order struct {
	component framework.Order
	next      func() (*pb.Pairs, bool)
	stop      func()

	limit int         // of the batch in hand
	late  atomic.Bool // it has taken batchTime
}

func (o *order) handle(ctx context.Context, call *pb.HostMessage) (*pb.PluginMessage, error) {
	request := call.GetPairs()
	if start := request.GetStart(); start != nil {
		o.drop()
		o.next, o.stop = iter.Pull(o.batches(ctx, wire.Convert[int](start.GetValues())))
	}
	if request == nil || o.next == nil {
		return nil, errUnknownCall
	}
	o.limit = int(request.GetLimit())
	o.late.Store(false)
	defer time.AfterFunc(batchTime, func() { o.late.Store(true) }).Stop()
	batch, ok := o.next()
	if !ok {
		batch = &pb.Pairs{Done: true}
	}
	return &pb.PluginMessage{Body: &pb.PluginMessage_Pairs{Pairs: batch}}, nil
}

func (o *order) batches(ctx context.Context, perm []int) iter.Seq[*pb.Pairs] {
	return func(yield func(*pb.Pairs) bool) {
		indices := make([]int32, 0, 2*o.limit)
		wanted := true
		err := func() (err error) {
			defer catch(&err)
			for pair, err := range o.component.Pairs(ctx, perm) {
				if err != nil {
					return err
				}
				indices = append(indices, saturate(pair.I), saturate(pair.J))
				if len(indices) >= 2*o.limit || o.late.Load() {
					if wanted = yield(&pb.Pairs{Indices: indices}); !wanted {
						break
					}
					indices = slices.Grow(indices[:0], 2*o.limit) // the batch has been sent
				}
			}
			return nil
		}()
		last := &pb.Pairs{Indices: indices, Done: true}
		if err != nil {
			last.Error = wire.EncodeError(err)
		}
		if wanted {
			yield(last)
		}
	}
}

// saturate keeps a wild index from wrapping round to a valid one.
func saturate(i int) int32 { return int32(max(math.MinInt32, min(i, math.MaxInt32))) }

func (o *order) drop() {
	if o.stop != nil {
		o.stop()
	}
}

func (o *order) close() error {
	o.drop()
	return framework.Close(o.component)
}
