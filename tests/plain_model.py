"""The model person by person and day by day, for one strategy. It shares only its draws with the engine.

Even those are worked out afresh here, in Python's own integers.
"""

import math
from collections import Counter
from dataclasses import dataclass, field

from vaxtui.engine import layout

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
    events: Counter = field(default_factory=Counter)  # by (event, day, group)
    doses: list = field(default_factory=list)  # (day, person)
    unused: int = 0
    states: list = field(default_factory=list)  # by day


class PlainEpidemic:
    def __init__(self, scenario, network, key, replicate):
        self.disease, self.vaccine, self.network = scenario.disease, scenario.vaccine, network
        self.epidemic = draw(key, replicate)
        self.people = range(network.people)
        self.group = [int(is_elderly) for is_elderly in network.is_elderly]
        self.illness = [(self.disease.young, self.disease.elderly)[group] for group in self.group]
        self.dose = [(self.vaccine.young, self.vaccine.elderly)[group] for group in self.group]
        self.state = ["S"] * network.people
        self.dosed_on, self.protected = {}, set()
        self.history = History()

    def key(self, purpose, day=0):
        return draw(draw(self.epidemic, purpose), day)

    def run(self, quotas, queues):
        self.make_immune()
        orders = [self.order(queue, group) for group, queue in enumerate(queues)]
        for day in range(self.disease.days + 1):
            left = [self.give(orders[group], int(quotas[day][group]), day) for group in (0, 1)]
            self.history.unused += sum(self.give(orders[1 - group], left[group], day) for group in (0, 1))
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
        for group, illness in enumerate((self.disease.young, self.disease.elderly)):
            members = [person for person in self.people if self.group[person] == group]
            places = int(illness.immune * len(members) + 0.5)
            for index, person in enumerate(members):
                if pick(draw(self.key(layout.IMMUNITY), person), len(members) - index) < places:
                    self.state[person] = "R"
                    places -= 1

    def order(self, queue, group):
        people, key = queue.people.tolist(), self.key(layout.YOUNG_LOTTERY + group)
        if queue.weights is None:
            return people
        if len(set(queue.weights)) <= 1:
            return shuffled(people, key)
        waits = [-math.log(((draw(key, at) >> 12) + 0.5) / 2**52) / weight for at, weight in enumerate(queue.weights)]
        return [person for _, person in sorted(zip(waits, people, strict=True))]

    def give(self, order, doses, day):
        for person in order:
            if doses and self.state[person] == "S" and person not in self.dosed_on and self.accepts(person):
                self.dosed_on[person] = day
                self.history.doses.append((day, person))
                self.count(layout.DOSES, day, person)
                doses -= 1
        return doses

    def accepts(self, person):
        return happens(draw(self.key(layout.UPTAKE), person), self.dose[person].uptake)

    def is_immune(self, person):
        if person not in self.protected:
            return False
        if self.vaccine.kind == "leaky":
            return self.dose[person].efficacy == 1
        return happens(draw(self.key(layout.TAKE), person), self.dose[person].efficacy)

    def seed(self):
        young = shuffled([person for person in self.people if not self.group[person]], self.key(layout.FIRST_CASES))
        open_to_it = [person for person in young if self.state[person] == "S" and not self.is_immune(person)]
        for person in open_to_it[: self.disease.initial_cases]:
            self.state[person] = "I"
            self.count(layout.INFECTIONS, 0, person)

    def next_state(self, person, day):
        state, illness = self.state[person], self.illness[person]
        if state == "S" and not self.is_immune(person) and self.catches_it(person, day):
            self.count(layout.INFECTIONS, day, person)
            return "I"
        if state == "I" and happens(luck := draw(self.key(layout.REMOVAL, day), person), 1 / self.disease.duration):
            self.count(layout.REMOVALS, day, person)
            is_protected = person in self.protected
            if is_protected:
                self.count(layout.PROTECTED_REMOVALS, day, person)
            if also_happens(luck, illness.lethality * (1 - is_protected * self.dose[person].death_efficacy)):
                self.count(layout.VICTIMS, day, person)
                return "V"
            return "R"
        if state == "R" and happens(draw(self.key(layout.WANING, day), person), illness.immunity_loss):
            return "S"
        return state

    def catches_it(self, person, day):
        beta = self.illness[person].r0 / self.disease.duration
        if person in self.protected and self.vaccine.kind == "leaky":
            beta *= 1 - self.dose[person].efficacy
        key, slots = self.key(layout.CONTACT, day), range(*self.network.offsets[person : person + 2].tolist())
        if self.disease.contact == "all":
            return any(self.is_source(slot) and happens(draw(key, slot), beta) for slot in slots)
        luck = draw(key, person)
        return bool(slots) and happens(luck, beta) and self.is_source(slots[pick(luck, len(slots))])

    def is_source(self, slot):
        return self.state[self.network.neighbours[slot]] == "I"

    def count(self, event, day, person):
        self.history.events[event, day, self.group[person]] += 1
