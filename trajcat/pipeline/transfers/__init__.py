"""Launch windows: finding opportunities, and the design tables drawn from one."""
