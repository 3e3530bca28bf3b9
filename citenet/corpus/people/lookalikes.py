"""Join people whose names differ in the surname or the first initial.

Such names come from compound surnames, swapped order, a middle name in daily use,
transliteration and typing slips.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from citenet.corpus.people.block import STRONG
from citenet.corpus.people.evidence import Clues, Ties
from citenet.corpus.people.given import is_common, is_initial, only_initials, standard_form
from citenet.corpus.people.names import Name, family_key, is_particle
from citenet.corpus.people.person import BlockKey, Doubt, Form, Person

_MOST_NAMESAKES = 12
_SHORTEST_MISSPELT = 6
_SAME_LETTERS = "the same name, divided differently"
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        ("[yj]", "i"),
        ("w|ff$", "v"),
        ("t?s?ch|sh", "c"),
        ("kh", "h"),
        ("ou", "u"),
        ("gu(?=[ei])", "g"),
        ("(?<=in)e$", ""),
        (r"(.)\1+", r"\1"),
    ]
]


def join_lookalikes(
    blocks: dict[BlockKey, list[Person]], names: dict[Name, Form], clues: Clues, doubts: list[Doubt]
) -> None:
    """Merge the people of ``blocks`` who are one person under different ``names``."""
    ties: dict[Person, Ties] = {}
    for form, reading, reason in _other_readings(blocks, names):
        own, others = blocks.get(form.block, []), blocks.get(reading.block, [])
        if reading.block == form.block or max(len(own), len(others)) > _MOST_NAMESAKES:
            continue
        for person in (p.current() for p in own if form in p.current().forms):
            fitting = [
                other
                for other in dict.fromkeys(p.current() for p in others)
                if other is not person and other.allows(reading) and other.could_be(person)
            ]
            if reason != _SAME_LETTERS or len(fitting) > 1:
                fitting = [other for other in fitting if _tied(person, other, clues, ties)]
            if len(fitting) == 1:
                small, large = sorted((person, fitting[0]), key=len)
                if reason != _SAME_LETTERS:
                    doubts.append(Doubt([*small.rows.values()], large, reason))
                large.absorb(small)
                ties.pop(large, None)


def doubt_namesakes(people: list[Person], key: BlockKey, clues: Clues) -> Iterator[Doubt]:
    """Point out people of one block whose given names differ although their work is tied."""
    if len(people) <= _MOST_NAMESAKES:
        ties: dict[Person, Ties] = {}
        for pair in combinations(dict.fromkeys(p.current() for p in people), 2):
            small, large = sorted(pair, key=len)
            clash = not all(map(large.allows, small.forms_in(key)))
            apart = (small.ids and large.ids) or small.rows.keys() & large.rows.keys()
            if clash and not apart and _tied(small, large, clues, ties):
                reason = "the given names differ, but co-authors or citations are shared"
                yield Doubt([*small.rows.values()], large, reason)


def _tied(a: Person, b: Person, clues: Clues, ties: dict[Person, Ties]) -> bool:
    small, large = sorted((a, b), key=len)
    if large not in ties:
        if len(ties) > 1_000:
            ties.clear()
        ties[large] = Ties(clues, {form.block for form in large.forms}, [large])
    return ties[large].scores(small.rows).get(large, (0.0, 0.0))[1] >= STRONG


def _other_readings(
    blocks: dict[BlockKey, list[Person]], names: dict[Name, Form]
) -> Iterator[tuple[Form, Form, str]]:
    """Yield a name, another way to read it that has a block, and how the two differ."""
    spellings = _near_spellings(blocks)
    for name, form in sorted(names.items()):
        readings = [*_rearranged(name, form)] + [
            (form._replace(family=family), "the surname is spelt differently")
            for family in spellings.get(form.block, ())
        ]
        yield from ((form, other, why) for other, why in readings if other.block in blocks)


def _rearranged(name: Name, form: Form) -> Iterator[tuple[Form, str]]:
    given, words = form.given, name.given.split()
    for start in range(len(words) - 1, 0, -1):
        if words[start].endswith("."):
            break
        longer = Name(" ".join(words[:start]), " ".join([*words[start:], name.family]))
        yield Form.of(longer), _SAME_LETTERS
        shorter = Name(longer.given, " ".join(words[start:]))
        yield Form.of(shorter), "one name has only part of the surname"
    parts = re.split("[ -]", name.family)
    if len(parts) > 1:
        for part in parts:
            if not is_particle(part):
                yield (
                    form._replace(family=family_key(part)),
                    "one name has only part of the surname",
                )
    if len(given) > 1 and not is_initial(given[1]) and is_initial(given[0]):
        yield form._replace(given=given[1:]), "a middle name is used as the first name"
    elif len(given) > 1 and "-" not in name.given and not is_common(form.family):
        yield form._replace(given=given[1:]), "a middle name is used as the first name"
    if not only_initials(given):
        swapped = Form.of(Name(name.family, name.given))
        yield swapped, "the given name and the surname are swapped"
        if (usual := standard_form(given[0]))[0] != given[0][0]:
            yield form._replace(given=(usual, *given[1:])), "two forms of one given name"


def _near_spellings(blocks: dict[BlockKey, list[Person]]) -> dict[BlockKey, list[str]]:
    """Map a block to the surnames with its initial that are a slip or a transliteration away."""
    by_initial = defaultdict(list)
    for family, initial in sorted(blocks):
        if initial and len(family) >= _SHORTEST_MISSPELT - 1:
            by_initial[initial].append(family)
    near: defaultdict[BlockKey, dict[str, None]] = defaultdict(dict)
    for initial, families in by_initial.items():
        size = {f: sum(map(len, blocks[f, initial])) for f in families}
        alike, slips = defaultdict(list), defaultdict(list)
        for family in families:
            alike[_respell(family)].append(family)
            if len(family) >= _SHORTEST_MISSPELT:
                for rest in {family, *(family[:i] + family[i + 1 :] for i in range(len(family)))}:
                    slips[rest].append(family)
        pairs = {pair for found in alike.values() for pair in combinations(found, 2)}
        # A slip is rare. Two names that both recur, such as Morita and Moriya, are two names.
        pairs |= {
            (a, b)
            for found in slips.values()
            if 1 < len(found) <= _MOST_NAMESAKES
            for a, b in combinations(found, 2)
            if min(size[a], size[b]) <= 2 and max(size[a], size[b]) >= 3
        }
        for a, b in sorted(pairs):
            near[a, initial][b] = None
    return {key: list(families) for key, families in near.items()}


def _respell(family: str) -> str:
    for pattern, replacement in _RESPELLINGS:
        family = pattern.sub(replacement, family)
    return family
