"""Speed and memory goals, each beside its peer or its floor. Run `python3 run.py bench`."""
