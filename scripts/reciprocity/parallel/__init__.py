"""Work on several cores. No value depends on how many there are.

The runs of a simulation go to threads, because compiled code does not hold Python's global lock.
Whole cases and the models' solutions are mostly Python, so they go to worker processes. Those start
as new interpreters: a forked copy of the caller could inherit a lock that is never released.
A simulation reaches the threads through `simulation.engine.Runner`, which keeps an engine for each.
"""
