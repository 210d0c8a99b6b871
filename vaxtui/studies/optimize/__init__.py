"""The search for the best daily split, and its validation on epidemics it never saw."""
