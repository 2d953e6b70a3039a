import http.client
import re
import socket
import subprocess
import sys
from contextlib import closing

from loenda.cli.main import main


def test_it_prints_its_address_and_serves_the_page():
    command = [sys.executable, "-m", "loenda", "ui", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            port = re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1]
            with closing(http.client.HTTPConnection("127.0.0.1", int(port), timeout=60)) as client:
                client.request("GET", "/")
                assert b'<form id="editor">' in client.getresponse().read()
        finally:
            process.terminate()


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["ui", "--no-browser", "--port", str(port)]) == 2
    assert f"cannot listen on port {port}" in capsys.readouterr().err
