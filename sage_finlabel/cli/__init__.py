"""The finlabel command, and surveys. Sage is started only once a result needs it."""
