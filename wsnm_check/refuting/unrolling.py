"""The matchings, and the end of the run, of a finite world whose lists are unknown."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import combinations, count

from wsnm_check.logic.formula import FALSE, TRUE, Formula, NeedsRealInstances, any_of
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.words import MatchingKind
from wsnm_check.model import NumberedMatching, from_lists
from wsnm_check.refuting.finite_world import Config, Ending, FiniteState, FiniteWorld
from wsnm_check.refuting.moves import may_stop, moves, start
from wsnm_check.solvers.solver import Solver
from wsnm_check.trusted.brute_force import noncrossing_matchings


class SymbolicExplorer:
    def __init__(self, world: FiniteWorld, solver: Solver) -> None:
        self._world, self._solver = world, solver

    def candidates(
        self, kind: MatchingKind, untied: bool
    ) -> Iterable[tuple[Formula, NumberedMatching]]:
        world = self._world
        men = None if world.is_circle else world.men_count
        pairs = {
            (int(a.key), int(b.key))
            for a, b in combinations(world.persons, 2)
            if (world.is_circle or a.side != b.side) and world.acceptable(a, b) is not FALSE
        }
        seating = from_lists([[] for _ in world.persons], men).seating
        for matching in noncrossing_matchings(seating, pairs):
            self._solver.deadline.check()
            state = FiniteState(world, Config(matching), untied)
            yield world.named(getattr(state, f"is_{kind}")), matching

    def endings(self) -> list[tuple[Formula, Ending]]:
        """The scan, a step at a time. Runs that reach one state at one step are merged."""
        world = self._world
        if world.setting.rules != SCAN:
            raise NeedsRealInstances("it runs a variant on a derived problem")

        @cache
        def options(config: Config) -> list[tuple[Formula, Config | None]]:
            self._solver.deadline.check()
            found: list[tuple[Formula, Config | None]] = [(may_stop(SCAN, world, config), None)]
            found += [
                (c, Config(m.matching, m.pending, None)) for c, m in moves(SCAN, world, config)
            ]
            return [(world.named(c), after) for c, after in found if c is not FALSE]

        women = len(world.persons) - world.men_count
        expected = world.men_count * (1 + 2 * women) - 2 * women  # Theorem 2, which is not assumed.
        running, endings = {start(world)._replace(parted=None): TRUE}, []
        for scans in count():
            still_runs = world.named(any_of(running.values()))
            if not running or (scans > expected and not self._is_possible(still_runs)):
                break
            ways = defaultdict(list)
            for config, reached in running.items():
                for condition, after in options(config):
                    if after is None:
                        endings.append((world.named(reached & condition), Ending(config, scans)))
                    else:
                        ways[after].append(reached & condition)
            running = {config: world.named(any_of(ways[config])) for config in ways}
        return endings

    def _is_possible(self, condition: Formula) -> bool:
        return condition is TRUE or self._solver.satisfiable([condition.text])
