"""Running a study: threads or Dask, progress, pausing, stopping and the journal for resuming."""
