"""Motion under the Sun, the planets and the Moon: where they are, their forces, and the integrator."""
