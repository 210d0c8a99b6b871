import pytest
from rich.console import Console
from rich.segment import Segment
from textual._compositor import ChopsUpdate
from textual.app import App
from textual.strip import Strip

from tests.tui.driver import using
from vaxtui.tui.trimming import trimmed


def sent(text):
    line = Strip([Segment(text)])
    update = ChopsUpdate([{0: Strip([Segment("left")]), 4: line}], [(0, 3, 5), (0, 8, 10)], [[4, 4 + line.cell_length]])
    return trimmed(update).render_segments(Console())


def test_only_changed_cells_are_sent_unless_that_could_split_a_wide_character():
    assert "_display" in vars(App), "Textual no longer has the method that the app overrides"
    assert sent("abcdefgh") == "\x1b[1;4Ht\x1b[1;5Ha\x1b[1;9Hef"
    assert "a日本" in sent("a日本語b")


@pytest.mark.parametrize("change", ["no class", "other fields", "other arguments"])
async def test_the_app_draws_plainly_if_textuals_private_parts_change(monkeypatch, change):
    update, passed = ChopsUpdate([{0: Strip([Segment("left")])}], [(0, 1, 2)], [[4]]), []
    async with using() as user:
        await user.sees("On average")
        with monkeypatch.context() as changed:
            changed.setattr(App, "_display", lambda _, *arguments, **options: passed.append((arguments, options)))
            if change == "other arguments":
                user.app._display("screen", "more", update=update)
                assert passed == [(("screen", "more"), {"update": update})]
                return
            changed.delattr(*(("textual._compositor.ChopsUpdate",) if change == "no class" else (update, "chop_ends")))
            user.app._display("screen", update)
    assert passed == [(("screen", update), {})]
