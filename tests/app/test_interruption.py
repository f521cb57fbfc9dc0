import json
import os
import signal
import subprocess
import sys
import time

import pytest

from pesquisa.indexes import Document, Index

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")
COMMAND = "from pesquisa.app.cli import main; main()"


def members(group):
    """The living processes of a process group."""
    found = []
    for name in filter(str.isdecimal, os.listdir("/proc")):
        try:
            with open(f"/proc/{name}/stat") as file:
                state, _, own = file.read().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        found += [name] * (int(own) == group and state != "Z")
    return found


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_stopping_the_command_ends_its_workers_and_changes_nothing(tmp_path, random_texts, how):
    index = Index(tmp_path / "index", profile="light")
    index.add([Document("old", "sol")], lang="es")
    command = [sys.executable, "-c", COMMAND, "index", "-", "-i", index.path, "--workers", "2", "--memory", "1"]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        lines = (json.dumps({"id": name, "text": text}) + "\n" for name, text in random_texts(30_000).items())
        process.stdin.write("".join(lines).encode())  # and the input never ends
        process.stdin.flush()
        until(lambda: len(list(index.path.glob("*.seg"))) > 2)
        assert len(members(process.pid)) > 2
        process.send_signal(how)
        assert process.wait(60) != 0
        until(lambda: not members(process.pid))
        assert b"Traceback" not in process.stderr.read()
    index.check()
    assert [document.id for document in index] == ["old"]
    index.add([Document("new", "sol")], lang="es")
    assert len(list(index.path.glob("*.seg*"))) == 2
