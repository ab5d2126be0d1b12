"""The plant model: true state, sensors and an independent monitor."""
