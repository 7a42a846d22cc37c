"""Compares the case study as its authors saved it with the clean copy, which names things differently."""

_AUTHORS_NAMES = {f"Machine {number}": f"RR {number}" for number in range(1, 9)} | {
    "Operator 1": "RR 9",
    "Operator 2": "RR 10",
    "Material 1": "NRR 1",
    "Material 2": "NNR 2",
}


def network(plan):
    """Modes and links of the real activities. The authors pad each project to 26 with ones that take no time."""
    real = {activity.key: activity for activity in plan.activities if any(mode.duration for mode in activity.modes)}
    return {
        (key.project.removeprefix("P"), key.activity): (
            [
                (m.duration, {_AUTHORS_NAMES.get(name, name): amount for name, amount in m.needs})
                for m in activity.modes
            ],
            {link.predecessor.activity for link in activity.links if link.predecessor in real},
        )
        for key, activity in real.items()
    }
