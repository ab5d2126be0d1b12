"""Modbus devices, described by profiles, over RTU, TCP and RTU over TCP."""
