import pytest

from vaxtui.readers.networks.read import read_network
from vaxtui.scenario.sections import NetworkSettings


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="contacts.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return save


@pytest.fixture
def read(save):
    """The network in a file of this content, with a people file if `people` is given."""

    def read(content, people=None, **settings):
        people_file = None if people is None else save(people, "people.csv")
        return read_network(NetworkSettings(file=save(content), people_file=people_file, **settings))

    return read
