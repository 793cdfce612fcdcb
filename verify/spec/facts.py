"""What the notation needs to know about each definition: whether it gives a word, and which letters it holds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from verify import library
from verify.language import syntax
from verify.language.names import Meaning, Names, Sort
from verify.language.sorts import letters_of, sort_of
from verify.objects import Family
from verify.objects.shapes import Layout

WORD_LAYOUTS = (Layout.WORD, Layout.PERMUTATION, Layout.PADDED_WORD)
WORD_FUNCTIONS = ("word", "inverse", "code", "Psi", "psi_code")


def library_names() -> Names:
    names = library.names()
    sorts = dict.fromkeys(WORD_FUNCTIONS, Sort.WORD)
    for name, entry in library.PRIMITIVES.items():
        if (
            isinstance(entry.function, type)
            and issubclass(entry.function, Family)
            and entry.function.layout in WORD_LAYOUTS
        ):
            sorts[name] = Sort.WORDS
    return names.declaring(
        {name: replace(names.meanings[name], sort=sort) for name, sort in sorts.items() if name in names.meanings}
    )


def with_facts(names: Names, cases: Mapping[str, Sequence[syntax.Case]], ruled: Iterable[str]) -> Names:
    """`ruled` are the letters that a derivative by a grammar may hold. Definitions use each other, so this repeats
    until nothing more is learnt."""
    if (derivation := names.get("D")) and "D" not in cases:
        names = names.declaring({"D": replace(derivation, letters=frozenset(ruled))})
    for _ in range(2 * len(cases)):
        learnt: dict[str, Meaning] = {}
        for name, own in cases.items():
            known = names.meanings[name]
            letters = known.letters.union(*(letters_of(case.body, names) - set(case.parameters) for case in own))
            sorts = {sort_of(case.body, names) for case in own}
            sort = sorts.pop() if sorts in ({Sort.WORD}, {Sort.WORDS}) else known.sort
            if (letters, sort) != (known.letters, known.sort):
                learnt[name] = replace(known, letters=letters, sort=sort)
        if not learnt:
            break
        names = names.declaring(learnt)
    return names
