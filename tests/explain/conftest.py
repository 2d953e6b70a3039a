import threading

import pytest

from loenda.explain.server import Server


@pytest.fixture(scope="module")
def server():
    with Server(0, seconds=120) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running
        running.shutdown()
