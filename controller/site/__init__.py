"""The site file. The schema is plain dataclasses, so the core can use it without pydantic."""
