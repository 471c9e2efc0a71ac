from functools import partial

from riskplanner.app.workers.processes import Call


class Growing:
    """Pickling it adds to the dictionary that holds it, as the window's thread may do to a result."""

    def __init__(self, holder):
        self._holder = holder

    def __reduce__(self):
        self._holder["late"] = 3
        return int, (1,)


def test_work_whose_figures_grow_while_it_is_sent_still_arrives():
    figures = {"early": 2}
    figures["first"] = Growing(figures)
    assert Call(partial(sorted, figures))() == ["early", "first", "late"]
