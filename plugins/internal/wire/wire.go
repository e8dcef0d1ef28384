// Package wire has what the host and a Go plugin share: the handshake, the
// settings of the connection, and the protocol's form of the framework's types.
package wire

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/nesalab/nesalab/plugins/internal/pb"
)

// ModeVariable is the environment variable that tells a plugin what is wanted.
const ModeVariable = "NESALAB_SERVE"

// The values of ModeVariable.
const (
	ModePlugin = "plugin"
	ModeDebug  = "debug"
)

// Version is the protocol's.
const Version = 1

// Handshake is what go-plugin checks on both sides.
var Handshake = plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: ModeVariable, MagicCookieValue: ModePlugin}

// Window is the flow-control window, in bytes. A fixed one lets a batch travel
// ahead of its reader, and spares each round trip gRPC's bandwidth probe.
const Window = 4 << 20

// Plugins returns go-plugin's table for a server. The host passes nil.
func Plugins(server pb.PluginServiceServer) plugin.PluginSet {
	return plugin.PluginSet{"nesalab": &service{server: server}}
}

type service struct {
	plugin.NetRPCUnsupportedPlugin
	server pb.PluginServiceServer
}

func (s *service) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	pb.RegisterPluginServiceServer(server, s.server)
	return nil
}

func (*service) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pb.NewPluginServiceClient(conn), nil
}

// SocketRoot returns the folder in which to make a socket's private folder.
// That is the temporary folder, unless its name would take the socket's past
// 104 bytes, or break the handshake.
func SocketRoot() string {
	const longest = 104 - len("/plugin-dir4294967295/") - 21
	dir, err := filepath.Abs(os.TempDir())
	if os.PathSeparator == '/' && (err != nil || len(dir) > longest || strings.ContainsAny(dir, "|\n")) {
		return "/tmp"
	}
	return dir
}

// text makes a string fit for protobuf, which refuses all but UTF-8.
func text(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }
