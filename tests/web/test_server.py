import http.client
import shlex
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from catalogue import SOURCE
from support import EXAMPLES

from weibullkit.web._forms import EXAMPLES as OFFERED
from weibullkit.web._forms import FORMS

pytestmark = pytest.mark.xdist_group("web")
FANS = (EXAMPLES / "generator-fans.csv").read_bytes()


@pytest.fixture
def client(server):
    with httpx.Client(base_url=server[0], timeout=60, trust_env=False) as made:
        yield made


@pytest.mark.parametrize("task", FORMS)
def test_the_command_shown_gives_the_same_json(client, run, monkeypatch, task):
    options = {field.name: field.start for field in FORMS[task].fields if field.start} | {"name": "generator-fans.csv"}
    options |= {"horizon": "900", "confidence": "80", "at": "100; 2,5", "life_at": "95%", "read_status": "status"}
    command = client.post(f"/api/{task}", params=options, content=FANS).json()["command"]
    monkeypatch.chdir(EXAMPLES)
    assert (
        client.post(f"/api/{task}", params=options | {"format": "json"}, content=FANS).json()
        == run(*shlex.split(command)[1:], "--json").json
    )


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "127.0.0.1.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    assert client.post("/api/analyze", content=FANS, headers=headers).status_code == 403


def test_no_named_path_is_read_and_no_upload_is_kept(client, server, tmp_path):
    (secret := tmp_path / "secret.csv").write_text("time\n7771\n7772\n7773")
    named = dict.fromkeys(("name", "file", "read_suspensions", "suspensions", "plot", "report"), str(secret))
    for body in (b"", str(secret).encode()):
        assert client.post("/api/analyze", params=named, content=body).status_code == 400
    assert client.post("/api/analyze", params=named | {"format": "json"}, content=FANS).json()["data"]["units"] == 70
    assert client.get("/static/%2e%2e/_app.py").status_code == 404
    assert list(server[1].iterdir()) == []


def test_a_body_past_the_limit_is_refused(client):
    connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port)
    connection.request("POST", "/api/analyze", headers={"Content-Length": "50000001"})
    assert connection.getresponse().status == 413
    connection.close()
    assert client.post("/api/analyze", content=(b"1\n" * 500_000 for _ in range(51))).status_code == 413


def test_errors_name_their_field(client):
    reply = client.post("/api/analyze", params={"beta": "-1"}, content=FANS)
    assert (reply.status_code, reply.json()["error"]["option"]) == (400, "beta")
    assert client.post("/api/analyze", content=b"time\n5").status_code == 422
    assert client.post("/api/analyze", params={"at": "10 000"}, content=FANS).json()["error"]["option"] == "at"


def test_concurrent_requests_keep_their_own_plots_and_languages(client):
    def ask(options):
        return client.post("/api/analyze", params=options, content=FANS).text

    requests = [{"lang": lang, "beta": beta} for lang in ("en", "fr") for beta in ("1", "1.2")]
    alone = list(map(ask, requests))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, 2 * requests)) == 2 * alone
    assert len(set(alone)) == 4


def test_the_examples_are_those_of_the_project():
    for name in OFFERED:
        assert (SOURCE / "web" / "examples" / name).read_bytes() == (EXAMPLES / name).read_bytes()


def test_a_busy_port_is_a_clear_error(client, run):
    assert "cannot be used" in run("serve", "--port", client.base_url.port, "--no-browser").err
