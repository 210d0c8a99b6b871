"""The questions that we answer, a file or a folder for each."""
