"""The hourly tier: forecasts, and advice for the fast tier."""
