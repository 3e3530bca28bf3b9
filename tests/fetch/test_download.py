import gzip
import hashlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from citenet.errors import CitenetError
from citenet.fetch import download, web
from citenet.fetch.download import Copy, download_hepth

PUBLISHED = download.ARCHIVES
FILES = {
    name: gzip.compress(name.encode() * 50, mtime=0)
    for name in ("abstracts-1.gz", "abstracts-2.gz", "citations-1.gz", "citations-2.gz")
}
FIRST = FILES["abstracts-1.gz"]


@pytest.fixture(autouse=True)
def cache(server, monkeypatch, tmp_path):
    """Point both sites of both archives at the loopback server."""

    def copies(what):
        return tuple(
            Copy(server.url, name, len(body), hashlib.sha256(body).hexdigest())
            for name, body in FILES.items()
            if name.startswith(what)
        )

    server.answer = lambda request: (200, FILES[Path(request.path).name], {})
    monkeypatch.setattr(download, "ARCHIVES", {what: copies(what) for what in PUBLISHED})
    monkeypatch.setenv("CITENET_HOME", str(tmp_path))
    monkeypatch.delenv("CITENET_MIRROR", raising=False)
    return tmp_path / "hepth"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != ".lock"}


def only(*names):
    return {name: FILES[name] for name in names}


def test_downloads_once(server, cache, citenet_command):
    result = citenet_command("download")
    assert result.stdout.strip() == str(cache)
    assert "Downloading abstracts-1.gz" in result.stderr
    assert download_hepth() == cache
    assert contents(cache) == only("abstracts-1.gz", "citations-1.gz")
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    "fault",
    [
        (200, FIRST[:20], {"Content-Length": len(FIRST)}),
        (200, FIRST[::-1], {}),
        (200, FIRST * 2, {}),
        (404, b"", {}),
        (503, b"", {}),
    ],
    ids=["cut off", "corrupt", "too long", "missing", "busy"],
)
def test_second_site_steps_in(server, cache, fault):
    server.faults[1] = fault
    download_hepth()
    assert contents(cache) == only("abstracts-2.gz", "citations-1.gz")


def test_passing_failures_are_tried_again(server, cache):
    server.faults = {1: (503, b"", {}), 2: (404, b"", {}), 3: (200, b"", {})}
    download_hepth()
    assert [request.path for request in server.requests[2:4]] == ["/abstracts-1.gz"] * 2
    assert contents(cache) == only("abstracts-1.gz", "citations-1.gz")


def test_archive_labelled_as_gzip_encoded_is_not_unpacked(server, cache):
    server.faults[1] = (200, FIRST, {"Content-Encoding": "gzip"})
    download_hepth()
    assert contents(cache) == only("abstracts-1.gz", "citations-1.gz")


def test_wrong_checksum_leaves_nothing_and_says_what_to_do(server, cache, citenet_command):
    server.answer = lambda request: (200, b"<html>Log in</html>", {})
    result = citenet_command("download")
    assert result.exit_code == 1
    for part in ("wrong checksum", "/abstracts-1.gz", "/citations-1.gz", "citenet run FOLDER"):
        assert part in result.stderr
    assert contents(cache) == {}


@pytest.mark.parametrize(("listen", "cause"), [(False, "no connection"), (True, "no answer in")])
def test_offline_and_silent_servers(held_socket, monkeypatch, listen, cause):
    held, url = held_socket
    if listen:
        held.listen(16)
    monkeypatch.setenv("CITENET_MIRROR", url)
    monkeypatch.setattr(web, "TIMEOUT", (1, 0.05))
    with pytest.raises(CitenetError, match=f"(?s){cause}.*in place of `hepth`"):
        download_hepth()


def test_own_mirror_replaces_the_sites(server, monkeypatch):
    monkeypatch.setenv("CITENET_MIRROR", f"{server.url}/mine/")
    download_hepth()
    assert [r.path for r in server.requests] == ["/mine/abstracts-1.gz", "/mine/citations-1.gz"]


def test_mirror_must_be_a_web_address(monkeypatch):
    monkeypatch.setenv("CITENET_MIRROR", "my folder")
    with pytest.raises(CitenetError, match="CITENET_MIRROR must be"):
        download_hepth()


def test_damaged_cache_and_leftovers_are_replaced(server, cache):
    download_hepth()
    (cache / "citations-1.gz").write_bytes(b"damaged")
    (cache / ".abc.part.gz").write_bytes(b"left by a kill")
    server.faults[3] = (404, b"", {})
    download_hepth()
    assert contents(cache) == only("abstracts-1.gz", "citations-2.gz")


def test_callers_at_the_same_time_share_one_download(server, cache):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: download_hepth(), range(4))) == {cache}
    assert len(server.requests) == 2


def test_script_downloads_into_the_cache(server, monkeypatch):
    monkeypatch.setenv("CITENET_MIRROR", server.url)
    server.answer = lambda request: (404, b"", {})
    script = Path(__file__).parents[2] / "data" / "download.py"
    result = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert result.returncode == 1
    assert "HTTP 404" in result.stderr
    assert "Traceback" not in result.stderr
    assert server.requests[0].path == "/cit-HepTh-abstracts.tar.gz"


def test_checksums_of_the_citations_are_those_of_the_real_files(real_data):
    for copy, folder in zip(PUBLISHED["citations"], ["hepth", "hepth-extra"], strict=True):
        body = (real_data / folder / copy.name).read_bytes()
        assert (len(body), hashlib.sha256(body).hexdigest()) == (copy.size, copy.sha256)
