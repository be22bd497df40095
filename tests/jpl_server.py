"""A stand-in on loopback for JPL's service. A test that does not ask for it finds only a port of ours that refuses."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

# JPL's solutions 220 and 659, of the epoch JD 2461000.5.
APOPHIS = {
    **{"spkid": "20099942", "pdes": "99942", "full_name": "99942 Apophis (2004 MN4)", "H": "19.09"},
    **{
        "e": ".1911663355386932",
        "a": ".9223803173917017",
        "i": "3.340958441017069",
        "om": "203.8996515621043",
    },
    **{"w": "126.6728325163065", "ma": "312.8054663584516", "A1": "5.E-13", "A2": "-2.901766637153165E-14"},
}
EROS = {
    **{"spkid": "20000433", "pdes": "433", "full_name": "433 Eros (A898 PA)", "H": "10.38"},
    **{"e": ".2228359407071628", "a": "1.458120998474684", "i": "10.82846651399785"},
    **{"om": "304.2701025753316", "w": "178.9297536744151", "ma": "310.5543277370992"},
}
_OF_BOTH = {"epoch": "2461000.5", "condition_code": "0"}


def look_up(body, version="1.3"):
    body = _OF_BOTH | body
    elements = [{"name": name, "value": body[name]} for name in ("e", "a", "i", "om", "w", "ma")]
    terms = [{"name": name, "value": body[name], "units": "au/d^2"} for name in ("A1", "A2") if name in body]
    orbit = {key: body[key] for key in _OF_BOTH} | {
        "equinox": "J2000",
        "elements": elements,
        "model_pars": terms,
    }
    return {
        "signature": {"version": version},
        "object": {"fullname": body["full_name"], "des": body["pdes"], "spkid": body["spkid"]},
        "orbit": orbit,
        "phys_par": [{"name": "H", "value": body["H"]}],
    }


def listed(fields, *bodies):
    rows = [[(_OF_BOTH | body).get(name) for name in fields] for body in bodies]
    return {"signature": {"version": "1.0"}, "fields": fields, "data": rows, "count": len(rows)}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        self.server.requests.append((url.path, query := dict(parse_qsl(url.query)), self.headers))
        status, reply, *missing = self.server.answer(query)
        content = reply if isinstance(reply, bytes) else json.dumps(reply).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(content) + sum(missing)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


class Service(ThreadingHTTPServer):
    """A test may replace `answer`. It gives a status and a reply; and for one that is cut off, the bytes left out."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.bodies, self.requests = [APOPHIS, EROS], []

    def always(self, *answer):
        self.answer = lambda _: answer

    def answer(self, query):
        if "fields" in query:
            return 200, listed(query["fields"].split(","), *self.bodies)
        name = query.get("sstr", query.get("des")).lower()
        found = [body for body in self.bodies if name in body["full_name"].lower()]
        return 200, look_up(found[0]) if found else {
            "code": "200",
            "message": "specified object was not found",
        }


@pytest.fixture(scope="session", autouse=True)
def closed_url(tmp_path_factory):
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("TRAJCAT_JPL_URL", url := f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("TRAJCAT_ORBIT_CACHE", str(tmp_path_factory.mktemp("orbits")))
        yield url


@pytest.fixture
def jpl(monkeypatch, tmp_path):
    with Service() as service:
        threading.Thread(target=service.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("TRAJCAT_JPL_URL", f"http://127.0.0.1:{service.server_port}")
        monkeypatch.setenv("TRAJCAT_ORBIT_CACHE", str(tmp_path / "orbits"))
        monkeypatch.setattr("trajcat.bodies.jpl.service.PAUSES_S", (0, 0))
        yield service
        service.shutdown()
