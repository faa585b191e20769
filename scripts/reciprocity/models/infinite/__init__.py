"""The exact model of infinitely many players. docs/infinite.md derives it.

The model follows the distribution of reputations among each strategy's followers, and finds the
equilibria of these distributions. Read the modules in this order:

    equations   what one interaction does to one player's reputation
    batches     the arrays that go into the solver and come out; it defines the array axes
    process     the equations as matrices, which act on distributions
    recipients  the further terms if observers also judge the recipient
    flow        from a start to an equilibrium at one polynomial degree, and the test of stability
    degrees     raising the degree until the result stops changing
    public      public assessment, where one number takes the place of a distribution
    single      a single observer, where all followers of a strategy have the same state

The other modules connect the solver with the rest of the library:

    limits      what the model refuses
    tables      strategies as the model sees them
    mixes       the way in: it cuts any mixes into tasks for the solver, and gives their equilibria
    mutants     residents against very many rare mutants
    states      the answers in the forms that the commands need
"""
