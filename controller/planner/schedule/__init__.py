"""The exact schedule for one given forecast: `solve` finds it, and `check` judges it independently."""
