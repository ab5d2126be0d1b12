"""The operator's panel and the HTTP API."""
