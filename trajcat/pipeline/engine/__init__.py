"""What every product is made with: routes, grids, rows, jobs, threads and progress."""
