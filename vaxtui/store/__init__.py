"""Run folders, checkpoints, and attaching to a run."""
