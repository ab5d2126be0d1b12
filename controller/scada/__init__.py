"""Interfaces to other systems: Modbus TCP, MQTT and webhooks."""
