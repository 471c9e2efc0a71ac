"""The paper's four heuristics, and its branch and bound."""

from collections.abc import Callable
from functools import cache

import numpy as np

from riskplanner.model.project.parts import Job, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.uncertainty.hazards import Disruption
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.single_machine import lookahead, preprocessing
from riskplanner.solvers.single_machine.bounds import IDENTICAL, SHORTENED
from riskplanner.solvers.single_machine.buffers import EFFORT, Buffers
from riskplanner.solvers.single_machine.local_search import LocalSearch
from riskplanner.solvers.single_machine.machine import Baseline, Machine, only, to_beat
from riskplanner.solvers.single_machine.problem import Problem
from riskplanner.solvers.single_machine.rules import activity_dependent_float_factor
from riskplanner.solvers.single_machine.tree import Rules, explore, new_tree, papers_root_bound

#: Moves of the local search between two slices of the tree.
MOVES = 20
#: On lists too long for the lookahead table, a proof is unlikely, and the tree's slices are so many times thinner.
LONG_LIST_CUT = 50
#: Rows of the lookahead table that are filled between two looks at the clock.
ROWS = 4096
#: Time is worth more to the orders that are to be pruned than to the best one.
MARKUP = 1.25
_SMALL_MACHINE = Project(
    deadline=4,
    resources=(Resource(id="machine"),),
    jobs=tuple(Job(id=name, duration=1, demands={"machine": 1}, disruption=Disruption(length=2)) for name in "abc"),
)


def heuristic(task: Task, monitor: Monitor, *, by_ewdl: bool, by_flow: bool) -> Outcome:
    """HEA, HEN, HIA and HIN (section 4.3): first an order, then its buffers."""
    problem = Problem(task.instance, int(task.options["samples"]), monitor)
    order = problem.ewdl_order() if by_ewdl else problem.listed_order()
    quick = activity_dependent_float_factor(problem.machine, order)
    problem.offer(order, quick.idle)
    monitor.steps += 1
    if by_flow:
        buffers = Buffers(problem.machine, monitor)
        problem.offer(order, buffers.best_for(order, quick.idle).idle)
        if not buffers.finished:
            return problem.outcome(notes=("The search ended before it had the best buffers for this order.",))
    return problem.outcome()


def branch_and_bound(task: Task, monitor: Monitor) -> Outcome:
    """What is decided beforehand, a first baseline, then the tree."""
    options = task.options
    problem = Problem(task.instance, int(options["samples"]), monitor)
    order = problem.ewdl_order()
    problem.offer(order, activity_dependent_float_factor(problem.machine, order).idle)

    split = preprocessing.Split(order[:0], order, order[:0])
    if options["preprocessing"]:
        split = preprocessing.set_aside_harmless_jobs(problem.machine, order)
    machine = only(problem.machine, split.open)

    def offer(baseline: Baseline) -> None:
        problem.offer(*split.whole(baseline))

    jobs = np.arange(len(split.open), dtype=np.int64)
    if len(jobs) < 2:
        offer(Baseline(jobs, np.zeros(len(jobs)), 0))
        proved = True
    elif options["easy_cases"] and (best := preprocessing.easy_case(machine)):
        offer(best)
        proved = True
    else:
        proved = _BranchAndBound(machine, task, monitor, offer).run()
    if proved:
        monitor.bound = problem.cost
    return problem.outcome(monitor.bound)


