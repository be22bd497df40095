from types import SimpleNamespace

from trajcat.pipeline.engine import progress


def test_a_log_tells_now_and_then_how_long_is_left(monkeypatch, caplog):
    caplog.set_level("INFO", "trajcat")
    clock = SimpleNamespace(now_s=0, monotonic=lambda: clock.now_s)
    monkeypatch.setattr(progress, "time", clock)
    for _ in progress.progress(range(200), 200, "big"):
        clock.now_s += 3
    lines = list(dict.fromkeys(caplog.messages))
    assert len(lines) == 99
    assert (lines[0], lines[-1]) == ("big: 1%, about 10 min left", "big: 99%, about 6 s left")
