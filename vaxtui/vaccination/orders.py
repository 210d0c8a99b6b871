"""Who comes first. A function under `@order` here is all that a new order needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from vaxtui.errors import SettingError, suggestion

if TYPE_CHECKING:  # The forms list the orders before numpy is loaded.
    from vaxtui.population.network import Network

# A number for each person, highest first: a sequence, or a mapping from ids.
Rank = Callable[["Network"], Any]
IMPACT = "impact"


@dataclass(frozen=True)
class Order:
    words: str
    rank: Rank | None
    # The numbers are weights in a draw that is made anew for each epidemic.
    is_lottery: bool = False


ORDERS: dict[str, Order] = {}


def order(words: str, *, is_lottery: bool = False) -> Callable[[Rank], Rank]:
    def register(rank: Rank) -> Rank:
        ORDERS[rank.__name__] = Order(words, rank, is_lottery)
        return rank

    return register


@order("most contacts first")
def popular(network: "Network") -> Any:
    return network.strengths


@order("most elderly contacts first")
def connected(network: "Network") -> Any:
    return network.weighted_sum_over_contacts(network.is_elderly)


@order("in random order", is_lottery=True)
def random(network: "Network") -> Any:
    return network.degrees * 0 + 1


@order("random contacts of random people", is_lottery=True)
def acquaintance(network: "Network") -> Any:
    """Each person names one of their contacts, in proportion to its weight."""
    return network.weighted_sum_over_contacts(1 / network.strengths.clip(min=1e-300))


# This one depends on the whole scenario and takes simulations, so study/impact works it out.
ORDERS[IMPACT] = Order("most harm prevented first", None)


def find_order(key: str, name: str) -> Order:
    if name not in ORDERS:
        raise SettingError(
            key,
            f"must be one of {', '.join(ORDERS)}, or the path of a file of ids (such as ./ids), "
            f"not {name}.{suggestion(name, ORDERS)}",
        )
    return ORDERS[name]
