"""Read paths back from the labels."""

import numpy as np

from georoute._compiled import kernel
from georoute.search.arrays import NONE


@kernel
def write_steps(
    labels: np.ndarray,
    links: np.ndarray,
    stops: np.ndarray,
    found: np.ndarray,
    steps: np.ndarray,
    turned: np.ndarray,
) -> None:
    """Write the paths of the `found` labels one after another; note which turn round in mid-leg."""
    start = 0
    for path in range(len(found)):
        turned[path] = False
        if found[path] == NONE:
            continue
        label = labels[found[path]]
        end = start + label.steps
        while label.parent != NONE:
            origin, link = labels[label.parent], label.first_link
            for position in range(start + origin.steps, start + label.steps):
                step = steps[position]
                step.link, step.arc, step.leg = link, links[link].arc, label.leg
                step.begin, step.end, step.entry = 0.0, 1.0, links[link].entry
                if origin.stop != NONE and link == label.first_link:
                    fraction = stops[origin.stop].fraction
                    step.begin = 1 - fraction if step.arc % 2 else fraction
                    step.entry *= origin.link == NONE  # After a stop, it is on the road already.
                if label.stop != NONE:
                    fraction = stops[label.stop].fraction
                    step.end = 1 - fraction if step.arc % 2 else fraction
                link = links[link].onward
            label = origin
        for position in range(start + 1, end):
            before, step = steps[position - 1], steps[position]
            turned[path] |= step.arc == before.arc ^ 1 and step.leg == before.leg
        start = end
