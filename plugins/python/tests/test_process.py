"""The life of a real plugin process."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest

import grpc

from nesalab import _wire

PLUGIN = """
import atexit, re, sys
import nesalab

def f(x):
    "Reads stdin, or holds the interpreter's lock for good."
    if x[0]:
        print("busy")
        re.match("(a*)*b", "a" * 99)
    return len(x) + len(sys.stdin.read())

atexit.register(print, "atexit ran")
nesalab.serve(nesalab.objective(f, dim=1))
"""


@unittest.skipIf(sys.platform == "win32", "needs process groups")
class Process(unittest.TestCase):
    def start(self, mode, *flags, stdin=subprocess.PIPE):
        self.folder = tempfile.mkdtemp(prefix="a %41?#")
        self.addCleanup(shutil.rmtree, self.folder, ignore_errors=True)
        self.plugin = subprocess.Popen(
            [sys.executable, "-u", *flags, "-c", PLUGIN], text=True, start_new_session=True,
            stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            env={**os.environ, "NESALAB_SERVE": mode, "PLUGIN_UNIX_SOCKET_DIR": self.folder})
        self.addCleanup(self.plugin.__exit__, None, None, None)
        self.addCleanup(self.plugin.kill)

    def connect(self, mode="plugin", **options):
        self.start(mode, **options)
        line = self.plugin.stdout.readline().strip()
        self.assertRegex(line, r"^1\|1\|unix\|.*\|grpc$" if mode == "plugin" else "^unix:")
        self.socket = line.split("|")[3] if mode == "plugin" else line.removeprefix("unix:")
        self.assertTrue(os.path.exists(self.socket), line)
        link = os.path.join(tempfile.mkdtemp(), "s")  # a name that needs no escaping
        os.symlink(self.socket, link)
        self.addCleanup(shutil.rmtree, os.path.dirname(link))
        self.channel = grpc.insecure_channel(
            "unix:" + link, options=[("grpc.max_send_message_length", -1)])
        self.addCleanup(self.channel.close)

    def evaluate(self, x):
        run = self.channel.stream_stream(f"/{_wire.PACKAGE}.PluginService/Run",
                                         _wire.HostMessage.SerializeToString,
                                         _wire.PluginMessage.FromString)
        return run(iter([_wire.HostMessage(open={"kind": "KIND_OBJECTIVE", "name": "f"}),
                         _wire.HostMessage(eval={"values": x})]), timeout=60)

    def shut_down(self):
        self.channel.unary_unary("/plugin.GRPCController/Shutdown")(b"", timeout=60)
        self.assertEqual(self.plugin.wait(60), 0)

    def test_large_message_and_empty_stdin(self):
        self.connect()
        self.assertEqual(list(self.evaluate([0] * 10**6))[1].number, 10**6)
        self.shut_down()

    def test_ctrl_c_is_left_to_the_host_and_shutdown_is_orderly(self):
        self.connect()
        self.plugin.send_signal(signal.SIGINT)
        self.assertEqual(list(self.evaluate([0]))[1].number, 1)
        self.shut_down()
        self.assertEqual(self.plugin.communicate(timeout=60), ("atexit ran\n", ""))

    def test_busy_plugin_ends_with_its_host(self):
        self.connect()
        call = self.evaluate([1])
        self.assertEqual(self.plugin.stdout.readline(), "busy\n")
        self.plugin.stdin.close()
        self.assertEqual(self.plugin.wait(60), -signal.SIGKILL)
        self.assertFalse(os.path.exists(self.folder))
        call.cancel()

    def test_debugging_ends_quietly(self):
        # The plugin inherits this, as a background job does.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
        for stop in (signal.SIGINT, signal.SIGTERM):
            self.connect("debug", stdin=subprocess.DEVNULL)
            self.assertEqual(list(self.evaluate([0]))[1].number, 1)
            self.plugin.send_signal(stop)
            self.assertEqual(self.plugin.communicate(timeout=60), ("atexit ran\n", ""))
            self.assertFalse(os.path.exists(os.path.dirname(self.socket)))

    def test_run_by_hand(self):
        self.start("")
        self.assertIn("objective f: Reads stdin", self.plugin.communicate(timeout=60)[1])
        self.assertEqual(self.plugin.returncode, 1)

    def test_missing_grpc_is_explained(self):
        self.start("plugin", "-S")
        self.assertEqual(self.plugin.wait(60), 1)
        self.assertIn("install grpcio and protobuf", self.plugin.stderr.read())
