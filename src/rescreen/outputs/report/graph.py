"""The lineage events laid out as a graph: snapshots on the left, steps between, results on the right."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Any

Key = tuple[str, str, int]  # kind (snapshot, step or result), name, and the number of a step's event
CHARACTER, PADDING, GAP, ROW = 6.2, 16, 36, 28  # pixels
LONGEST = 34


@dataclass(frozen=True)
class Node:
    kind: str
    name: str
    label: str
    x: float
    y: float
    width: float


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    edges: list[tuple[int, int]]  # positions in `nodes`
    width: float
    height: float


def lay_out_lineage(events: Iterable[Mapping[str, Any]]) -> Graph | None:
    parents = _link_steps(events)
    if not parents:
        return None
    columns = _assign_columns(parents)
    height, x = ROW * max(map(len, columns)), 1.0
    nodes: dict[Key, Node] = {}
    for column in columns:
        column.sort(key=lambda key: fmean([nodes[parent].y for parent in parents[key]] or [0]))
        width = round(PADDING + CHARACTER * max(len(_shorten(name)) for _, name, _ in column))
        for row, key in enumerate(column):
            nodes[key] = Node(*key[:2], _shorten(key[1]), x, round(height * (row + 0.5) / len(column)), width)
        x += width + GAP
    position = {key: at for at, key in enumerate(nodes)}
    edges = [(position[parent], position[key]) for key in nodes for parent in parents[key]]
    return Graph(list(nodes.values()), edges, x - GAP + 1, height)


def _link_steps(events: Iterable[Mapping[str, Any]]) -> dict[Key, list[Key]]:
    """Return each node's parents, which come before it. What a step hands to a later one is an edge."""
    parents: dict[Key, list[Key]] = {}
    makers: dict[str, Key] = {}
    used: set[str] = set()
    for number, event in enumerate(events):
        inputs, outputs = ([one["name"] for one in event.get(side, ())] for side in ("inputs", "outputs"))
        if event.get("eventType") == "COMPLETE" and (inputs or outputs):
            step = ("step", event["job"]["name"], number)
            sources = list(dict.fromkeys(makers.get(name, ("snapshot", name, 0)) for name in inputs))
            parents |= {source: [] for source in sources if source not in parents} | {step: sources}
            makers |= dict.fromkeys(outputs, step)
            used = (used | set(inputs)) - set(outputs)
    return parents | {("result", name, 0): [maker] for name, maker in makers.items() if name not in used}


def _assign_columns(parents: Mapping[Key, list[Key]]) -> list[list[Key]]:
    depth: dict[Key, int] = {}
    for key in parents:
        depth[key] = max((depth[parent] + 1 for parent in parents[key]), default=0)
    columns = defaultdict(list)
    for key in parents:
        columns[max(depth.values()) if key[0] == "result" else depth[key]].append(key)
    return [columns[at] for at in sorted(columns)]


def _shorten(name: str) -> str:
    return name if len(name) <= LONGEST else f"{name[: LONGEST - 9]}…{name[-8:]}"
