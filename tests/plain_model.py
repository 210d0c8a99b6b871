"""The model person by person and day by day, for one strategy. It shares only its draws with the engine.

Even those are worked out afresh here, in Python's own integers.
"""

import datetime
import math
import re
from bisect import bisect
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, pairwise

from scipy import stats

from vaxtui.base.events import DOSES, INFECTIONS, ONSETS, PROTECTED_INFECTIONS, PROTECTED_REMOVALS, REMOVALS, VICTIMS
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


def uniform(bits):
    return ((bits >> 12) + 0.5) / 2**52


def pick(bits, count):
    return bits % 2**32 * count >> 32


def shuffled(people, key):
    people = list(people)
    for place in range(len(people)):
        other = place + pick(draw(key, place), len(people) - place)
        people[place], people[other] = people[other], people[place]
    return people


@cache
def admitted_within(mean):
    """The chance of a delay of at most 0, 1, 2, … days. The last millionth of the delays are cut short."""
    if mean == 0:
        return [1]
    delay = stats.gamma(1 / 0.4**2, scale=mean * 0.4**2)
    return [*(delay.cdf(days + 0.5) for days in range(round(delay.isf(1e-6)))), 1]


@dataclass
class History:
    events: list = field(default_factory=list)  # (event, day, person)
    unused: int = 0
    states: list = field(default_factory=list)  # by day
    risks: list = field(default_factory=list)  # (day of infection, chance of admission)
    stays: list = field(default_factory=list)  # (day of infection, first day in bed, last day in bed)

    def expected_beds(self, hospital, infected_by, days):
        """On days 0, 1, …, of the infections up to a day."""
        within = admitted_within(hospital.delay)
        admitted = [0.0] * (days + infected_by + len(within))
        for day, chance in self.risks:
            for delay, (before, by_then) in enumerate(pairwise([0, *within]) if day <= infected_by else ()):
                admitted[day + delay] += chance * (by_then - before)
        return list(accumulate(admitted[:days], lambda beds, new: beds * (1 - 1 / hospital.stay) + new))

    def drawn_beds(self, infected_by, days):
        stays = [(first, last) for day, first, last in self.stays if day <= infected_by]
        return [sum(first <= day <= last for first, last in stays) for day in range(days)]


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
        self.starters = [person for person in self.people if self.fits(person, self.disease.start_in)]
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
        value = getattr(getattr(section, self.side[person]), name) if own is None else own
        return value * self.disease.severity if name in ("lethality", "admission") else value

    def day(self, given):
        return (given - self.scenario.date).days if isinstance(given, datetime.date) else given

    def level(self, day):
        level = 1 + self.disease.season * math.cos(2 * math.pi * (day - self.day(self.disease.season_peak)) / 365)
        for change in self.scenario.changes:
            if self.day(change.from_) <= day and (change.until is None or day <= self.day(change.until)):
                level *= change.factor
        return level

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
                self.exposed_outside = self.imports(day)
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
        waits = [-math.log(uniform(draw(key, at))) / weight for at, weight in enumerate(queue.weights)]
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
        starters = shuffled(self.starters, self.key(layout.FIRST_CASES))
        open_to_it = [person for person in starters if self.state[person] == "S" and not self.is_immune(person)]
        for person in open_to_it[: self.disease.initial_cases]:
            self.infect(person, 0)
            self.state[person] = self.onset(person, 0)

    def imports(self, day):
        """Each starter has the same chance, so the number who are passed over before the next one is geometric."""
        if not self.disease.imports or day > self.disease.days:
            return set()
        chance, exposed, place = self.disease.imports / len(self.starters), set(), 0
        while True:
            if chance < 1:
                place += int(math.log(uniform(draw(self.key(layout.IMPORT_GAPS, day), place))) / math.log1p(-chance))
            if place >= len(self.starters):
                return exposed
            exposed.add(self.starters[place])
            place += 1

    def imports_it(self, person, day):
        if person not in self.exposed_outside:
            return False
        return happens(draw(self.key(layout.IMPORT_LEAKS, day), person), self.leak(person))

    def infect(self, person, day):
        self.count(INFECTIONS, day, person)
        chance, hospital = self.value(person, "admission"), self.scenario.hospital
        if person in self.protected:
            self.count(PROTECTED_INFECTIONS, day, person)
            chance *= 1 - self.value(person, "death_efficacy")
        self.history.risks.append((day, chance))
        luck = draw(self.key(layout.ADMISSION, day), person)
        if happens(luck, chance):
            delay = next(at for at, within in enumerate(admitted_within(hospital.delay)) if also_happens(luck, within))
            more_days = 0
            while uniform(draw(luck, 0)) < (1 - 1 / hospital.stay) ** (more_days + 1):
                more_days += 1
            self.history.stays.append((day, day + delay, day + delay + more_days))

    def onset(self, person, day):
        self.count(ONSETS, day, person)
        return "I", 1

    def next_state(self, person, day):
        state, disease = self.state[person], self.disease
        is_open_to_it = state == "S" and not self.is_immune(person)
        if is_open_to_it and (self.catches_it(person, day) or self.imports_it(person, day)):
            self.infect(person, day)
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

    def leak(self, person):
        is_shielded = person in self.protected and self.vaccine.kind == "leaky"
        return 1 - self.value(person, "efficacy") if is_shielded else 1

    def catches_it(self, person, day):
        key, slots = self.key(layout.CONTACT, day), range(*self.network.offsets[person : person + 2].tolist())
        if not any(map(self.is_source, slots)):
            return False
        escape, level, leak = 1 - self.beta(person), self.level(day), self.leak(person)
        if self.disease.contact == "all":
            return any(
                self.is_source(slot) and happens(draw(key, slot), leak * (1 - escape ** (level * self.weights[slot])))
                for slot in slots
            )
        luck, running = draw(key, person), list(accumulate(self.weights[slot] for slot in slots))
        met = bisect(running, luck % 2**32 / 2**32 * running[-1])
        return happens(luck, leak * (1 - escape**level)) and self.is_source(slots[met])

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
