"""The fast tier: no I/O, no clock, no threads, standard library only."""