class _BranchAndBound:
    def __init__(self, machine: Machine, task: Task, monitor: Monitor, offer: Callable[[Baseline], None]) -> None:
        jobs = np.arange(len(machine.cost), dtype=np.int64)
        kinds = preprocessing.kinds_of_job(machine) if task.options["preprocessing"] else jobs
        self._machine, self._task, self._monitor, self._offer = (
            preprocessing.with_twins_linked(machine, kinds),
            task,
            monitor,
            offer,
        )
        self._rules = Rules._make(bool(task.options[name]) for name in Rules._fields)
        order, guess, _ = activity_dependent_float_factor(machine, jobs)
        self._best = Buffers(machine, monitor).best_for(order, guess)
        moving = task.options["local_search"]
        self._local = LocalSearch(machine, kinds, self._best, task.seed, monitor) if moving else None
        self._bound = 0.0
        monitor.steps += 1
        offer(self._best)

    def run(self) -> bool:
        """Whether the best baseline is proved."""
        machine, monitor, rules = self._machine, self._monitor, self._rules
        for kind, wanted in ((SHORTENED, rules.slb1 or rules.lb1), (IDENTICAL, rules.slb2 or rules.lb2)):
            self._raise_bound(papers_root_bound(machine, kind) if wanted else 0.0)
        is_short = len(machine.cost) <= lookahead.MOST_JOBS
        while is_short and self._local and not self._local.descents and self._goes_on():
            self._move_jobs(self._local)
        table = self._lookahead_table() if is_short and self._task.options["lookahead"] else lookahead.no_table()
        tree, effort = new_tree(machine, table), EFFORT if is_short or not self._local else EFFORT // LONG_LIST_CUT
        while self._goes_on():
            nodes = monitor.steps_allowed(EFFORT)
            monitor.steps += explore(machine, rules, table, tree, self._cutoff, nodes, effort)
            if tree.found[0] < self._cutoff:
                self._keep(Baseline(tree.best_order.copy(), tree.best_idle.copy(), float(tree.found[0])))
            elif self._local and tree.level[0] >= 0:
                self._move_jobs(self._local)
            if tree.level[0] < 0:
                return True
        return self._bound >= self._cutoff

    @property
    def _cutoff(self) -> float:
        return to_beat(self._machine, self._best.cost)

    def _goes_on(self) -> bool:
        return self._bound < self._cutoff and not self._monitor.expired

    def _raise_bound(self, bound: float) -> None:
        self._monitor.bound = self._bound = max(self._bound, bound)

    def _keep(self, baseline: Baseline) -> None:
        self._best = baseline
        self._offer(baseline)

    def _move_jobs(self, local: LocalSearch) -> None:
        local.advance(MOVES)
        if local.best.cost < self._cutoff:
            self._keep(local.best)

    def _lookahead_table(self) -> lookahead.Table:
        machine = self._machine
        if not self._goes_on():
            return lookahead.no_table()
        table = lookahead.empty_table(machine, self._price_of_time())
        for begin in range(0, len(table.cost), ROWS):
            if self._monitor.interrupted:
                return lookahead.no_table()
            lookahead.fill(machine, table, begin, min(begin + ROWS, len(table.cost)))
        self._raise_bound(lookahead.root_bound(machine, table))
        return table

    def _price_of_time(self) -> float:
        """From what a unit of spare time saves the best order so far. Any price gives a bound; this, a tight one."""
        machine, (order, idle, _) = self._machine, self._best
        if machine.spare == 0:
            return 0.0
        less, more = (
            Buffers(machine._replace(spare=machine.spare * factor), self._monitor).best_for(order, idle).cost
            for factor in (0.9, 1.1)
        )
        return MARKUP * max(less - more, 0.0) / (0.2 * machine.spare)


@cache
def compile_kernels(*, with_tree: bool = True) -> None:
    instance = Instance(_SMALL_MACHINE)
    heuristic(Task(instance, instance, STABILITY, 0, {"samples": 1}), Monitor(), by_ewdl=True, by_flow=True)
    if with_tree:
        machine = Problem(instance, 1, Monitor()).machine
        table = lookahead.empty_table(machine, 1.0)
        lookahead.fill(machine, table, 0, len(table.cost))
        explore(machine, Rules._make(True for _ in Rules._fields), table, new_tree(machine, table), 1.0, 1, EFFORT)
        papers_root_bound(machine, SHORTENED)
