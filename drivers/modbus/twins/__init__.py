"""Stand-ins for Modbus devices. They parse requests themselves, so pymodbus is checked and not trusted."""
