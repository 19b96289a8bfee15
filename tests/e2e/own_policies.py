"""What the tests of users' policies share."""

import random
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples/policies"


def write_objects(path):
    """A trace of reads and writes to objects of many sizes."""
    draw = random.Random(1)
    keys = [int(1000 ** draw.random()) for _ in range(5000)]
    rows = (f"k{key},{1 + key * 7919 % 9000},{draw.choice(['get', 'get', 'set'])}\n" for key in keys)
    path.write_text("key,size,op\n" + "".join(rows))


def fifo(first="", declared='.name = "mine"', end="ARCSWEEP_EXPORT(mine)"):
    """FIFO as a user's file, with more code at the start of each access."""
    return f"""#include <cstdlib>
#include <arcsweep/policy.hpp>
using namespace arcsweep;
struct Mine {{
  PageQueue queue;
  Settings settings;
  explicit Mine(const Setup& setup) : queue(setup), settings(setup.settings) {{}}
  void access(const Access& access, Ledger& ledger) {{
    {first}
    if (ledger.holds(access.page)) return ledger.hit(access);
    while (!ledger.fits(access)) ledger.evict(queue.pop());
    queue.push(access.page);
    ledger.insert(access);
  }}
}};
Policy mine() {{ return {{{declared}, .units = Units::objects_or_bytes, .rules = rules<Mine>}}; }}
{end}
"""
