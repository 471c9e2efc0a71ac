"""The second objective: of the plans that cannot be told apart on the first, the nearest to the planner's dates.

Any plan is first written as a priority list with arcs, which keeps within capacity whatever is taken out of it.
`pruning` takes out every decision that buys nothing, and `descent` then trades the rest for cheaper ones.
`replanning` does the same towards the dates of a plan in force.
"""
