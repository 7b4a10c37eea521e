"""Where pickles of release 0.1.0 look for a survey's summary."""
