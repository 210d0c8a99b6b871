"""One scenario, beside the same epidemics without vaccine."""
