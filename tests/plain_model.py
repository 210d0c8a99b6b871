"""The model person by person and day by day, for one strategy. It shares only its draws with the engine.

Even those are worked out afresh here, in Python's own integers.
"""

import math
import re
from bisect import bisect
from dataclasses import dataclass, field
from itertools import accumulate

from vaxtui.base.events import DOSES, INFECTIONS, ONSETS, PROTECTED_REMOVALS, REMOVALS, VICTIMS
from vaxtui.engine import layout
from vaxtui.vaccination.queues import make_calls

MASK = 2**64 - 1


def draw(key, index):
    bits = (int(key) + (int(index) + 1) * 0x9E3779B97F4A7C15) & MASK
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & MASK
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & MASK
    return bits ^ bits >> 31


def happens(bits, probability):
    return bits >> 32 < round(probability * 2**32)


def also_happens(bits, probability):
    return bits % 2**32 < round(probability * 2**32)


def pick(bits, count):
    return bits % 2**32 * count >> 32


def shuffled(people, key):
    people = list(people)
    for place in range(len(people)):
        other = place + pick(draw(key, place), len(people) - place)
        people[place], people[other] = people[other], people[place]
    return people


@dataclass
class History:
    events: list = field(default_factory=list)  # (event, day, person)
    unused: int = 0
    states: list = field(default_factory=list)  # by day


