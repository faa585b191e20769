"""The engine that plays a user's mechanism.

`populations` is what the protocols drive. It holds a `population` for each lane, which gets its
first state from `start` and is played by the `loop`. `compiling` hands the step to numba. `trials`
looks for mistakes in the step, with `watching` and `comparing`. `messages` puts them into words.
"""
