"""The second route's quadrature and searches, which share no code with the runtime's."""
