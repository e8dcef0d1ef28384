package server

import (
	"context"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/internal/pb"
	"github.com/nesalab/nesalab/plugins/internal/wire"
)

type permutation struct {
	component framework.Permutation
	view      view
}

func (p *permutation) handle(ctx context.Context, call *pb.HostMessage) (*pb.PluginMessage, error) {
	if call.GetPermute() == nil {
		return nil, errUnknownCall
	}
	p.view.apply(call.GetPermute())
	perm, err := p.component.Permute(ctx, &p.view)
	indices := &pb.Indices{Values: wire.Convert[int64](perm)}
	return &pb.PluginMessage{Body: &pb.PluginMessage_Permutation{Permutation: indices}}, err
}

func (p *permutation) close() error { return framework.Close(p.component) }

type strategy struct {
	component framework.Strategy
	view      view
}

func (s *strategy) handle(ctx context.Context, call *pb.HostMessage) (*pb.PluginMessage, error) {
	if call.GetNext() == nil {
		return nil, errUnknownCall
	}
	s.view.apply(call.GetNext())
	pair, err := s.component.Next(ctx, &s.view)
	return &pb.PluginMessage{Body: &pb.PluginMessage_Pair{Pair: &pb.Pair{I: int64(pair.I), J: int64(pair.J)}}}, err
}

func (s *strategy) close() error { return framework.Close(s.component) }
