"""The network of a scenario, built or read once and then remembered."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from vaxtui.population.generate import generate
from vaxtui.population.network import Network
from vaxtui.population.populate import populate
from vaxtui.scenario.sections import NetworkSettings


def load_network(settings: NetworkSettings) -> Network:
    files = (settings.file, settings.people_file, settings.matrix, settings.ages)
    return _load(settings.as_built, tuple(_version(file) for file in files if file))


@lru_cache(maxsize=4)
def _load(settings: NetworkSettings, _versions: object) -> Network:
    if settings.source == "generated":
        return generate(settings)
    if settings.source == "population":
        from vaxtui.readers.populations.countries import country_name, read_country
        from vaxtui.readers.populations.read import read_population

        network = populate(read_population(settings), settings)
        if not settings.country:
            return network
        return replace(
            network, country=(country_name(settings.country), round(read_country(settings.country).counts.sum()))
        )
    from vaxtui.readers.networks.read import read_network

    return read_network(settings)


def _version(file: str) -> object:
    """Changes when the file does. A path may lead into an archive, so take the first part of it that exists."""
    for path in (Path(file), *Path(file).parents):
        try:
            found = path.stat()
        except OSError:
            continue
        return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
    return None
