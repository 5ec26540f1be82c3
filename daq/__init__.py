"""The application: benches, plans, acquisition, runs, results and the command line."""
