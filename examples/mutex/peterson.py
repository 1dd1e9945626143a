"""Print the states of Peterson's algorithm as a Kripke structure. Each of two processes runs:

    idle:     flag[me] = true, or stay idle
    entering: turn = other
    waiting:  wait until !flag[other] or turn == me
    critical: flag[me] = false

With --swapped the first two assignments change places, which breaks the algorithm.
"""

import sys
from typing import NamedTuple

PLACES = ("idle", "entering", "waiting", "critical")
IDLE, ENTERING, WAITING, CRITICAL = range(4)


class State(NamedTuple):
    places: tuple[int, int]
    turn: int
    moved: int  # the process that took the last step, for fairness to speak of

    def name(self) -> str:
        first, second = (PLACES[place][0] for place in self.places)
        return f"{first}{second}_{'ab'[self.turn]}{'ab'[self.moved]}"

    def labels(self) -> list[str]:
        places = [f"{who}.{PLACES[place]}" for who, place in zip("ab", self.places, strict=True)]
        return [*places, f"{'ab'[self.moved]}.moved"]


def steps(state: State, me: int, swapped: bool) -> list[State]:
    here, there = state.places[me], state.places[1 - me]
    other_flag = there >= (WAITING if swapped else ENTERING)

    def go(place: int, turn: int) -> State:
        return State((there, place) if me else (place, there), turn, me)

    stay = go(here, state.turn)
    if here == WAITING and other_flag and state.turn != me:
        return [stay]
    gives_way = here == (IDLE if swapped else ENTERING)
    onward = go((here + 1) % 4, 1 - me if gives_way else state.turn)
    return [stay, onward] if here == IDLE else [onward]


def main() -> None:
    states = [State((IDLE, IDLE), 0, 0)]
    print(
        "# Printed by peterson.py. In wi_ba, a is waiting, b is idle, turn is b and a moved last."
    )
    print("initial", states[0].name())
    for state in states:
        successors = [s for me in (0, 1) for s in steps(state, me, "--swapped" in sys.argv)]
        states += [s for s in successors if s not in states]
        labels = "{" + ", ".join(state.labels()) + "}"
        print(f"{state.name()} {labels:33} -> {', '.join(s.name() for s in successors)}")


if __name__ == "__main__":
    main()
