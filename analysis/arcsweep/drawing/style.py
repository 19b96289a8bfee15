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
INK, GREY, RULE = "#1c2430", "#7d8590", "#e4e7eb"
DIVERGING = ("#b35806", "#f1a340", "#f7f7f7", "#67a9cf", "#2166ac")  # Orange for a loss, blue for a gain.

# Okabe and Ito's colours go to the policies most often seen together, and Paul Tol's to the rest. No two
# dozen colours can be told apart by every eye, so the marker and the dash differ as well.
_STYLES = {
    "min": Style("#000000", None, "dash"),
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
}
_SPARE_COLOURS = ("#ee7733", "#33bbee", "#cc3311", "#009988", "#666633", "#222255", "#bbcc33")


def policy_style(policy: str) -> Style:
    """A policy that this package has not heard of gets a look that depends on its name alone."""
    code = zlib.crc32(policy.encode())
    spare = Style(_SPARE_COLOURS[code % len(_SPARE_COLOURS)], MARKERS[code % len(MARKERS)], "dash")
    return _STYLES.get(policy, spare)


def grey_style(index: int) -> Style:
    """For lines that are not policies, such as traces or sizes."""
    return Style(GREY, MARKERS[index % len(MARKERS)], ("solid", "dot", "dash", "dashdot")[index % 4], 1.1)


def lighter(colour: str, share: float) -> str:
    """The colour mixed with this share of white."""
    channels = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return "#" + "".join(f"{round(channel + (255 - channel) * share):02x}" for channel in channels)
