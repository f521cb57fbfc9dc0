"""Decides which multiword entries a text really uses, and which word of each carries its sense."""

import numpy as np
from numpy.typing import NDArray

from ..wordnet.inventory import PINNED, PROPER, Inventory
from .context import NAME, OTHER, Context


def mark_multiwords(
    context: Context, inventory: Inventory, lemmas: NDArray[np.uint32], room: NDArray[np.int32]
) -> NDArray[np.int64]:
    """Gives each one's entry to its head, takes theirs from its other words, and returns the heads.

    `lemmas` are hashes; `room` counts the words from each to the end of its sentence.
    """
    found = np.concatenate([phrases.find(context.attributes[:, 1], lemmas, room) for phrases in inventory.phrases])
    start, size, entry = found[np.lexsort((-found[:, 1], found[:, 0]))].T
    flags = inventory.flags[inventory.first[entry]]
    pos, pinned, proper = flags & 3, flags & PINNED != 0, flags & (3 | PROPER) == PROPER
    head = np.where((pos == 0) & inventory.head_last, start + size - 1, start)
    kind, ends = context.kind[head], (context.kind[start], context.kind[start + size - 1])
    nominal = [(end == 0) | (end == NAME) for end in ends]
    # A name needs a capital, a verb a verb at its head, and a noun a noun at either end.
    capital = context.attributes[start, 4] | context.attributes[start + size - 1, 4] != 0
    fits = pinned | np.select([proper, pos == 0, pos == 1], [capital, nominal[0] | nominal[1], kind == 1], True)
    start, size, entry, head, pos = (column[fits] for column in (start, size, entry, head, pos))
    kept, free = [], 0
    for at, (first, length) in enumerate(zip(start.tolist(), size.tolist(), strict=True)):
        if first >= free:
            kept.append(at)
            free = first + length
    start, size, entry, head, pos = (column[kept] for column in (start, size, entry, head, pos))
    for offset in range(size.max(initial=0)):
        # A head that is a function word would not be indexed: `sin embargo`, `La Habana`.
        head = np.where((context.kind[head] == OTHER) & (offset < size), start + offset, head)
        context.entry[(start + offset)[offset < size]] = -1
    context.entry[head], context.kind[head], context.attributes[head, 2] = entry, pos, pos + 1
    context.attributes[head, 0] = inventory.lemma_hashes(entry)
    return head
