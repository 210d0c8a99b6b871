from pathlib import Path

import pytest

from vaxtui.errors import InputError
from vaxtui.scenario.presets import read_preset


@pytest.mark.parametrize(("name", "encoding"), [("Село", "cp1251"), ("Wrocław", "cp1250"), ("北京", "gb18030")])
def test_another_code_page_is_refused_and_named(save, name, encoding):
    with pytest.raises(InputError, match=f'{encoding} gives "{name}".*Save it as UTF-8'):
        read_preset(Path(save(f'name = "{name}"'.encode(encoding))))


def test_western_names_and_any_comment_are_read(save):
    content = 'name = "São João, Köln" # '.encode("cp1252") + "Село".encode("cp1251")
    assert read_preset(Path(save(content))).name == "São João, Köln"
