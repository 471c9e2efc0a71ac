from riskplanner.solvers.monitor import Monitor


def test_a_phase_gets_the_steps_up_to_its_share_and_ends_there_or_at_a_stop():
    monitor = Monitor(max_steps=100)
    monitor.steps = 20
    assert (monitor.steps_allowed(50, 0.25), monitor.steps_allowed(3, 0.25), monitor.steps_allowed(500, 2)) == (
        5,
        3,
        80,
    )
    assert (monitor.reached(0.2), monitor.reached(0.25)) == (True, False)
    monitor.stop()
    assert monitor.reached(0.25)


def test_with_a_time_limit_alone_no_steps_are_cut():
    assert Monitor(5).steps_allowed(1000, 0.01) == 1000
