"""Text in and out: encodings, numbers as people type them, and users' text made safe to show."""
