"""A finite graph whose accepted walks stand for permutations: counting, ranking and unranking them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import isqrt

from sage_finlabel.kernel.backend import core
from sage_finlabel.runtime.budget import current

_FEW_STEPS = 5000  # nodes times terms, of a count that is over at once and so takes one call
_SMALL_TABLE = 1 << 24  # about how many bytes of counts are kept whole


class Walkable:
    """Nodes from which accepted walks are counted. Node 0 is the start."""

    size: int

    def vectors(self, length: int, start: int = 0, vector: core.Vector | None = None) -> Iterator[core.Vector]:
        """
        Yield, for t from ``start`` to ``length``, the number of accepted walks of t steps from each node.

        A vector leaves out the nodes that a walk of ``length`` steps cannot be in with t to go.
        """
        budget = current()
        if vector is None:
            vector = self._accepting()
        yield vector
        for steps in range(start + 1, length + 1):
            budget.check()
            vector = self._product(vector, steps, length)
            yield vector

    def terms(self, start: int, length: int) -> Iterator[int]:
        """Yield the numbers of accepted walks of ``start`` to ``length`` steps."""
        return (vector[0] for vector in islice(self.vectors(length), start, None))

    def _accepting(self) -> core.Vector:
        raise NotImplementedError

    def _product(self, vector: core.Vector, steps: int, length: int) -> core.Vector:
        raise NotImplementedError


class System(Walkable):
    """A graph of states, and the graph of its blocks, in which walks are counted."""

    def __init__(self, graph: core.Graph, minimise: bool) -> None:
        self.graph = graph
        self.blocks: Sequence[int] = range(len(graph))
        self.quotient = graph
        if minimise:
            self.quotient, self.blocks = core.minimise(graph, False, current())
        self.size = len(self.quotient)

    def terms(self, start: int, length: int) -> Iterator[int]:
        if self.size * length > _FEW_STEPS:
            return super().terms(start, length)
        return iter(core.first_terms(self.quotient, length, current())[start:])

    def _accepting(self) -> core.Vector:
        return core.accepting_vector(self.quotient)

    def _product(self, vector: core.Vector, steps: int, length: int) -> core.Vector:
        return core.product(self.quotient, vector, length - steps, 0, current())

    def label_count(self) -> int:
        """Return the number of blocks that some nonempty walk ends in."""
        return len(set(self.blocks[1:]))


class Table:
    """The counts behind the accepted walks of one length."""

    def __init__(self, nodes: Walkable, length: int) -> None:
        self._nodes, self._length = nodes, length
        # A long walk keeps one vector in about sqrt(length), and recomputes the others as it passes.
        is_small = nodes.size * length * (16 + length // 8) < _SMALL_TABLE
        self._stride = 1 if is_small else isqrt(length) or 1
        self._saved = []
        for steps, vector in enumerate(nodes.vectors(length)):
            if steps % self._stride == 0:
                self._saved.append(vector)
        self.count = vector[0]

    def countdown(self, depth: Callable[[], int] | None = None) -> Iterator[core.Vector]:
        """
        Yield the vectors for ``length - 1`` steps, and so on down to 0.

        If ``depth`` says how near the start the walk now is, only the nodes within its reach are recomputed.
        """
        for start in reversed(range(0, self._length, self._stride)):
            count = min(self._stride, self._length - start)
            length = start + count + depth() if depth else self._length
            vectors = self._nodes.vectors(length, start, self._saved[start // self._stride])
            yield from reversed([next(vectors) for _ in range(count)])


class Walks(Table):
    """The accepted walks of one length, in the order of their letters."""

    def __init__(self, system: System, length: int) -> None:
        super().__init__(system, length)
        self._system = system

    def rank(self, word: Sequence[int]) -> int:
        """Return the number of walks before that of an accepted word."""
        graph, blocks = self._system.graph, self._system.blocks
        node = rank = 0
        for letter, ahead in zip(word, self.countdown(), strict=True):
            targets, edge = graph.targets(node), graph.letters(node).index(letter)
            rank += sum(ahead[blocks[target]] for target in targets[:edge])
            node = targets[edge]
        return rank

    def unrank(self, rank: int) -> list[int]:
        """Return the word of the walk with this rank, which must be below ``count``."""
        graph, blocks = self._system.graph, self._system.blocks
        node, word = 0, []
        for ahead in self.countdown():
            targets, edge = graph.targets(node), 0
            while rank >= (skipped := ahead[blocks[targets[edge]]]):
                rank, edge = rank - skipped, edge + 1
            word.append(graph.letters(node)[edge])
            node = targets[edge]
        return word


def common_blocks(first: System, second: System) -> tuple[list[int], list[int]]:
    """Number the nodes of two trees' systems so that equal numbers mean isomorphic subtrees."""
    offset = len(first.quotient)
    rows = [first.quotient.targets(block) for block in range(offset)]
    rows += [[offset + target for target in second.quotient.targets(block)] for block in range(len(second.quotient))]
    blocks = core.minimise(core.Graph(rows), False, current())[1]
    return [blocks[block] for block in first.blocks], [blocks[offset + block] for block in second.blocks]
