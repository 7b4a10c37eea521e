"""The ways to solve a class, and the solver that chooses. Sage is started only once a result needs it."""
