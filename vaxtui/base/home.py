"""Where the user's presets, runs and preferences are kept."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """`VAXTUI_HOME`, or the system's folder for a user's data."""
    chosen = os.environ.get("VAXTUI_HOME")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("vaxtui")
