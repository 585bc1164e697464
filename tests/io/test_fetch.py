"""Downloads, from a server on this machine."""

import http.server
import io
import tarfile
import threading
from pathlib import Path

import pytest

from command import DATA, error_of, needs_orlib, uflab

INSTANCE = b"FILE: x\n1 2 0\n1 5 1 2\n"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        answers = self.server.answers.get(self.path.rsplit("/", 1)[1], [(404, b"", 0)])
        status, body, withheld = answers.pop(0) if len(answers) > 1 else answers[0]
        if status is None:
            self.server.closing.wait()
            return
        self.send_response(status)
        self.send_header("Content-Length", str(len(body) + withheld))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.answers, served.requests, served.closing = {}, [], threading.Event()
        served.url = f"http://127.0.0.1:{served.server_port}"
        monkeypatch.setenv("UFLAB_MIRROR", served.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=served.serve_forever, args=[0.01]).start()
        yield served
        served.closing.set()
        served.shutdown()


def archive(files, compression="gz"):
    """A value that is a str makes a link to it."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as tar:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, str):
                entry.type, entry.linkname = tarfile.SYMTYPE, content
                tar.addfile(entry)
            else:
                entry.size = len(content)
                tar.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def files_here():
    return sorted(str(path) for path in Path().rglob("*") if not path.is_dir())


def test_an_archive_becomes_a_suite_after_retries(server):
    body = archive({"k/1": INSTANCE, "k/1.opt": b"0 0 8", "k/README": b"hello"}, "bz2")
    server.answers["kmedian.tbz2"] = [(503, b"", 0), (200, body[:50], 99), (200, body, 0)]
    uflab("data", "fetch", "kmedian")
    assert files_here() == ["data/kmedian/k/1", "data/kmedian/k/1.opt"]
    assert "8  optimal" in uflab("data", "list", "kmedian").stdout


@pytest.mark.parametrize("answer, cause", [
    ((404, b"", 0), "404"),
    ((None, b"", 0), "curl: (28)"),
    ((200, archive({"a": INSTANCE})[:40], 99), "curl: (18)"),
    ((200, archive({"a": INSTANCE})[:40], 0), "not a whole archive"),
    ((200, b"\n<html>Sign in</html>", 0), "a web page"),
    ((200, archive({"a": INSTANCE, "../../../b": INSTANCE}), 0), "outside its folder"),
    ((200, archive({"a": INSTANCE, "b": ".."}), 0), "a link"),
    ((200, archive({"a": INSTANCE, "b": INSTANCE[:-2], "b.opt": b"0 0 8"}), 0), "too few numbers"),
    ((200, archive({"ga250a-1": INSTANCE}), 0), "fingerprint"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_download_leaves_nothing(server, answer, cause):
    server.answers["M.tgz"] = [answer]
    message = error_of("data", "fetch", "m", "--retries", 0, "--timeout", 1, status=1)
    assert cause in message and f"{server.url}/M.tgz" in message
    assert files_here() == []


def test_a_proxy_is_used(server):
    server.answers["M.tgz"] = [(200, archive({"a": INSTANCE}), 0)]
    uflab("data", "fetch", "m", env={"http_proxy": server.url, "no_proxy": "", "NO_PROXY": ""})
    assert server.requests == [f"{server.url}/M.tgz"]


@needs_orlib
def test_orlib_is_checked_by_its_numbers_and_fetched_once(server):
    for file in (DATA / "orlib").glob("*.txt"):
        body = file.read_bytes().replace(b"capacity", b"0").replace(b"\n", b"\r\n")
        server.answers[file.name] = [(200, body, 0)]
    server.answers["cap72.txt"].insert(0, server.answers["cap73.txt"][0])
    assert "fingerprint" in error_of("data", "fetch", "orlib", status=1)
    uflab("data", "fetch", "orlib")
    assert len(files_here()) == 15 and server.requests.count("/cap71.txt") == 1


def test_generate_and_convert_keep_the_numbers_and_replace_nothing():
    uflab("data", "generate", "m", "--sites", 6, "--customers", 4, "--seed", 9, "-o", "a.csv")
    uflab("data", "convert", "a.csv", "--to", "orlib", "-o", "b.txt")
    assert uflab("data", "convert", "b.txt", "--to", "csv").stdout == Path("a.csv").read_text()
    assert "exists" in error_of("data", "convert", "b.txt", "-o", "a.csv")
