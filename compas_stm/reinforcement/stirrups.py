"""Upright ties of a plane member that reach from face to face, as closed stirrups over their share of the length."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from compas_stm.model import Truss
from compas_stm.reinforcement.concrete import Sheet
from compas_stm.reinforcement.measures import check_ties
from compas_stm.reinforcement.records import Anchorage, Bar, BarGroup, bar_area
from compas_stm.reinforcement.ties import Tie, runs_of
from compas_stm.reinforcement.yard import Yard

UPRIGHT = np.cos(np.radians(0.1))
LEGS_APART = 600.0  # mm at the most, across the member: 9.2.2(8)
WIDEST_PITCH = 300.0
SIZES = (8.0, 10.0, 12.0, 16.0, 20.0)
CARRIER = 12.0  # mm; a bar in each corner that has no main bar, 8.5(1)
_X, _Y, _Z = np.eye(3)


@dataclass
class Hanger:
    """A tie as `sets` of `links` stirrups, one inside the other, at `pitch` along the member."""

    tie: Tie
    diameter: float
    sets: int
    links: int
    pitch: float


def find_hangers(yard: Yard, truss: Truss, ties: list[Tie]) -> list[Hanger]:
    alone = [run[0] for run in runs_of(ties, 1.0) if len(run) == 1] if yard.plane else []
    found = [
        _hanger(yard, truss, tie)
        for tie in alone
        if abs(tie.direction[1]) > UPRIGHT and tie.choice.stirrups is not False
    ]
    return [hanger for hanger in found if hanger is not None]


def _hanger(yard: Yard, truss: Truss, tie: Tie) -> Hanger | None:
    low, high = tie.points[np.argsort(tie.points[:, 1])]
    overshoots = [yard.concrete.rays(low[None], -_Y)[0], yard.concrete.rays(high[None], _Y)[0]]
    choice, thickness = tie.choice, 2 * float(yard.problem.region.bounds[1, 2])
    too_long = 2 * (tie.length + sum(overshoots) + thickness) + 400 > yard.settings.stock_length
    bar_like = choice.layers or choice.bundle or choice.anchorage or max(overshoots) > max(0.3 * tie.length, 200)
    if too_long or max(overshoots) > 2000 or (bar_like and not choice.stirrups):
        return None
    neighbours = [other for node in tie.nodes for other in truss.neighbors(node)]
    apart = np.abs([truss.node_coordinates(other)[0] - low[0] for other in neighbours])
    samples = np.linspace(low, high, 9)
    beside = min(yard.concrete.rays(samples, sense * _X).min() for sense in (1, -1)) - yard.rules.cover() - 30
    share = min(apart[apart > 1].min(initial=np.inf), 0.8 * tie.length)
    inner = thickness - 2 * (yard.rules.cover() + yard.skin)
    fewest = max(math.ceil((inner / LEGS_APART + 1) / 2), 1)
    options = []
    for diameter in [choice.diameter] if choice.diameter else SIZES:
        legs = choice.count or math.ceil(tie.steel.area / bar_area(diameter) - 1e-9)
        for links in range(fewest, fewest + 3) if inner > 2 * (yard.rules.least_mandrel(diameter) + diameter) else ():
            sets = math.ceil(legs / (2 * links))
            pitch = choice.spacing or min(share / sets, WIDEST_PITCH, 2 * beside / max(sets - 1, 1))
            wide_enough = links == 1 or inner / (2 * links - 1) >= 1.5 * (yard.rules.least_mandrel(diameter) + diameter)
            if wide_enough and (sets == 1 or pitch >= links * diameter + yard.rules.clear_spacing(diameter)):
                tight = max(1 - pitch / yard.settings.spacing, 0) * (sets > 1)
                steel = sets * links * (bar_area(diameter) + 15)
                options.append(
                    (steel * (1 + 2 * tight + 0.02 * diameter + 0.1 * links), Hanger(tie, diameter, sets, links, pitch))
                )
    return min(options, key=lambda option: option[0])[1] if options else None


def lay_stirrups(yard: Yard, hanger: Hanger) -> bool:
    """Whether they fit around the bars that are there."""
    tie, diameter, name = hanger.tie, hanger.diameter, yard.next_name
    bars: list[Bar] = []
    for pair in range((hanger.sets + 1) // 2):
        ideal = ((hanger.sets - 1) / 2 - pair) * hanger.pitch
        # Two opposite sets give way together, which keeps their centroid on the tie.
        play = (hanger.pitch - hanger.links * diameter - yard.rules.clear_spacing(diameter)) / 2 if ideal else 0
        for offset in ideal + play * np.array([0, -0.5, 0.5, -1, 1])[: 5 if ideal else 1]:
            sets = [_set(yard, hanger, x, name, 2 * pair + n) for n, x in enumerate({offset, -offset})]
            if all(sets):
                bars += [link for links in sets for link in links]
                break
        else:
            return False
    needed, mandrel = math.ceil(tie.steel.area / bar_area(diameter) - 1e-9), yard.rules.least_mandrel(diameter)
    anchorages = [Anchorage(node, "link", mandrel) for node in tie.nodes]
    spacing = round(hanger.pitch) if hanger.sets > 1 else None
    group = BarGroup(name, "stirrups", [tie.name], diameter, 2 * len(bars), needed, 1, spacing, 1, anchorages)
    check_ties(yard, group, [tie], bars)
    yard.lay(group, bars)
    return True


def lay_carriers(yard: Yard) -> None:
    """Corners in line get one bar. Where it does not fit, a main bar is there already."""
    lines: dict[tuple[float, ...], list[float]] = {}
    subjects = [group.subjects[0] for group in yard.groups if group.purpose == "stirrups"]
    for link in (bar for bar in yard.cage.bars if bar.is_link):
        corners = link.points[1:5]
        inset = link.radii[0] - (link.radii[0] - (link.diameter + CARRIER) / 2 - 0.5) / 2**0.5
        for x, y, z in corners + inset * np.sign(corners.mean(axis=0) - corners):
            lines.setdefault((round(y, 1), round(z, 1)), []).append(x)
    name, count = yard.next_name, 0
    for (y, z), found in lines.items():
        places = np.sort(found)
        for near in np.split(places, np.flatnonzero(np.diff(places) > 2 * WIDEST_PITCH) + 1):
            bar = Bar(name, CARRIER, np.array([[near[0] - 30, y, z], [near[-1] + 30, y, z]]), joint=count)
            if yard.covers(bar) and yard.cage.admits(bar) and bar.length <= yard.settings.stock_length:
                yard.cage.add([bar])
                count += 1
    if count:
        yard.lay(BarGroup(name, "carriers", subjects, CARRIER, count, count), [])


def _set(yard: Yard, hanger: Hanger, offset: float, group: str, joint: int) -> list[Bar]:
    """Its stirrups touch, each a bar further along the member. Inner legs slip between the main bars."""
    tie, diameter, rules = hanger.tie, hanger.diameter, yard.rules
    half_thickness, middle = float(yard.problem.region.bounds[1, 2]), tie.points.mean(axis=0)
    room = yard.concrete.room(Sheet(np.zeros(3), np.eye(3)), 0, rules.cover(diameter) + diameter / 2)
    outer = half_thickness - rules.cover(diameter) - yard.skin - diameter / 2
    mandrel, links = rules.least_mandrel(diameter), []
    tail = rules.link_tail(diameter) + (mandrel + diameter) / 2
    for number in range(hanger.links):
        centre = middle + (offset + (number - (hanger.links - 1) / 2) * diameter) * _X
        down, up = (float(room.rays(centre[None], sense * _Y)[0]) for sense in (-1, 1))
        if not tie.length / 2 <= min(down, up) <= max(down, up) < tie.length / 2 + 2000:
            return []
        ideal = outer * (1 - 2 * number / (2 * hanger.links - 1))
        for half in ideal + 4.0 * np.array([0, *(s * n for n in range(1, 16) for s in (-1, 1))][: 31 if number else 1]):
            a, b, c, d = (centre + y * _Y + z * _Z for y, z in ((up, half), (-down, half), (-down, -half), (up, -half)))
            points = np.array([a - tail * _Z, a, b, c, d, a, a - tail * _Y])
            link = Bar(group, diameter, points, [mandrel] * 5, [tie.name], joint)
            if 2 * half >= max(mandrel + diameter, tail) and yard.cage.admits(link):
                links.append(link)
                break
        else:
            return []
    return links
