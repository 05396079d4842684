"""Every number that tunes the search. A share is of the budget that is left; work is in ops timed.

A heat is a temperature in units of what a typical task's time is worth in the objective.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Parameters:
    # Sizes of shop, in ops
    tiny: int = 3  # searched well enough in Python
    few: int = 30  # annealing needs no better start
    small: int = 100  # many short rounds at random heats beat a long one, and timing in full is quickest
    pooled_small: int = 500  # timing in full is quickest with variable sublots
    medium: int = 1000  # up to here an unsplit bound costs little; beyond it, dispatching gains more than annealing
    large: int = 3000  # there is time for neither a second start nor a population
    huge: int = 10_000  # a second phase would spend its time on taking over the plan
    roomy: int = 6000  # beyond it, unused slots would slow the search, and orders get fewer...
    usual_slots: int = 8  # ...but at least these
    first_slots: tuple[int, int] = (4, 600)  # the same two for the first search with splitting

    # Phases
    unsplit_share: float = 0.15  # rising to twice that in a large shop, which learns its priorities there
    late_unsplit_share: float = 0.38  # lateness without crews, where a shorter search would flatter splitting
    unsplit_work: float = 3000  # times the ops squared, at most
    consistent_share: float = 0.7
    block_share: float = 0.9
    block_tasks: int = 250  # with more, and with setups of more than...
    block_setups: float = 0.03  # ...this share of the runs, sublots stay together at first
    crew_block_tasks: int = 4000  # the same with crews or tools
    feeding_share: float = 0.1  # for the unsplit search to go on from the split plan...
    feeding_gain: float = 0.2  # ...if that gains less than this
    phase_time: tuple[float, float] = (1.2, 0.4)  # to set one up, times the first's; and times their ratio of ops
    verifying_share: float = 0.2  # of that, for its last plan
    publishing_share: float = 0.1  # for writing out and verifying plans along the way

    # Ties and round sizes
    rounds_sizes: bool = True  # under a split penalty
    tie_share: float = 0.04
    tie_work: float = 3000  # per op
    solved_tie_share: float = 0.3  # once the objective has met its bound
    solved_tie_work: float = 1000  # times the ops squared
    tie_heat: tuple[float, float] = (0.01, 0.0003)
    tie_weights: tuple[float, float, float] = (1.0, 1.0, 0.1)  # of a sublot, in heat; of setup time; of the makespan
    merging_odds: tuple[float, float] = (0.8, 0.15)  # of its moves, and the same once it is solved
    merging_share: float = 0.5  # for trying every merge

    # A running plan
    steady_share: float = 0.65
    steady_block_share: float = 0.85  # of that, where sublots stay together at first
    steady_work: float = 3000  # times the ops squared, at most
    prices: tuple[float, float, float] = (1.5, 0.4, 0.05)  # in heat: a new size, another machine, another turn
    objective_unit: float = 0.5  # times the objective per order, if that is more than a heat of 1
    steadiness: Mapping[str, tuple[float, float]] = field(  # what the prices and the usual heat are multiplied by
        default_factory=lambda: {"keep": (1, 0.3), "steady": (1, 0.8), "flexible": (0.2, 0.8), "afresh": (1e-6, 1)}
    )
    near_days: float = 3  # over this time, prices fall most of the way to...
    far_weight: float = 0.3  # ...this share
    near_share: float = 0.3  # of the plan's length, if that is less

    # What a result says of its search
    improving: tuple[float, float] = (0.2, 0.02)  # in that last share of the time, the objective fell by this share
    noise: float = 0.01  # of the objective, between searches of one length
    lateness_noise: float = 0.05

    # Construction
    dispatches: int = 400  # at most; ten times as many where annealing is slow
    dispatching_share: float = 0.1
    slow_dispatching_share: float = 0.5
    unsplit_dispatching_share: float = 0.75
    mutation_odds: float = 0.35  # for each weight of the priority
    opening_rounds: int = 12
    opening_overshoot: float = 1.15  # each round, since a machine that opens later also starves those that it feeds
    opening_kept: float = 0.3  # of the best openings so far, at least
    quick_dispatch: float = 3e7  # so much work is affordable at any time limit
    pin_rounds: int = 12
    feasibility_share: float = 0.9  # at most, for a solution that keeps the rules, whatever its objective
    repair_share: float = 0.05  # the same if there is one already, for a better start
    pinned_share: float = 0.6  # of either, for the pinned orders by themselves
    feasibility_work: tuple[float, float] = (500, 1.2)  # per op in the first round, and its growth
    feasibility_heat: tuple[float, float] = (-2.5, 0.0)  # powers of ten
    fitting_walk: tuple[float, float] = (500, 0.3)  # between two fittings of sizes: its work per op, and its heat

    # The rolling horizon; times are in typical tasks
    rolling_share: float = 0.92
    rolling_gain: float = 0.35  # it goes on if one pass leaves less than this share of a whole dispatch's lateness
    choosing_share: float = 0.15
    samples: int = 3  # dispatches by which a set of priorities is judged
    pass_share: float = 0.25  # of all its budget, for one pass through all stages
    stages: int = 16
    stages_back: tuple[int, int] = (2, 7)  # from a late order's due date, where a later pass begins
    hurry: float = 1.0  # times an order's lateness in one pass: how much sooner it should start in the next
    hurry_kept: float = 0.6  # from pass to pass
    lookahead: float = 2.5  # in stages
    trials: int = 200  # at most, in each stage
    shift_spread: tuple[float, float] = (0.01, 0.5)  # by which a trial shifts the orders' latest starts
    hurry_odds: float = 0.6  # of a trial hurrying the orders that are behind
    hurry_noise: float = 0.3  # its share of the usual spread
    shift_kept: float = 0.7  # from stage to stage
    doubt: float = 0.3
    work_cost: float = 0.7

    # Annealing
    critical_odds: float = 0.7  # of a move being made on a critical op
    crew_reach: int = 40  # ops of a critical path that count where crews pass each change on; all, if 0
    penalty: tuple[float, float] = (5, 105)  # per unit of violation, from first to last
    completion_weight: float = 0.05  # tilts the plateaus of tardiness
    sublot_weight: float = 0.02  # likewise, in heat
    drift_cost: float = 0.04
    makespan_drift_cost: float = 0.003
    patience: int = 24
    slice_work: int = 400_000  # in one call of a kernel
    round_work: float = 300  # times the ops squared
    round_growth: float = 1.03
    round_share: float = 0.92
    round_share_before_tabu: float = 0.8
    polishing_share: float = 0.3
    last_restart: float = 0.6  # of the budget
    warmth: tuple[float, float] = (0.4, 1.0)  # the best heat differs from shop to shop, so the cores try several
    late_warmth: float = 0.1
    refining_warmth: float = 0.05
    # The first heat, and the work per op from which all of it is used
    heat: tuple[float, float] = (0.1, 5e4)
    makespan_heat: tuple[float, float] = (0.12, 3e5)
    tardiness_heat: tuple[float, float] = (0.5, 3e4)
    permutation_heat: tuple[float, float] = (0.05, 5e4)
    heat_exponent: float = 0.7  # how it falls with less work
    block_heat: tuple[float, float] = (4, 1.1)  # times the share of late orders, and the most

    # Sizing
    most_cut_sizes: int = 40
    cutting_share: float = 0.7
    most_lp_ops: int = 1500  # a larger program takes longer than it is worth
    lp_work: int = 2000  # per op

    # Tabu search and its population
    tenure: int = 5
    thrift: float = 0.3
    sample: int = 30
    tabu_patience: tuple[int, int] = (200, 50)  # turns per op; less with a choice of machines, as a turn costs more
    child_patience: tuple[int, int] = (30, 4)  # unsplit and split
    child_heat: tuple[float, float] = (0.02, 0.003)
    child_work: float = 1500  # per op
    child_gain: float = 3e-4  # of the makespan, for another turn of tabu search and annealing
    relaxed_share: float = 0.7  # with crews or tools: for starts by tabu search, one at each of these heats
    relaxed_heats: tuple[float, ...] = (0.1, 0.02, 0.05)
    relaxed_tabu_share: float = 0.25
    relaxed_work: float = 30_000  # times the ops squared
    population: int = 12
    population_share: float = 0.95
    founding_share: float = 0.3
    founder_share: float = 0.05
    founder_work: float = 3000  # per op
    founder_heat: tuple[float, float] = (1.0, 0.1)
    diversity: float = 0.4  # the distance that members keep at first, as a share of the founders'

    # Iterated greedy and gap filling
    line_share: float = 0.9
    ranking_share: float = 0.5  # where the rules allow more than a ranking
    greedy_heat: float = 0.05
    ranking_heat: tuple[float, float] = (0.003, 0.0003)
    resizings: int = 6
    gap_filling_share: float = 0.6
    gap_filling_heat: float = 0.05  # as a share of what the average order adds to the objective