class PlainEpidemic:
    """States are S, R and V, or (E or I, stage). `hazard` is the one solved for, where the scenario gives R0."""

    def __init__(self, scenario, network, key, replicate, hazard=None):
        self.scenario, self.network, self.hazard = scenario, network, hazard
        self.disease, self.vaccine = scenario.disease, scenario.vaccine
        self.epidemic = draw(key, replicate)
        self.people = range(network.people)
        self.side = ["elderly" if is_elderly else "young" for is_elderly in network.is_elderly]
        self.group = [next((g for g in scenario.groups if self.fits(p, g.name)), None) for p in self.people]
        self.weights = [1] * len(network.neighbours) if network.weights is None else network.weights.tolist()
        self.state = ["S"] * network.people
        self.dosed_on, self.protected = {}, set()
        self.history = History()

    def key(self, purpose, day=0):
        return draw(draw(self.epidemic, purpose), day)

    def fits(self, person, name):
        labels, ages = self.network.labels, self.network.ages
        if band := re.fullmatch(r"(\d+)(?:-(\d+)|\+)", name):
            return int(band[1]) <= int(ages.names[ages.codes[person]]) <= int(band[2] or 999)
        return name in ("everybody", self.side[person], labels and labels.names[labels.codes[person]])

    def value(self, person, name):
        own = getattr(self.group[person], name, None)
        section = self.vaccine if name in ("efficacy", "death_efficacy", "uptake") else self.disease
        return getattr(getattr(section, self.side[person]), name) if own is None else own

    def run(self, quotas, queues, to_the_end=False):
        """`queues` are the young's and the elderly's, or one of everybody."""
        self.make_immune()
        orders = [self.order(queue, lottery) for lottery, queue in enumerate(queues)]
        if len(orders) == 1:
            orders = [sorted(orders[0], key=self.tier), []]
        for day in range(3651 if to_the_end else self.disease.days + 1):
            if day <= self.disease.days:
                left = [self.give(orders[group], int(quotas[day][group]), day) for group in (0, 1)]
                self.history.unused += sum(self.give(orders[1 - group], left[group], day) for group in (0, 1))
            elif all(isinstance(state, str) for state in self.state):
                break
            for person, dosed_on in self.dosed_on.items():
                if day >= dosed_on + self.vaccine.delay and self.state[person] == "S":
                    self.protected.add(person)
            if day == 0:
                self.seed()
            else:
                self.state = [self.next_state(person, day) for person in self.people]
            self.history.states.append(list(self.state))
        return self.history

    def make_immune(self):
        pools = {}
        for person in self.people:
            pools.setdefault((self.side[person], self.value(person, "immune")), []).append(person)
        for (_, share), members in pools.items():
            places = int(share * len(members) + 0.5)
            for index, person in enumerate(members):
                if pick(draw(self.key(layout.IMMUNITY), person), len(members) - index) < places:
                    self.state[person] = "R"
                    places -= 1

    def order(self, queue, lottery):
        people, key = queue.people.tolist(), self.key(layout.YOUNG_LOTTERY + lottery)
        if queue.weights is None:
            return people
        if len(set(queue.weights)) <= 1:
            return shuffled(people, key)
        waits = [-math.log(((draw(key, at) >> 12) + 0.5) / 2**52) / weight for at, weight in enumerate(queue.weights)]
        return [person for _, person in sorted(zip(waits, people, strict=True))]

    def tier(self, person):
        tiers = [[tier] if isinstance(tier, str) else tier for tier in self.scenario.campaign.priority]
        return next((at for at, tier in enumerate(tiers) if any(self.fits(person, n) for n in tier)), len(tiers))

    def give(self, order, doses, day):
        for person in order:
            state = self.state[person][0]
            is_eligible = state == "S" if self.scenario.campaign.screening else state not in "IV"
            if doses and is_eligible and person not in self.dosed_on and self.accepts(person):
                self.dosed_on[person] = day
                self.count(DOSES, day, person)
                doses -= 1
        return doses

    def accepts(self, person):
        return happens(draw(self.key(layout.UPTAKE), person), self.value(person, "uptake"))

    def is_immune(self, person):
        if person not in self.protected:
            return False
        if self.vaccine.kind == "leaky":
            return self.value(person, "efficacy") == 1
        return happens(draw(self.key(layout.TAKE), person), self.value(person, "efficacy"))

    def seed(self):
        starters = [person for person in self.people if self.fits(person, self.disease.start_in)]
        starters = shuffled(starters, self.key(layout.FIRST_CASES))
        open_to_it = [person for person in starters if self.state[person] == "S" and not self.is_immune(person)]
        for person in open_to_it[: self.disease.initial_cases]:
            self.count(INFECTIONS, 0, person)
            self.state[person] = self.onset(person, 0)

    def onset(self, person, day):
        self.count(ONSETS, day, person)
        return "I", 1

    def next_state(self, person, day):
        state, disease = self.state[person], self.disease
        if state == "S" and not self.is_immune(person) and self.catches_it(person, day):
            self.count(INFECTIONS, day, person)
            return ("E", 1) if disease.latent else self.onset(person, day)
        if state == "R" and happens(draw(self.key(layout.WANING, day), person), self.value(person, "immunity_loss")):
            return "S"
        if isinstance(state, str):
            return state
        (period, stage), luck = state, draw(self.key(layout.PROGRESS, day), person)
        mean, stages = (
            (disease.latent, disease.latent_stages) if period == "E" else (disease.duration, disease.infectious_stages)
        )
        if not happens(luck, stages / mean):
            return state
        if stage < stages:
            return period, stage + 1
        return self.onset(person, day) if period == "E" else self.removal(person, day, luck)

    def removal(self, person, day, luck):
        self.count(REMOVALS, day, person)
        lethality = self.value(person, "lethality")
        if person in self.protected:
            self.count(PROTECTED_REMOVALS, day, person)
            lethality *= 1 - self.value(person, "death_efficacy")
        if also_happens(luck, lethality):
            self.count(VICTIMS, day, person)
            return "V"
        return "R"

    def beta(self, person):
        susceptibility = self.value(person, "susceptibility")
        if self.hazard is not None:
            return 1 - math.exp(-self.hazard * susceptibility)
        return 1 - (1 - getattr(self.disease, self.side[person]).r0 / self.disease.duration) ** susceptibility

    def catches_it(self, person, day):
        key, slots = self.key(layout.CONTACT, day), range(*self.network.offsets[person : person + 2].tolist())
        if not any(map(self.is_source, slots)):
            return False
        beta, leak = self.beta(person), 1
        if person in self.protected and self.vaccine.kind == "leaky":
            leak = 1 - self.value(person, "efficacy")
        if self.disease.contact == "all":
            return any(
                self.is_source(slot) and happens(draw(key, slot), leak * (1 - (1 - beta) ** self.weights[slot]))
                for slot in slots
            )
        luck, running = draw(key, person), list(accumulate(self.weights[slot] for slot in slots))
        met = bisect(running, luck % 2**32 / 2**32 * running[-1])
        return happens(luck, leak * beta) and self.is_source(slots[met])

    def is_source(self, slot):
        return self.state[self.network.neighbours[slot]][0] == "I"

    def count(self, event, day, person):
        self.history.events.append((event, day, person))


def plain_history(scenario, network, key, replicate, quotas, hazard=None, to_the_end=False):
    """The orders are the product's own. Tiers, lotteries and all else are worked out here."""
    without_tiers = scenario.with_settings({"campaign.priority": [], "campaign.psi": "auto"})
    calls = make_calls(scenario if scenario.campaign.is_split else without_tiers, network)
    queues = [call.queue for call in calls[:2]]
    return PlainEpidemic(scenario, network, key, replicate, hazard).run(quotas, queues, to_the_end)
