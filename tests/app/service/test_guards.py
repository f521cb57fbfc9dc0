import socket

import pytest

from pesquisa.app import create_app
from pesquisa.app.service import guards, limits
from pesquisa.indexes import Index
from pesquisa.linguistics import PesquisaError

TOKEN = "a-token-for-the-tests"
NEW = {"documents": [{"id": "new", "text": "sol"}]}
JSON = {"Content-Type": "application/json"}


def refusal(response):
    assert set(response.json()) == {"code", "problem", "remedy", "place"}
    return response.status_code, response.json()["code"]


def test_writing_is_off_unless_enabled(client):
    assert refusal(client.post("/api/documents", json=NEW)) == (403, "read-only")
    assert refusal(client.delete("/api/documents/es-rio")) == (403, "read-only")


def test_beyond_loopback_writing_needs_a_token(serve, copy, cli, monkeypatch):
    with pytest.raises(PesquisaError, match="needs a token"):
        create_app(copy, write=True, hosts=["search.test"])
    with pytest.raises(PesquisaError, match="16 or more"):
        create_app(copy, write=True, token="")
    monkeypatch.delenv("PESQUISA_TOKEN", raising=False)
    monkeypatch.setattr("pesquisa.app.service.server.listen", lambda *_: pytest.fail("it must refuse first"))
    assert "needs a token" in cli("serve", "-i", copy, "--write", "--host", "search.test").err
    exposed = serve(copy, "http://search.test", write=True)
    assert refusal(exposed.post("/api/documents", json=NEW, headers={"Host": "localhost"})) == (403, "read-only")

    client = serve(copy, "http://search.test", write=True, token=TOKEN, hosts=["Search.test"])
    for given in "", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer ñ":
        headers = {"Authorization": given.encode()}
        assert refusal(client.post("/api/documents", json=NEW, headers=headers)) == (401, "bad-token")
        assert refusal(client.delete("/api/documents/es-rio", headers=headers)) == (401, "bad-token")
    assert client.get("/api/health").json()["documents"] == 22
    assert client.post("/api/documents", json=NEW, headers={"Authorization": f"Bearer {TOKEN}"}).json()["added"] == 1


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Origin": "http://other.test"}, (403, "other-site")),
        ({"Origin": "http://localhost:3000"}, (403, "other-site")),
        ({"Origin": "null"}, (403, "other-site")),
        ({"Sec-Fetch-Site": "same-site"}, (403, "other-site")),
        ({"Host": "other.test", "Origin": "http://other.test"}, (421, "unknown-host")),
        ({"Host": "127.0.0.1.other.test"}, (421, "unknown-host")),
        ({"Content-Type": "text/plain"}, (415, "not-json")),
    ],
)
def test_another_site_cannot_write(serve, copy, headers, expected):
    client = serve(copy, write=True)
    assert refusal(client.post("/api/documents", json=NEW, headers=headers)) == expected
    assert Index(copy).get("new") is None
    own = {"Host": "[::1]:8000", "Origin": "http://[::1]:8000"}
    assert client.delete("/api/documents/es-rio", headers=own).status_code == 200


def test_no_request_can_name_a_file(client, tmp_path):
    (file := tmp_path / "en.rules").write_text("private words")
    for path in file, tmp_path / "absent", f"../{tmp_path.name}/en.rules":
        for rules in f'include "{path}"', f'list x\n  from "{path}"', f'  include "{path}"':
            found = client.post("/api/extract", json={"text": "", "lang": "en", "rules": rules}).json()
            assert found["problem"] == "rules sent to the service cannot name a file"
    assert refusal(client.post("/api/extract", json={"text": "", "pack": str(tmp_path)})) == (400, "unknown-pack")
    assert refusal(client.get("/api/search", params={"ranking": str(file)})) == (422, "bad-request")
    assert refusal(client.get("/web/%2E%2E/cli.py")) == (404, "no-route")


def test_errors_do_not_tell_where_the_index_is(serve, copy):
    client = serve(copy)
    missing = client.get("/api/search?like=nothing")
    (copy / "manifest.json").write_text("{}")
    damaged = client.get("/api/health")
    assert [refusal(missing), refusal(damaged)] == [(404, "no-document"), (503, "damaged-file")]
    assert str(copy) not in missing.text + damaged.text


def test_limits_are_refused_clearly(client, serve, copy, monkeypatch):
    assert refusal(client.get(f"/api/search?k={limits.MOST_HITS + 1}")) == (422, "bad-request")
    assert refusal(client.get("/api/search?" + "facet=year&" * (limits.MOST_REPEATS + 1))) == (413, "too-large")
    assert refusal(client.get("/api/search", params={"q": "(" * 500, "syntax": True})) == (400, "bad-query")
    assert refusal(client.post("/api/analyze", json={"text": "a" * (limits.LONGEST_TEXT + 1)})) == (413, "too-large")
    deep = '{"documents": [{"id": "1", "text": "", "fields": {"a": ' + "[" * 500 + "]" * 500 + "}}]}"
    assert "nest over" in serve(copy, write=True).post("/api/documents", content=deep, headers=JSON).json()["problem"]
    monkeypatch.setattr(guards.GuardedRoute, "largest", 100)
    for body in b" " * 101, iter([b" " * 60] * 2):  # with its length declared, and without
        assert refusal(client.post("/api/analyze", content=body, headers=JSON)) == (413, "too-large")


@pytest.mark.parametrize("body", [b"", b"{", b'{"text": "\\ud800"}', b'{"text": "\xff"}', b"[" * 5000, b'{"text":NaN}'])
def test_broken_json_is_refused(client, body):
    assert refusal(client.post("/api/analyze", content=body, headers=JSON)) == (422, "bad-request")


def test_the_command_explains_why_it_cannot_start(cli, sample, tmp_path):
    assert "no-index" in cli("serve", "-i", tmp_path / "absent").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = cli("serve", "-i", sample, "--port", taken.getsockname()[1])
    assert refused.status == 2 and "cannot listen on 127.0.0.1" in refused.err


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("statement", ['include "{}"', 'grammar g -> t = "{}"', '"grammar" g -> t = "{}"'])
def test_no_line_end_hides_a_statement_that_names_a_file(client, tmp_path, end, statement):
    (tmp_path / "own.cfg").write_text("S -> slot:'a'")
    rules = end.join(["template t", "    slot", statement.format(tmp_path / "own.cfg")])
    answer = client.post("/api/extract", json={"text": "a", "lang": "es", "rules": rules})
    assert answer.status_code < 500 and "rules sent to the service cannot name" in answer.text
