"""The gRPC services."""
# mypy: disable-error-code="import"

from __future__ import annotations

import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc

from . import _wire
from ._component import Component
from ._digest import code_digest
from ._session import Session, describe

_HEALTH_SERVING = b"\x08\x01"  # HealthCheckResponse{status: SERVING}


def new_server(components: Sequence[Component], shut_down: Callable[[], None]) -> Any:
    offer = describe(components)
    offer.code_digest = code_digest()
    description = offer.SerializeToString()

    def run(incoming: Iterator[Any], context: Any) -> Iterator[Any]:
        # A callback is sent from deep inside the component, where nothing can be yielded. So
        # the session has a thread of its own, which does not keep the process from exiting.
        outgoing: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def work() -> None:
            try:
                Session(components, incoming, outgoing.put).run()
            finally:
                outgoing.put(None)

        context.add_callback(lambda: outgoing.put(None))
        threading.Thread(target=work, daemon=True).start()
        while (message := outgoing.get()) is not None:
            yield message

    def shutdown(request: bytes, context: Any) -> bytes:
        shut_down()
        return b""

    unary = grpc.unary_unary_rpc_method_handler
    services = {
        f"{_wire.PACKAGE}.PluginService": {
            "Describe": unary(lambda request, context: description),
            "Run": grpc.stream_stream_rpc_method_handler(
                run, _wire.HostMessage.FromString, _wire.PluginMessage.SerializeToString),
        },
        "plugin.GRPCController": {"Shutdown": unary(shutdown)},
        "grpc.health.v1.Health": {"Check": unary(lambda request, context: _HEALTH_SERVING)},
    }
    return grpc.server(
        # An open stream holds a thread even when idle. Threads are made on demand.
        ThreadPoolExecutor(max_workers=2**16),
        handlers=[grpc.method_handlers_generic_handler(*item) for item in services.items()],
        options=[("grpc.max_receive_message_length", -1), ("grpc.max_send_message_length", -1)],
    )
