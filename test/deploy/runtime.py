"""Lambda's Python runtime for one event, for CDK's notification helper. Usage: runtime.py HANDLER < EVENT"""
import importlib
import json
import os
import sys
from types import SimpleNamespace
from urllib.parse import urlparse

moto = urlparse(os.environ["AWS_ENDPOINT_URL"])


def keep_to_moto(event, args):
    if event == "socket.getaddrinfo" and args[:2] != (moto.hostname, moto.port):
        raise PermissionError(f"the rehearsal may connect only to moto, not to {args[0]}:{args[1]}")


sys.addaudithook(keep_to_moto)
sys.path.insert(0, os.getcwd())
module, name = sys.argv[1].split(".")
getattr(importlib.import_module(module), name)(json.load(sys.stdin), SimpleNamespace(log_stream_name="rehearsal"))
