"""Questions about a plan that take a search or a simulation to answer."""
