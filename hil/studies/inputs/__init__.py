"""The weather and demand that a simulation runs on. `year.build_year` is the way in."""
