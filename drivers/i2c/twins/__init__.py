"""Each chip as its registers, and the bus that they share."""
