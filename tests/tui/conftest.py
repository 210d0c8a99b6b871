import pytest


@pytest.fixture(autouse=True)
def plain_terminal(monkeypatch, tmp_path, rough_searches, few_figures):
    monkeypatch.setattr("vaxtui.tui.app.wants_ascii", lambda: False)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.chdir(tmp_path)
