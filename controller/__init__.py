"""The controller: site file, physics, decision core, runtime and command line."""
