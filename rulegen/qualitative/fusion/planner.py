"""Finding the blocks of rules that can run as tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from rulegen.engine.operator import Operator, Tier
from rulegen.engine.workspace import Workspace
from rulegen.logic.graph import components
from rulegen.logic.pairs import PairRule
from rulegen.logic.terms import Term
from rulegen.prepared import prepared
from rulegen.qualitative.closure.paths import close_by_paths
from rulegen.qualitative.fusion.bits import BitBlock
from rulegen.qualitative.fusion.tables import Fused, fuse
from rulegen.qualitative.network import LabelView, Network

# With fewer chain rules than this and no law to lean on, joins beat dense bit matrices.
MIN_CHAINS_FOR_BITS = 12


class BlockFuser:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._blocks: dict[tuple[int, ...], Operator | None] = {}

    def blocks(
        self, pairs: Mapping[int, PairRule], others: Sequence[Operator]
    ) -> tuple[list[Operator], set[int]]:
        """An operator for each block, and the numbers of the rules that they stand in for.

        A block is the rules of some mutually recursive predicates, with a chain among them.
        """
        workspace = self._workspace
        # Other operators read and give rows and views of their own, which a block would hide.
        keys = {key for part in others for key in (*part.reads(), *part.negates())}
        taken = {workspace.term(key.predicate) for key in keys}
        taken.update(predicate for part in others for predicate in part.views())
        with_bases = {workspace.term(key.predicate) for key in workspace.base_relations}
        shapes = {
            number: shape
            for number, shape in pairs.items()
            if taken.isdisjoint(shape.predicates)
            and (
                workspace.rules[number].origin.label in workspace.redundant
                or with_bases.isdisjoint(edge.predicate for edge in shape.head)
            )
        }
        feeds: dict[Term, list[Term]] = defaultdict(list)
        by_head: dict[Term | None, list[int]] = defaultdict(list)
        for number, shape in shapes.items():
            by_head[shape.head[0].predicate if shape.head else None].append(number)
            for edge in shape.body:
                feeds[edge.predicate] += [head.predicate for head in shape.head]

        groups = [set(group) for group in components(feeds)]
        group_of = {predicate: number for number, group in enumerate(groups) for predicate in group}
        # What each group's recursive chains read. It is empty where there are none.
        chained: list[set[Term]] = [set() for _ in groups]
        for shape in shapes.values():
            body = {edge.predicate for edge in shape.body}
            if shape.is_chain and not body.isdisjoint(groups[group_of[shape.head[0].predicate]]):
                chained[group_of[shape.head[0].predicate]] |= body

        blocks, fused, derived = [], set[int](), set[Term]()
        for last in reversed(range(len(groups))):
            # A chain may read predicates with chains of their own, as all of RCC-8 reads EQ.
            group, read, unvisited = set[Term](), set[Term](), [last]
            for number in unvisited:
                if chained[number] and not groups[number] <= group:
                    group |= groups[number]
                    read |= groups[number] | chained[number]
                    unvisited += (group_of[predicate] for predicate in chained[number])
            if not group or not derived.isdisjoint(read):
                continue
            numbers = [number for predicate in group for number in by_head.get(predicate, ())]
            members = tuple(
                number
                for number in sorted(numbers + by_head[None])
                if read.issuperset(shapes[number].predicates)
                and group.issuperset(edge.predicate for edge in shapes[number].head)
            )
            if members not in self._blocks:
                self._blocks[members] = self._block(members, [shapes[n] for n in members])
            if block := self._blocks[members]:
                block.rules = [workspace.rules[number] for number in members]
                blocks.append(block)
                fused.update(members)
                derived |= group
        return blocks, fused

    def _block(self, numbers: tuple[int, ...], shapes: list[PairRule]) -> Operator | None:
        workspace = self._workspace
        origins = [workspace.rules[number].origin for number in numbers]
        heads = list(dict.fromkeys(edge.predicate for shape in shapes for edge in shape.head))
        if not heads:
            return None
        names = dict.fromkeys(name for shape in shapes for name in shape.predicates)
        neutral = {name: str(number) for number, name in enumerate(names)}
        fused = _tables(tuple(shape.renamed(neutral) for shape in shapes))
        if fused and fused.sets.tables.paths_suffice:
            masks = {name: fused.masks[number] for name, number in neutral.items()}
            solver = partial(close_by_paths, sets=fused.sets)
            network = Network(workspace, fused.sets.calculus, masks, solver)
            for head in heads:
                network.show(head, LabelView(network, masks[head]))
            if all(origin.label in workspace.redundant for origin in origins):
                network.tier = Tier.REDUNDANT
            return network
        if sum(shape.is_chain for shape in shapes) >= MIN_CHAINS_FOR_BITS:
            return BitBlock(workspace, shapes, origins)
        return None


@prepared
def _tables(shapes: tuple[PairRule, ...]) -> Fused | None:
    """Blocks that differ only in their names, as transitive properties do, share their tables."""
    return fuse(shapes, "fused rules")
