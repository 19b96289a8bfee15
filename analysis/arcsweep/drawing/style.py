"""One look for each policy, the same in every figure of every store."""

import zlib
from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str | None = "circle"  # Plotly's names.
    dash: str = "solid"
    width: float = 2.0


MARKERS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "x", "cross", "star", "pentagon")
TICK = "line-ns"  # An upright stroke, for a median.
INK, GREY, RULE = "#1c2430", "#7d8590", "#e4e7eb"
DIVERGING = ("#b35806", "#f1a340", "#f7f7f7", "#67a9cf", "#2166ac")  # Orange for a loss, blue for a gain.

# Okabe and Ito's colours go to the policies most often seen together, and Paul Tol's to the rest. No three
# dozen colours can be told apart by every eye, so the marker and the dash differ as well.
_STYLES = {
    "min": Style("#000000", None, "dash"),
    "pfoo-l": Style("#1c1c40", None, "dashdot"),
    "arc": Style("#0072b2", "circle"),
    "lru": Style("#e69f00", "square"),
    "marc": Style("#d55e00", "diamond"),
    "larc": Style("#009e73", "triangle-up"),
    "frc": Style("#56b4e9", "triangle-down"),
    "qm-arc": Style("#882255", "diamond"),
    "tiered-arc": Style("#4477aa", "pentagon"),
    "priority-lru": Style("#44aa99", "triangle-up"),
    "zfs-arc": Style("#aa4499", "star"),
    "lfu": Style("#cc79a7", "x", "dot"),
    "random": Style("#999999", "cross", "dot"),
    "fifo": Style("#555555", "triangle-down", "dot"),
    "clock": Style("#ddcc77", "circle", "dot"),
    "car": Style("#88ccee", "square", "dashdot"),
    "cart": Style("#004488", "cross", "dashdot"),
    "2q": Style("#117733", "pentagon", "dashdot"),
    "lirs": Style("#332288", "star", "dot"),
    "mq": Style("#999933", "diamond", "dot"),
    "lru-2": Style("#997700", "x", "dashdot"),
    "lrfu": Style("#cc6677", "triangle-up", "dashdot"),
    "fbr": Style("#663333", "square", "dot"),
    "s3-fifo": Style("#ee3377", "cross"),
    "sieve": Style("#225555", "x"),
    "w-tinylfu": Style("#6a3d9a", "pentagon"),
    "slru": Style("#eecc66", "diamond", "dashdot"),
    "gdsf": Style("#66a61e", "star"),
    "lhd": Style("#8c510a", "triangle-down", "dashdot"),
    "hyperbolic": Style("#ee99aa", "square", "dashdot"),
    "lecar": Style("#6699cc", "x", "dot"),
    "cacheus": Style("#994455", "circle", "dashdot"),
    "clock-pro": Style("#66ccaa", "cross", "dot"),
}
_SPARE_COLOURS = ("#ee7733", "#33bbee", "#cc3311", "#009988", "#666633", "#222255", "#bbcc33")
_RAMP = ("#fdae32", "#5ec962", "#21918c", "#3b528b", "#440154")  # After viridis, with a darker start.


def policy_style(policy: str) -> Style:
    """A user's policy gets a dashed line, and a colour and a marker that depend on its name alone."""
    if policy in _STYLES:
        return _STYLES[policy]
    code = zlib.crc32(policy.encode())
    colour = lighter(_SPARE_COLOURS[code % len(_SPARE_COLOURS)], 0.15 * (code // 63 % 3))
    return Style(colour, MARKERS[code % len(MARKERS)], "dash")


def ramp_style(index: int, count: int) -> Style:
    """For lines that are a parameter's values in order."""
    place = (len(_RAMP) - 1) * index / max(count - 1, 1)
    below = min(int(place), len(_RAMP) - 2)
    return Style(_mixed(_RAMP[below], _RAMP[below + 1], place - below), MARKERS[index % len(MARKERS)])


def grey_style(index: int) -> Style:
    """For lines that are not policies, such as traces or sizes."""
    return Style(GREY, MARKERS[index % len(MARKERS)], ("solid", "dot", "dash", "dashdot")[index % 4], 1.1)


def lighter(colour: str, share: float) -> str:
    """The colour mixed with this share of white."""
    return _mixed(colour, "#ffffff", share)


def _mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + (added - own) * share) for own, added in pairs).hex()
