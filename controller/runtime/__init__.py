"""What runs the core in real time."""
